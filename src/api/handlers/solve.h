/* The stage that replies with a minimal polynomial, of a session or of the request's own terms. */
#ifndef API_HANDLERS_SOLVE_H
#define API_HANDLERS_SOLVE_H

#include "api/call/call.h"

stage_fn reply_polynomial;

#endif
