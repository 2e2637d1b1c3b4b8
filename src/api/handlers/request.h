/* Stages that read a request: its body, its field and its terms. */
#ifndef API_HANDLERS_REQUEST_H
#define API_HANDLERS_REQUEST_H

#include "api/call/call.h"

/* open_field also takes the dimensions, where the route has them. */
stage_fn read_body, open_field;
/* They refuse matrices, and Z/m. */
stage_fn require_scalars, require_field;
/* In the session's field and the columns that an append names, or else in the request's own. */
stage_fn read_terms;
bool read_terms_in(call_t *call, const field_t *field);

bool is_binary_body(const call_t *call);
bool wants_binary_reply(const call_t *call);
criteria_t requested_criteria(const call_t *call, const field_t *field);

#endif
