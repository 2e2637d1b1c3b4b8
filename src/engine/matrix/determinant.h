/* The determinant of a matrix generator, in any finite field. */
#ifndef ENGINE_MATRIX_DETERMINANT_H
#define ENGINE_MATRIX_DETERMINANT_H

#include "poly/poly.h"

/* `generator` holds the n x n coefficients of a Popov form, so the determinant is monic. */
bool determinant_find(vec_t *out, const vec_t *generator, size_t n, multiplier_t *m);

#endif
