/* The two ways in which a client describes an algebra. */
#ifndef PAPER_PRESENTATION_H
#define PAPER_PRESENTATION_H

#include "paper/algebra.h"

/* Both take a zeroed algebra_t; call algebra_clear whether or not they succeed. The lists end with
 * NULL. A basis is checked: that it is a Groebner basis, and that it is zero-dimensional. */
bool algebra_from_basis(algebra_t *algebra, const field_t *field, const char *const *variables,
                        const char *const *basis, ordering_t order, work_t *work);
/* The universal decomposition algebra of a polynomial in x, whose roots become x1 .. xn. */
bool algebra_from_splitting(algebra_t *algebra, const field_t *field, const char *polynomial,
                            work_t *work);

#endif
