/* Discrete logarithms of many elements to one base, by Pohlig and Hellman over the small primes of
 * the group, and then by baby and giant steps over what is left of the range. */
#ifndef ANALYSIS_LOGARITHM_H
#define ANALYSIS_LOGARITHM_H

#include "field/vec.h"

/* For a base that is not 0. Sets each exponent to the least one, and *found to whether they all
 * exist and are at most `bound`, which is negative for none. A range that would take more than some
 * seconds is LIMIT_EXCEEDED. Each exponent has been checked by raising the base to it. */
bool logarithms_find(bool *found, fmpz *exponents, const vec_t *powers, const uint64_t *base,
                     const fmpz_t bound, work_t *work);

#endif
