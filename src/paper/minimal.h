/* The paper's Algorithm 3: the minimal polynomial of an element a of an algebra, from the terms
 * phi(1), phi(a), phi(a^2), ... for a linear form phi, drawn only as they are needed.
 *
 * The minimal polynomial of a fits those terms, so the shortest P that fits them has no greater
 * degree. If P(a) = 0 it is therefore the minimal polynomial, and nothing else is returned. */
#ifndef PAPER_MINIMAL_H
#define PAPER_MINIMAL_H

#include "field/vec.h"
#include "paper/algebra.h"

/* `point` has a coordinate for each variable, or is NULL. The first form evaluates normal forms
 * there; any later one is random. *terms_used counts the terms of every form. */
bool minimal_polynomial(vec_t *polynomial, size_t *terms_used, const algebra_t *algebra,
                        const char *element, const vec_t *point, work_t *work);

#endif
