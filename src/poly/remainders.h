/* Products of many polynomials, and remainders by many at once, through a tree of products. */
#ifndef POLY_REMAINDERS_H
#define POLY_REMAINDERS_H

#include "poly/poly.h"

/* For monic factors; 1 if there are none. */
bool poly_product(vec_t *out, const vec_t *factors, size_t count, multiplier_t *m);
bool poly_power(vec_t *out, const vec_t *a, size_t exponent, multiplier_t *m);

/* out[i * count + j] = polynomials[i] modulo moduli[j], which is monic and not constant. */
bool poly_remainders(vec_t *out, const vec_t *polynomials, size_t polynomial_count,
                     const vec_t *moduli, size_t count, multiplier_t *m);

#endif
