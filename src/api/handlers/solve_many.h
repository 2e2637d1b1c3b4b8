/* Stages that solve many sequences in one call. */
#ifndef API_HANDLERS_SOLVE_MANY_H
#define API_HANDLERS_SOLVE_MANY_H

#include "api/call/call.h"

extern const route_state_t many_state;
stage_fn read_sequences, reply_many;

#endif
