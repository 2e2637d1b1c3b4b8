/* Stages that append terms to a session. */
#ifndef API_HANDLERS_APPENDS_H
#define API_HANDLERS_APPENDS_H

#include "api/call/call.h"

extern const route_state_t append_state;
stage_fn append_terms, reply_appended;

/* Zeroed is not begun. */
typedef struct {
    append_t append;
    summary_t summary;
    int64_t patient_until; /* once another writer was in the way */ /* as of just after it */
} appending_t;

/* Appends call->batch to call->session. Called again, it gives the outcome of the first call. */
bool append_batch(appending_t *a, call_t *call, int64_t offset);

#endif
