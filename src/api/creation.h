/* Stages that make a session, or join one that has the same id and settings. */
#ifndef API_CREATION_H
#define API_CREATION_H

#include "api/call.h"

extern const route_state_t creation_state;
stage_fn draft_session, read_first_terms, publish_session;

#endif
