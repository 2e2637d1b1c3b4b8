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
    const vec_t *terms;
    int64_t offset;
    summary_t *summary; /* as of just after the append */
    problem_t *problem;

    enum { APPEND_DUE, APPEND_ADMITTED, APPEND_DONE, APPEND_REFUSED } state;
    size_t start, fresh; /* where it goes, and how many of its terms are new */
} append_t;

/* All or nothing; terms that are held already must match. With a store it first fails with
 * RETRY_ON_LANE for LANE_COMMIT, and gives the outcome when it is called after appends_commit. */
bool session_append(append_t *append, work_t *work);

/* With the session's lock. Checks a due append, and holds memory for it or refuses it.
 * `end` is the length, counting any appends that were admitted before it and are not yet done. */
void append_admit(append_t *append, size_t end);
/* With the lock. Does an admitted append, or makes it due again. */
void append_conclude(append_t *append, bool committed);

/* Gives a session that nobody else can see yet its first terms, and its place in the budget. */
bool session_seed(session_t *session, const vec_t *terms, work_t *work);

/* Takes in the entries that the store has beyond session->revision. */
bool session_catch_up(session_t *session, work_t *work);

#endif
