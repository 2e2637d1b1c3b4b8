/* A linear recurrence modulo an unknown number.
 *
 * If the order is L, the modulus divides every Hankel determinant of size L + 1. Their gcd may have
 * further small factors, which are told apart by solving modulo each. */
#ifndef GUESS_STREAMS_MODULAR_H
#define GUESS_STREAMS_MODULAR_H

#include "guess/inquiry/inquiry.h"

bool search_modular(guess_t *guess, inquiry_t *q);

#endif
