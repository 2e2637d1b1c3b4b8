/* A recurrence with polynomial coefficients as a product of matrices.
 *
 * One step takes the `order` terms from n to those from n + 1, times the leading coefficient. A
 * span is a square matrix, row by row, and after it that scale: order^2 + 1 entries. */
#ifndef GUESS_FAR_STEPS_H
#define GUESS_FAR_STEPS_H

#include "guess/inquiry/equation.h"

/* The span of `count` steps from n = `first`, in a prime field with a word or more to each element.
 * After Bostan, Gaudry and Schost, it takes about the square root of that many products. */
bool span_modular(vec_t *span, const equation_t *e, const fmpz_t first, const fmpz_t count,
                  multiplier_t *m);

#endif
