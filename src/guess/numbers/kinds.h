/* The searches for the kinds that only sequences over Q have. Each finds its guess in the inquiry's
 * sample, checks it exactly against all the terms, continues them, and writes its texts. */
#ifndef GUESS_NUMBERS_KINDS_H
#define GUESS_NUMBERS_KINDS_H

#include "guess/inquiry/inquiry.h"

/* From the linear or the holonomic guess. */
bool search_formula(guess_t *guess, inquiry_t *q);
bool search_product(guess_t *guess, inquiry_t *q);
bool search_divisor_sum(guess_t *guess, inquiry_t *q);
bool search_nonlinear(guess_t *guess, inquiry_t *q);
bool search_halving(guess_t *guess, inquiry_t *q);
bool search_triangle(guess_t *guess, inquiry_t *q);

#endif
