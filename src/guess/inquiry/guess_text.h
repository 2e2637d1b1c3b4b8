/* A guess as people write it, with its coefficients factored over Q. */
#ifndef GUESS_INQUIRY_GUESS_TEXT_H
#define GUESS_INQUIRY_GUESS_TEXT_H

#include "analysis/notation.h"
#include "guess/inquiry/inquiry.h"

#include <flint/fmpz_poly.h>

/* An equation: (n + 2)*a(n + 1) = 2*(2*n + 1)*a(n). In NOTATION_EXPRESSION it is an expression that
 * is zero: Mod(a(n + 1) + 4*a(n), 7). */
bool guess_write(buffer_t *out, const guess_t *guess, notation_t notation, work_t *work);

/* As sum_factor, for a row of integers, which it factors. */
bool sum_factored(sum_t *sum, const vec_t *row, const char *variable, work_t *work);
/* p^power, in brackets if it needs them. */
bool write_integer_polynomial(const sum_t *sum, const fmpz_poly_t p, size_t power,
                              const char *variable, work_t *work);
/* By degree, and then by coefficients from the top: n (n + 1) (2n + 1). */
bool factor_precedes(const fmpz_poly_t a, const fmpz_poly_t b);

#endif
