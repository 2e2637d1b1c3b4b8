/* The determinant of a matrix generator, in any finite field. `generator` holds the n x n
 * coefficients of a Popov form, so its determinant is monic. */
#ifndef ANALYSIS_DETERMINANT_H
#define ANALYSIS_DETERMINANT_H

#include "poly/poly.h"

bool determinant_find(vec_t *out, const vec_t *generator, size_t n, multiplier_t *m);
/* By elimination at a random point. Fails with INTERNAL_ERROR. */
bool determinant_check(const vec_t *determinant, const vec_t *generator, size_t n, work_t *work);

#endif
