/* Terms of a known recurrence with polynomial coefficients, from any index, and checked. */
#ifndef GUESS_FAR_FAR_TERMS_H
#define GUESS_FAR_FAR_TERMS_H

#include "guess/inquiry/equation.h"

/* Those from `from` on, counted from the first of `terms`, of which there are at least `order`.
 * Fails with INVALID_REQUEST if they do not satisfy it, and with UNDERDETERMINED at a root of its
 * leading coefficient. */
bool far_terms(vec_t *out, const equation_t *e, const vec_t *terms, const fmpz_t from, size_t count,
               multiplier_t *m);

#endif
