/* Stages that give a session's status: now, once it is settled, or as it changes. */
#ifndef API_HANDLERS_WATCH_H
#define API_HANDLERS_WATCH_H

#include "api/call/call.h"

extern const route_state_t watch_state;
stage_fn begin_wait, reply_status;

extern const route_state_t events_state;
stage_fn begin_events, next_event;

#endif
