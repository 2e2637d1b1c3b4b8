/* What a session's terms say: a copy, as of one moment. */
#ifndef SESSION_STANDING_H
#define SESSION_STANDING_H

#include "session/session.h"

typedef struct {
    uint64_t prime;
    verdict_t verdict;
    bool is_discarded;
} image_status_t;

/* Zeroed is empty. */
typedef struct {
    status_t status;
    outlook_t guess;        /* if the session has kinds */
    image_status_t *images; /* these three, for the whole of a session of residues */
    size_t image_count, primes_needed;
} standing_t;

void standing_clear(standing_t *standing);

/* Borrows the session, unless it is a plain one whose degree is known. */
bool session_standing(summary_t *summary, standing_t *standing, session_t *session, uint64_t prime,
                      watcher_t *watcher, work_t *work);

#endif
