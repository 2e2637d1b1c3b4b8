/* Many of Massey's steps as one matrix.
 *
 * Steps n .. n+k-1 multiply the column (C, x^shift B) by a 2x2 polynomial matrix, up to a factor on
 * each row. They depend only on the residuals: coefficients n .. n+k-1 of that column times the
 * series. Half the steps give a matrix, a middle product carries the residuals past them, and the
 * other half follow. */
#ifndef ENGINE_SCALAR_STEPS_H
#define ENGINE_SCALAR_STEPS_H

#include "poly/product.h"

/* Where the steps have come to. */
typedef struct {
    size_t length, degree;
    uint64_t miss[FIELD_MAX_LIMBS]; /* of x^shift B, as the matrix so far has scaled it */
    uint64_t *jumps;                /* zeroed bits, as far as the steps will go */
    multiplier_t *multiplier;
} walk_t;

/* Takes `count` steps. The first coefficient of the second residual is never read. */
bool steps_take(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk);

/* The largest count, up to `most` but at least one leaf, that halves evenly down to leaves. */
size_t steps_round_count(const field_t *field, size_t most);

/* The base cases, in quadratic time. */
#define BINARY_LEAF_STEPS 4032
#define WORD_LEAF_STEPS 248 /* at most */
bool leaf_generic(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk);
bool leaf_binary(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk);

#endif
