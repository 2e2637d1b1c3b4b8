/* Stages that describe the service itself, and serve its page. */
#ifndef API_HANDLERS_SERVICE_INFO_H
#define API_HANDLERS_SERVICE_INFO_H

#include "api/call/call.h"

stage_fn reply_health, reply_metrics, reply_openapi, reply_asset;

#endif
