/* The irreducible factors of a monic polynomial, by FLINT. */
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

/* What would take FLINT more than some seconds is out of reach. */
bool factors_within_reach(const vec_t *p);
bool factors_find(factors_t *factors, const vec_t *p, work_t *work);
void factors_clear(factors_t *factors);

#endif
