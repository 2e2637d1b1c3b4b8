/* The solver's own recurrence, as a guess. */
#ifndef GUESS_EQUATIONS_LINEAR_H
#define GUESS_EQUATIONS_LINEAR_H

#include "guess/inquiry/inquiry.h"

bool search_linear(guess_t *guess, inquiry_t *q);

#endif
