/* An equation over Q from its images modulo as many primes as it takes. */
#ifndef GUESS_EQUATIONS_LIFT_H
#define GUESS_EQUATIONS_LIFT_H

#include "guess/equations/hermite.h"
#include "guess/inquiry/reduction.h"

/* `image` was found in `first`, and is fixed by so many equations. Sets `e` to integers with no
 * common factor, which are yet to be checked; or to no equation, if other primes disagree. */
bool lift_equation(equation_t *e, const equation_t *image, size_t fixing, const reduction_t *first,
                   const vec_t *terms, work_t *work);

#endif
