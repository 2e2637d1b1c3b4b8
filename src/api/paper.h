/* Stages that run the paper's algorithms. */
#ifndef API_PAPER_H
#define API_PAPER_H

#include "api/call.h"

stage_fn reply_explanation, reply_minimal_polynomial;

#endif
