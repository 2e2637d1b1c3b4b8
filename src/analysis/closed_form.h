/* A recurrent sequence as a sum over the roots of its polynomial P.
 *
 * With N/P the sum of a(n) x^(-n-1), a(n) is the sum of the residues of x^n N/P. At a root r of
 * multiplicity e, write N/P = (g0 + g1 (x-r) + ...) / (x-r)^e. The residue is then the sum over k
 * of binomial(n, k) r^(n-k) g(e-1-k), in any characteristic. */
#ifndef ANALYSIS_CLOSED_FORM_H
#define ANALYSIS_CLOSED_FORM_H

#include "analysis/closed_part.h"
#include "analysis/factors.h"

/* One part for each factor but x. It borrows the factors. Zeroed is empty. */
typedef struct {
    closed_part_t *parts;
    size_t count;
} closed_form_t;

/* In an n that is `first_index` at the first term. It holds from the preperiod on. */
bool closed_form_find(closed_form_t *form, const vec_t *p, const factors_t *factors,
                      const vec_t *terms, int64_t first_index, multiplier_t *m);
void closed_form_clear(closed_form_t *form);

#endif
