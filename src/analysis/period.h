/* The eventual period of a sequence over a finite field: the order of x modulo its minimal
 * polynomial, powers of x aside. */
#ifndef ANALYSIS_PERIOD_H
#define ANALYSIS_PERIOD_H

#include "analysis/factors.h"

/* Sets `period`, or 0 where it takes a factorisation of some q^d - 1 that is out of reach.
 * *primitive says whether the polynomial is irreducible and its period is q^L - 1. */
bool period_find(fmpz_t period, bool *primitive, const factors_t *factors, multiplier_t *m);

#endif
