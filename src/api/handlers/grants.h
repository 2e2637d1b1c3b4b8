/* Stages that hand one session to someone else. */
#ifndef API_HANDLERS_GRANTS_H
#define API_HANDLERS_GRANTS_H

#include "api/call/call.h"

stage_fn read_grant_request, reply_grant;

#endif
