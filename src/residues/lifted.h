/* What a survey's lift is over Q. Each fails with UNDERDETERMINED if the primes do not give it. */
#ifndef RESIDUES_LIFTED_H
#define RESIDUES_LIFTED_H

#include "residues/survey.h"

bool lifted_polynomial(vec_t *p, const survey_t *survey, work_t *work);
/* `guess` is zeroed, and is to be cleared. */
bool lifted_guess(guess_t *guess, const survey_t *survey, int64_t first_index, work_t *work);
/* As many terms as the longest image has: the first are lifted too, and the rest follow from P. */
bool lifted_terms(vec_t *terms, const vec_t *p, const survey_t *survey, work_t *work);

#endif
