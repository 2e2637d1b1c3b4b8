/* The steps of an approximant basis as a product P of k x k matrices, each for less than half as
 * many steps as the one before, so that it is never multiplied out for a few more terms.
 *
 * A segment caches the residual that follows it, as far as the terms were known. Later terms are
 * then added through the first coefficients of f, which is the first n rows of P. */
#ifndef ENGINE_MATRIX_SEGMENTS_H
#define ENGINE_MATRIX_SEGMENTS_H

#include "field/block.h"
#include "poly/product.h"

typedef struct {
    const field_t *field;
    size_t m, n, k;
    struct segment *items;
    size_t count;
    bool is_transposed; /* m is 1, and a source has one vector, with the n entries of each term */
} segments_t;

/* The terms of A, in a vector for each column, and what to multiply with. */
typedef struct {
    const vec_t *columns;
    size_t length;
    multiplier_t *multiplier;
} source_t;

void segments_init(segments_t *all, const field_t *field, dimensions_t dimensions);
void segments_clear(segments_t *all);
/* Takes time in proportion to k^2. */
size_t segments_bytes(const segments_t *all);
/* The steps of them all. */
size_t segments_end(const segments_t *all);
/* NULL if there is none. */
const vec_t *segments_last_matrix(const segments_t *all);

/* Takes over the entries of the matrix. With `for_stream`, and after segments_expect_more, it will
 * cache more of its residual than is first asked for. */
void segments_push(segments_t *all, vec_t *matrix, size_t steps, bool for_stream);
void segments_expect_more(segments_t *all);
/* Restores the rule about their lengths. */
bool segments_merge(segments_t *all, multiplier_t *multiplier);

/* Terms from .. from+count-1 as polynomials, entry (i, j) at out[i * stride + j]. */
void segments_read_terms(vec_t *out, size_t stride, size_t from, size_t count,
                         const segments_t *all, const source_t *source);
/* The next `count` coefficients of (A | -I) P, into m x k empty vectors. */
bool segments_residual(vec_t *out, segments_t *all, size_t count, const source_t *source);
/* After that, given a segment: f to at least as many coefficients, or NULL on failure. */
const vec_t *segments_low(segments_t *all, const source_t *source);

/* Multiplies a k x n matrix by the first `depth` segments. Only the first n rows are then valid. */
bool segments_apply(vec_t *columns, const segments_t *all, size_t depth, work_t *work);

#endif
