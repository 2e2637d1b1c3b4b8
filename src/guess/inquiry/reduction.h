/* Terms in a field where the approximant basis is quick: those over Q modulo a random word prime,
 * bits one to a word, and others as they are. */
#ifndef GUESS_INQUIRY_REDUCTION_H
#define GUESS_INQUIRY_REDUCTION_H

#include "poly/poly.h"

/* It points into itself, so it stays where it is. Zeroed is empty. */
typedef struct {
    field_t own_field;
    vec_t terms;
    multiplier_t multiplier;
    uint64_t prime; /* over Q; each opening takes the next one */
} reduction_t;

/* Takes the first `count` terms, in place of any that it held. */
bool reduction_open(reduction_t *r, const vec_t *terms, size_t count, work_t *work);
void reduction_clear(reduction_t *r);

#endif
