/* The constant part of an approximant step: which columns are independent, and how each of the
 * others is cancelled by those before it. */
#ifndef ENGINE_ECHELON_H
#define ENGINE_ECHELON_H

#include "field/block.h"

typedef struct {
    const field_t *field;
    size_t rows, rank;
    size_t pivots[MAX_DIMENSION]; /* their places among the columns */
    /* For each column that is no pivot, `rows` coefficients: the first `rank` are for the pivots.
     * They are in the form that mix takes, and in GF(2) are bits that fill whole words. */
    uint64_t *cancelling;
    uint64_t *scratch;
} echelon_t;

/* The words that `count` elements take; in GF(2), whole ones. */
size_t echelon_words(const field_t *field, size_t count);
/* What `cancelling` and `scratch` each need. */
size_t echelon_room(const field_t *field, size_t rows, size_t count);

void echelon_find(echelon_t *e, const uint64_t *const *columns, size_t count);

#endif
