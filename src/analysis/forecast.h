/* Predictions as clients get them: from anywhere, and checked. */
#ifndef ANALYSIS_FORECAST_H
#define ANALYSIS_FORECAST_H

#include "poly/poly.h"

/* As predict_terms. A negative `from` is INVALID_REQUEST unless P(0) is a unit. */
bool forecast(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from, size_t count,
              multiplier_t *m);

/* The checks of a far prediction.
 *
 * In a finite field, z^n is added to the sequence on the way, so that `guarded` is the sum of the
 * two from n = `from` on. A fault anywhere would leave some of that behind when it is taken away.
 */
bool forecast_unguard(vec_t *guarded, const vec_t *p, uint64_t z, const fmpz_t from, work_t *work);
/* Over Q the terms are found again modulo a prime, where the method is another. */
bool forecast_check_rational(const vec_t *far, const vec_t *p, const vec_t *terms,
                             const fmpz_t from, work_t *work);

#endif
