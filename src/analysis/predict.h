/* Terms that a recurrence implies. */
#ifndef ANALYSIS_PREDICT_H
#define ANALYSIS_PREDICT_H

#include "poly/poly.h"

/* Terms from .. from+count-1 of the sequence that starts with `terms` and follows P, in
 * O(M(L) log from + M(count)). Over Q, numbers past max-term-digits are LIMIT_EXCEEDED. */
bool predict_terms(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from, size_t count,
                   multiplier_t *m);

#endif
