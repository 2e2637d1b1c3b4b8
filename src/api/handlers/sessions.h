/* Stages that find, list, read and delete sessions. */
#ifndef API_HANDLERS_SESSIONS_H
#define API_HANDLERS_SESSIONS_H

#include "api/call/call.h"

stage_fn find_session, list_sessions, delete_session, reply_terms;

/* id, the settings, ttl, length, pending, missing */
void write_summary(buffer_t *out, const summary_t *summary);

#endif
