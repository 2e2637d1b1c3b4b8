/* Polynomial arithmetic in any field, on trimmed vectors: zero is empty.
 * An output may be one of the inputs. Results are not reserved; see poly_keep. */
#ifndef POLY_POLY_H
#define POLY_POLY_H

#include "poly/product.h"

void poly_set(vec_t *out, const vec_t *a);
/* x^power */
void poly_monomial(vec_t *out, size_t power);
/* a x^power */
void poly_shift(vec_t *out, const vec_t *a, size_t power);
/* The first `length` coefficients in the opposite order, untrimmed. */
void poly_reverse(vec_t *out, const vec_t *a, size_t length);
bool poly_is_one(const vec_t *a);

void poly_add(vec_t *sum, const vec_t *a);
void poly_subtract(vec_t *difference, const vec_t *a);
/* The same, for coefficients that may be long fractions, each of which costs a gcd. */
bool poly_subtract_slowly(vec_t *difference, const vec_t *a, work_t *work);
/* sum += c[index] x^power a, left untrimmed. `c` may be `sum`. */
void poly_add_multiple(vec_t *sum, const vec_t *a, size_t power, const vec_t *c, size_t index);
void poly_derivative(vec_t *out, const vec_t *a);
void poly_negate(vec_t *a);
/* Divides by the coefficient at `index`, which is not zero. Keeps the length. */
void poly_normalise(vec_t *a, size_t index);

/* Coefficients from .. from+count-1 of ab. */
bool poly_multiply_window(vec_t *out, const vec_t *a, const vec_t *b, size_t from, size_t count,
                          multiplier_t *m);
bool poly_multiply(vec_t *out, const vec_t *a, const vec_t *b, multiplier_t *m);
/* 1/a modulo x^count, for a(0) nonzero. */
bool poly_invert_series(vec_t *out, const vec_t *a, size_t count, multiplier_t *m);
/* For b nonzero. The two outputs are distinct, and neither is b. */
bool poly_divide(vec_t *quotient, vec_t *remainder, const vec_t *a, const vec_t *b,
                 multiplier_t *m);
/* base^exponent modulo a polynomial of positive degree, in O(M(degree) log exponent). */
bool poly_power_mod(vec_t *out, const vec_t *base, const fmpz_t exponent, const vec_t *modulus,
                    multiplier_t *m);

/* The even and the odd coefficients, each as a polynomial, in a finite field. */
void poly_split_parity(vec_t halves[2], const vec_t *a);
/* a(x + c), for a constant c[0]. */
bool poly_translate(vec_t *out, const vec_t *a, const vec_t *c, multiplier_t *m);

/* Reserves the memory of a result that outlives the call that made it. */
bool poly_keep(const vec_t *a, work_t *work);
/* Refuses rationals that have grown past max-term-digits, or together past 64 times that. */
bool poly_check_growth(const vec_t *a, work_t *work);

#endif
