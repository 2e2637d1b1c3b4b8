/* The same product as in steps.h, over Z, by binary splitting. */
#ifndef GUESS_FAR_SPLITTING_H
#define GUESS_FAR_SPLITTING_H

#include "guess/inquiry/equation.h"

/* Takes the `order` terms from n = e->first_index on to those `count` later. Leaves them empty if
 * the leading coefficient is 0 on the way. */
bool advance_rational(vec_t *terms, const equation_t *e, uint64_t count, work_t *work);

#endif
