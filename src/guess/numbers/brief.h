/* The recurrence with the shortest description, for terms too few to confirm a general one.
 *
 * It has polynomial coefficients and a polynomial right side. Every small shape is tried, and those
 * that take integers on to fractions come last. */
#ifndef GUESS_NUMBERS_BRIEF_H
#define GUESS_NUMBERS_BRIEF_H

#include "guess/inquiry/inquiry.h"
#include "guess/numbers/stencil.h"

#define BRIEF_CONSTANT                                                                             \
    (STENCIL_SLOTS - 1) /* the slot of the right side; slot j is j terms back                      \
                         */

/* Of a recurrence that reaches `order` terms back, in a sequence of that letter. */
layout_t brief_layout(size_t order, const sample_t *sample, const char *letter);
/* It is checked exactly for the sample's terms. A long period is found too, if `periods`. */
bool brief_find(stencil_t *best, const sample_t *sample, const char *letter, bool periods);
/* Makes the linear or the holonomic guess of it, unless that one was found already. */
bool search_brief(guess_t *linear, guess_t *holonomic, inquiry_t *q);

#endif
