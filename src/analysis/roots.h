/* The roots of a polynomial that splits in a word field, on our own products, so in softly linear
 * time and interruptibly. */
#ifndef ANALYSIS_ROOTS_H
#define ANALYSIS_ROOTS_H

#include "poly/poly.h"

typedef void root_fn(void *visitor, uint64_t root, size_t multiplicity);

/* For a monic polynomial with a constant term. Visits the roots only if it sets *splits. */
bool roots_find(bool *splits, const vec_t *polynomial, root_fn *visit, void *visitor,
                multiplier_t *m);

#endif
