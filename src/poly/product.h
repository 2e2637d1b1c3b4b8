/* Windows of products of small polynomial matrices: the one operation that the engine needs to be
 * fast. A window covers full, truncated and middle products alike. */
#ifndef POLY_PRODUCT_H
#define POLY_PRODUCT_H

#include "poly/multiplier.h"

bool product_compute(multiplier_t *m, product_t product);

/* The same product, for when it is x that holds the shorter polynomials. */
bool product_compute_left(multiplier_t *m, product_t product);

/* Announces the memory of so many polynomials of that length, and the time to fill it. */
bool matrix_announce(multiplier_t *m, size_t entries, size_t length);

#endif
