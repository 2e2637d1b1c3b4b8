/* A sequence and its solver, for the stages that compute: a session's on loan, or the request's
 * own. */
#ifndef API_HANDLERS_SUBJECT_H
#define API_HANDLERS_SUBJECT_H

#include "api/call/call.h"
#include "api/reply/extras.h"
#include "session/standing.h"

typedef struct {
    solver_t *solver;
    const vec_t *terms; /* one vector for each column */
    criteria_t criteria;
    const summary_t *summary; /* of the session, if there is one */
    /* In a session of residues. With no image the subject is the lift, whose terms are empty until
     * subject_polynomial is asked for them. */
    const survey_t *survey;
    const shadow_t *image;
    vec_t *lifted_terms;
} subject_t;

typedef bool subject_fn(call_t *call, subject_t subject);

/* For routes with no session. It keeps their solver from one stage to the next. */
extern const route_state_t subject_state;

bool with_subject(call_t *call, subject_fn *use);
/* Of its linear recurrence. */
bool subject_status(status_t *status, subject_t subject, work_t *work);
bool subject_polynomial(vec_t *p, subject_t subject, bool with_terms, work_t *work);
/* Of the call's session. */
bool find_standing(summary_t *summary, standing_t *standing, call_t *call);
extras_t requested_extras(const call_t *call);

#endif
