/* The stage that replies with a minimal polynomial, of a session or of the request's own terms. */
#ifndef API_RESULTS_H
#define API_RESULTS_H

#include "api/call.h"

stage_fn reply_polynomial;

#endif
