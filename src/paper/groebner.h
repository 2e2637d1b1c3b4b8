/* What an algebra's rules give: Buchberger's criterion, and the dimension. */
#ifndef PAPER_GROEBNER_H
#define PAPER_GROEBNER_H

#include "paper/algebra.h"

/* INVALID_ALGEBRA, with the reason, unless the rules are a Groebner basis. */
bool groebner_check(const algebra_t *algebra, work_t *work);
/* Counts the monomials that no rule rewrites; INVALID_ALGEBRA if they are infinitely many. */
bool groebner_dimension(fmpz_t dimension, const algebra_t *algebra, work_t *work);

#endif
