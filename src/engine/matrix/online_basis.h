/* An approximant basis of the columns (f, g) with A f = g modulo x^N, kept up as the terms of A
 * come.
 *
 * Many terms at once become a segment. A few at a time go through an open leaf, which becomes one
 * when it is full. So asking after every few terms costs a constant times one batch. */
#ifndef ENGINE_MATRIX_ONLINE_BASIS_H
#define ENGINE_MATRIX_ONLINE_BASIS_H

#include "engine/matrix/approximant.h"
#include "engine/matrix/segments.h"

typedef struct {
    dimensions_t dimensions;
    const field_t *field;
    size_t length;
    segments_t segments;
    size_t segment_bytes;
    leaf_columns_t leaf; /* of the steps after the segments, or zeroed */
    size_t *degrees;     /* of the n + m columns */
    bool *pivots;        /* of the last step; the n other columns have independent f(0) */
    vec_t *constants;    /* f(0) of each column */
} online_basis_t;

void online_basis_init(online_basis_t *basis, const field_t *field, dimensions_t dimensions);
void online_basis_clear(online_basis_t *basis);
size_t online_basis_bytes(const online_basis_t *basis);

/* `columns` has a vector for each column of A, term after term. On failure the basis is valid for
 * the terms that it reached. */
bool online_basis_advance(online_basis_t *basis, const vec_t *columns, size_t length, work_t *work);
/* The n x n matrix of the f of the chosen columns. */
bool online_basis_select(vec_t *out, const online_basis_t *basis, const size_t *chosen,
                         work_t *work);

#endif
