/* An approximant basis of the columns (f, g) with A f = g modulo x^N, kept up as the terms of A
 * come.
 *
 * The basis is a product of segments, each less than half as long as the one before, so it is never
 * multiplied out for a few more terms. A segment caches the residual that follows it, as far as the
 * terms were known; later terms are then added through the first coefficients of f. So asking after
 * every few terms costs a constant times one batch. */
#ifndef ENGINE_ONLINE_BASIS_H
#define ENGINE_ONLINE_BASIS_H

#include "engine/approximant.h"
#include "field/block.h"

typedef struct {
    dimensions_t dimensions;
    const field_t *field;
    size_t length;
    struct segment *segments;
    size_t count;
    size_t *degrees;  /* of the n + m columns */
    bool *pivots;     /* of the last step; the n other columns have independent f(0) */
    vec_t *constants; /* f(0) of each column */
    /* The last segment is so short that taking its steps again costs less than a product. The
     * degrees and constants from before it then follow the present ones. */
    bool may_reopen;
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
