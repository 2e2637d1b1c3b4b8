/* Stages that reply with the terms that a recurrence implies : a session's, or one that is given.
 */
#ifndef API_HANDLERS_PREDICTIONS_H
#define API_HANDLERS_PREDICTIONS_H

#include "api/call/call.h"

stage_fn reply_prediction;

extern const route_state_t recurrence_state;
stage_fn read_recurrence, reply_known_prediction;

#endif
