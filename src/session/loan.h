/* Computing on a session. One request at a time has its terms and its solver on loan, and needs no
 * lock meanwhile. */
#ifndef SESSION_LOAN_H
#define SESSION_LOAN_H

#include "session/session.h"

/* Lends session->solver, session->lent, the vigil and the survey, which `summary` describes. If
 * they are lent out already it fails with RETRY_ON_WAKE, and `watcher` is woken on their return. */
bool session_borrow(summary_t *summary, session_t *session, uint64_t prime, watcher_t *watcher,
                    work_t *work);
/* With the lock: the same, with no summary. */
bool session_lend(session_t *session, watcher_t *watcher, work_t *work);
/* Passes on `ok`, the outcome of the work done with the loan. */
bool session_return(session_t *session, bool ok, work_t *work);
/* Whether someone waits for the loan to end. */
bool session_is_wanted(session_t *session);

/* For the borrower: finds all that a status needs, and says whether that is done. */
bool session_advance(session_t *session, work_t *work);
bool session_is_advanced(const session_t *session, size_t length);
/* For the borrower, once the survey is current. NULL if the prime has no terms. */
shadow_t *session_shadow(session_t *session, uint64_t prime);

#endif
