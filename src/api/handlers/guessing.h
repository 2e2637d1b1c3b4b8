/* The stage that replies with guesses, for a session or for the request's own terms. */
#ifndef API_HANDLERS_GUESSING_H
#define API_HANDLERS_GUESSING_H

#include "api/call/call.h"

stage_fn reply_guesses;

#endif
