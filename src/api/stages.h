/* The stages that routes are made of. Each starts with LANE_SERVICE as its home; one that computes
 * moves that to LANE_COMPUTE. */
#ifndef API_STAGES_H
#define API_STAGES_H

#include "api/call.h"

/* request.c: the body, the field and the terms */
stage_fn read_body, open_field, read_terms;
bool is_binary_body(const call_t *call);
bool wants_binary_reply(const call_t *call);
criteria_t requested_criteria(const call_t *call, const field_t *field);

/* sessions.c: making, listing, feeding and deleting sessions */
stage_fn find_session, draft_session, publish_session, list_sessions, delete_session, append_terms,
    reply_appended, reply_terms;
/* id, the settings, ttl, length, pending, missing */
void write_summary(buffer_t *out, const session_t *session, const summary_t *summary);
/* The reply to an append whose terms are stored, but whose evaluation failed. */
void reply_unevaluated(call_t *call);

/* watch.c: the status, now, when it is settled, or as it changes */
stage_fn begin_wait, reply_status, begin_events, next_event;
/* After a stream's problem: true if it has written its last event, false if it will try again. */
bool events_recover(call_t *call);

/* results.c: polynomials and predictions */
stage_fn reply_solution, reply_polynomial, reply_prediction;

/* paper.c */
stage_fn reply_explanation, reply_minimal_polynomial;

/* meta.c: about the service itself */
stage_fn reply_health, reply_metrics, reply_openapi, reply_asset;

#endif
