/* A guess as people write it, with its coefficients factored over Q. */
#ifndef GUESS_INQUIRY_GUESS_TEXT_H
#define GUESS_INQUIRY_GUESS_TEXT_H

#include "analysis/notation.h"
#include "guess/inquiry/inquiry.h"

/* An expression that is zero, as SymPy and PARI read it: Mod(a(n + 1) + 4*a(n), 7). */
bool guess_write_expression(buffer_t *out, const guess_t *guess, work_t *work);
/* An equation: (n + 2)*a(n + 1) = 2*(2*n + 1)*a(n). */
bool guess_write_equation(buffer_t *out, const guess_t *guess, notation_t notation, work_t *work);

#endif
