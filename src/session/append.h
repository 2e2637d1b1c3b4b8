/* How terms get into a session. With a store they reach memory only once they are committed, so
 * memory never holds what the store does not. */
#ifndef SESSION_APPEND_H
#define SESSION_APPEND_H

#include "session/session.h"

#define APPEND_AT_END (-1)
#define APPEND_MAX_OFFSET ((int64_t)1 << 62)

typedef struct {
    /* The caller's, who zeroes the rest. */
    session_t *session;
    const vec_t *terms; /* the entries of `block` */
    block_t block;      /* its start is found here */
    int64_t offset;
    summary_t *summary; /* as of just after the append */
    work_t *work;       /* of the request, which gets any refusal */

    enum { APPEND_DUE, APPEND_ADMITTED, APPEND_BLOCKED, APPEND_DONE, APPEND_REFUSED } state;
    strand_t *strand; /* of the block's prime */
    vec_t *columns;   /* the terms dealt out, if there are several columns */
    size_t fresh;     /* how many terms are new, counting each column */
} append_t;

/* All or nothing; terms that are held already must match. With a store it first fails with
 * RETRY_ON_LANE for LANE_COMMIT, and gives the outcome when it is called after appends_commit. If
 * that left it APPEND_BLOCKED, another writer holds the session: make it due again later. */
bool session_append(append_t *append);
/* Leaves it zeroed. */
void append_clear(append_t *append);

/* With the session's lock. Checks a due append, and holds memory for it or refuses it.
 * `ahead` counts the terms that are admitted at the end of its columns, and not yet done. */
void append_admit(append_t *append, size_t ahead);
/* With the lock. Does an admitted append, or makes it due again. */
void append_conclude(append_t *append, bool committed);

/* Gives a session that nobody else can see yet its first whole terms, and its place in the budget.
 */
bool session_seed(session_t *session, const vec_t *terms, work_t *work);
/* The block that such terms are. */
block_t session_first_block(const session_t *session, const vec_t *terms);

/* Takes in the entries that the store has beyond session->revision, which go at least to
 * `revision`. */
bool session_catch_up(session_t *session, int64_t revision, work_t *work);

/* With the lock. Moves the revision past entries that follow `after`, and are in the logs. */
void session_count_entries(session_t *session, int64_t after, const entry_t *entries, size_t count);
/* Whether the store still holds what the session took from it. That is read again only after a
 * failover or a restart. */
bool session_audit(bool *agrees, session_t *session, work_t *work);

#endif
