/* Massey's steps that have been taken, but not yet applied to the column (C, x^shift B). The degree
 * needs only the steps, and applying them costs O(L) however few they are. */
#ifndef ENGINE_SCALAR_UNAPPLIED_H
#define ENGINE_SCALAR_UNAPPLIED_H

#include "engine/scalar/steps.h"

/* They are saved up to this share of L. */
#define UNAPPLIED_SHARE 6

typedef struct unapplied {
    vec_t column[2];
    vec_t residuals[2], matrix[4]; /* the column's for the steps, and that of the steps */
    size_t steps;
    /* The column's residuals at from .. end-1, with the terms from `known` on taken as zero. */
    vec_t ahead[2];
    size_t from, end, known;
} unapplied_t;

/* With no steps. It takes over the coefficients of c and b. */
unapplied_t *unapplied_new(vec_t *c, vec_t *b, size_t shift);
/* Both take NULL too. */
void unapplied_free(unapplied_t *u);
size_t unapplied_bytes(const unapplied_t *u);

/* Takes `count` more steps. Failure leaves the walk void, and the steps as they were. */
bool unapplied_extend(unapplied_t *u, const vec_t *terms, size_t count, walk_t *walk);
/* The column after the steps, each row times some constant. */
bool unapplied_apply(vec_t column[2], const unapplied_t *u, multiplier_t *m);

#endif
