/* The irreducible factors of a monic polynomial. */
#ifndef ANALYSIS_FACTORS_H
#define ANALYSIS_FACTORS_H

#include "poly/poly.h"

typedef struct {
    vec_t polynomial; /* monic */
    size_t multiplicity;
} factor_t;

/* In order of degree, then of coefficients from the constant up. Zeroed is empty. */
typedef struct {
    factor_t *all;
    size_t count;
} factors_t;

/* What would take FLINT more than some seconds is out of reach, unless it splits in a word field.
 */
bool factors_within_reach(const vec_t *p);
bool factors_find(factors_t *factors, const vec_t *p, multiplier_t *m);
void factors_clear(factors_t *factors);

#endif
