/* Stages that give polynomials and predictions. */
#ifndef API_RESULTS_H
#define API_RESULTS_H

#include "api/call.h"

stage_fn reply_solution, reply_polynomial, reply_prediction;

#endif
