/* Stages that make a session, or join one that has the same id and settings. */
#ifndef API_HANDLERS_CREATION_H
#define API_HANDLERS_CREATION_H

#include "api/call/call.h"

extern const route_state_t creation_state;
stage_fn draft_session, read_first_terms, publish_session;

#endif
