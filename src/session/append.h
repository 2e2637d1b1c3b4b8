/* How terms get into a session. With a store they reach memory only once they are committed, so
 * memory never holds what the store does not. */
#ifndef SESSION_APPEND_H
#define SESSION_APPEND_H

#include "session/session.h"

#define APPEND_AT_END (-1)
#define APPEND_MAX_OFFSET ((int64_t)1 << 62)

/* All or nothing. Terms already held must match. On success *offset is where the batch starts. */
bool session_append(summary_t *summary, session_t *session, int64_t *offset, const vec_t *terms,
                    work_t *work);

/* Gives a session that nobody else can see yet its first terms, and its place in the budget. */
bool session_seed(session_t *session, const vec_t *terms, work_t *work);

/* Takes in the entries that the store has beyond session->revision. */
bool session_catch_up(session_t *session, work_t *work);

#endif
