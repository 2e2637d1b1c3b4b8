/* The checks that an answer passes before it is sent. Each is far cheaper than finding the answer,
 * takes another route, and fails with INTERNAL_ERROR. P is the monic polynomial of the terms. */
#ifndef ANALYSIS_CHECK_H
#define ANALYSIS_CHECK_H

#include "analysis/factors.h"
#include "engine/outcome/profile.h"

/* That P annihilates every window of the terms. */
bool check_recurrence(const vec_t *p, const vec_t *terms, work_t *work);
/* That v is P reversed; or, as a `signature`, that without its first entry and negated. */
bool check_reversal(const vec_t *v, bool signature, const vec_t *p, work_t *work);
/* That the series of the terms times the denominator is the numerator. */
bool check_fraction(const vec_t *numerator, const vec_t *denominator, const vec_t *terms,
                    work_t *work);
/* That they are monic and distinct, and multiply back to P. */
bool check_factors(const factors_t *factors, const vec_t *p, multiplier_t *m);
/* That the terms come round after so many, and not after a small part of that. */
bool check_period(const fmpz_t period, const vec_t *p, const vec_t *terms, multiplier_t *m);
/* That elimination at a point agrees, on the n x n coefficients of a generator. */
bool check_determinant(const vec_t *determinant, const vec_t *generator, size_t n, work_t *work);
bool check_profile(const profile_t *profile, const vec_t *p, size_t length, work_t *work);

#endif
