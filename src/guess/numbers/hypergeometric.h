/* The solution of a recurrence of order 1, as a person would write it: a constant, a power, a
 * rational function, factorials and binomials. */
#ifndef GUESS_NUMBERS_HYPERGEOMETRIC_H
#define GUESS_NUMBERS_HYPERGEOMETRIC_H

#include "guess/inquiry/inquiry.h"

/* For rows[1](n) a(n + 1) + rows[0](n) a(n) = 0, with terms that go on for some way past any root
 * of the rows. Writes `texts` in NOTATION_TEXT and NOTATION_LATEX, or leaves them empty if there is
 * no such formula. The formula has been evaluated for the first terms from *valid_from on. */
bool hypergeometric_write(buffer_t texts[2], int64_t *valid_from, const vec_t rows[2],
                          const vec_t *terms, int64_t first_index, work_t *work);

#endif
