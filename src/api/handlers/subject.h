/* A sequence and its solver, for the stages that compute: a session's on loan, or the request's
 * own. */
#ifndef API_HANDLERS_SUBJECT_H
#define API_HANDLERS_SUBJECT_H

#include "api/call/call.h"
#include "api/reply/extras.h"

typedef struct {
    solver_t *solver;
    const vec_t *terms; /* one vector for each column */
    criteria_t criteria;
    const summary_t *summary; /* of the session, if there is one */
} subject_t;

typedef bool subject_fn(call_t *call, subject_t subject);

/* For routes with no session. It keeps their solver from one stage to the next. */
extern const route_state_t subject_state;

bool with_subject(call_t *call, subject_fn *use);
/* Of the call's session. */
bool find_status(summary_t *summary, status_t *status, call_t *call);
extras_t requested_extras(const call_t *call);

#endif
