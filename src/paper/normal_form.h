/* The remainder of a polynomial by an algebra's rules. */
#ifndef PAPER_NORMAL_FORM_H
#define PAPER_NORMAL_FORM_H

#include "paper/algebra.h"

bool normal_form(fmpq_mpoly_t a, const algebra_t *algebra, work_t *work);

#endif
