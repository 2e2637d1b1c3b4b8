/* The stage that replies with guesses, for a session or for the request's own terms. */
#ifndef API_GUESSING_H
#define API_GUESSING_H

#include "api/call.h"

stage_fn reply_guesses;

#endif
