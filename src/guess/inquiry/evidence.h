/* How much a guess is worth, and whether that is enough to be believed. */
#ifndef GUESS_INQUIRY_EVIDENCE_H
#define GUESS_INQUIRY_EVIDENCE_H

#include "guess/inquiry/inquiry.h"

/* Sets the evidence of a guess of the first six kinds, unless its search has. */
void evidence_weigh(guess_t *guess, const inquiry_t *q);
/* Sets `tentative`, and clears `found` if the guess is not worth showing even so. `next` has its
 * next few terms. */
void evidence_judge(guess_t *guess, const vec_t *next, const inquiry_t *q);
/* In a finite field, the bits that a term which agrees with a guess is worth. */
double evidence_per_term(const inquiry_t *q);

#endif
