/* Stages that run the paper's algorithms. */
#ifndef API_HANDLERS_PAPER_H
#define API_HANDLERS_PAPER_H

#include "api/call/call.h"

stage_fn reply_explanation, reply_minimal_polynomial;

#endif
