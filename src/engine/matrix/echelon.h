/* The constant part of an approximant step: which columns are independent, and how each of the
 * others is cancelled by those before it. */
#ifndef ENGINE_MATRIX_ECHELON_H
#define ENGINE_MATRIX_ECHELON_H

#include "engine/matrix/stack.h"

typedef struct {
    const field_t *field;
    size_t rows, rank;
    size_t pivots[MAX_DIMENSION]; /* their places among the columns */
    /* For each column that is no pivot, a layer of `rows` coefficients as stack_combine takes them.
     * The first `rank` are for the pivots. */
    uint64_t *cancelling;
    uint64_t *scratch;
} echelon_t;

/* What `cancelling` and `scratch` each need. */
size_t echelon_room(const field_t *field, size_t rows, size_t count);

void echelon_find(echelon_t *e, const uint64_t *const *columns, size_t count);

#endif
