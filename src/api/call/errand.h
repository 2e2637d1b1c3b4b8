/* A computation on a session that outlives the requests that ask for it.
 *
 * Solvers keep their progress between steps, but one step, or a guess, may take longer than
 * compute-timeout. When such a request comes again, it runs as an errand: on a thread of its own,
 * which computes only while some request waits for it, and otherwise keeps its place. An errand
 * gives up if nobody comes back for it, or if others need its session's solver or its memory. */
#ifndef API_CALL_ERRAND_H
#define API_CALL_ERRAND_H

#include "api/call/call.h"

/* What an errand runs, on a call that has only the route, the parameters and the session. It
 * borrows the session's solver itself. */
typedef struct {
    uint64_t key; /* equal for requests that ask the same */
    bool (*run)(call_t *call, const void *how);
    const void *how; /* it lasts for ever */
    bool has_reply;  /* which is for the terms that it started with */
} purpose_t;

/* Waits for the session's errand of that purpose, which it starts if there is none. */
bool errand_await(call_t *call, purpose_t purpose);

#endif
