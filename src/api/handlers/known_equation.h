/* The `equation` of a request: the coefficients of a holonomic guess. */
#ifndef API_HANDLERS_KNOWN_EQUATION_H
#define API_HANDLERS_KNOWN_EQUATION_H

#include "api/call/call.h"
#include "guess/inquiry/equation.h"

/* Replaces `e`, which is to be cleared whether or not this succeeds. Over Q it gets integers. */
bool read_equation(equation_t *e, call_t *call);

#endif
