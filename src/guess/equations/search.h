/* The search for a holonomic, algebraic or differential equation, order by order. */
#ifndef GUESS_EQUATIONS_SEARCH_H
#define GUESS_EQUATIONS_SEARCH_H

#include "guess/inquiry/inquiry.h"

bool search_equation(guess_t *guess, inquiry_t *q);

#endif
