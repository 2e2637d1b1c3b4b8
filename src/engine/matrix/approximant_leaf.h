/* The steps of approximant.h one at a time, in quadratic time. */
#ifndef ENGINE_MATRIX_APPROXIMANT_LEAF_H
#define ENGINE_MATRIX_APPROXIMANT_LEAF_H

#include "poly/product.h"

#define NO_PIVOT SIZE_MAX

/* Where the steps have come to. */
typedef struct {
    size_t rows, columns; /* m and k */
    size_t *degrees;      /* of each column */
    bool *pivots;         /* of the last step */
    multiplier_t *multiplier;
} basis_walk_t;

/* What a search for an equation wants besides. It has one row, and is not in packed GF(2). */
typedef struct {
    size_t most_degree; /* columns that pass it are given up */
    /* If not NULL, step t is at the point *first_point + t: the residual holds values there, and a
     * pivot is multiplied by x less that point. */
    uint64_t *first_point;
    size_t *pivot_degrees; /* for each step: the pivot's degree before it, or NO_PIVOT */
} leaf_options_t;

/* The columns of a leaf, as a stack each of:
 *   residuals  the next `left` coefficients;
 *   entries    the matrix of the steps taken, unless only the degrees are wanted;
 *   lows       the first `left` + 1 coefficients of k - m other rows, if there are any. */
typedef struct {
    vec_t *residuals, *entries, *lows;
    size_t left;
} leaf_columns_t;

/* Takes `count` of the steps that are left. `options` may be NULL. Failure leaves the walk void. */
bool leaf_take_steps(leaf_columns_t *columns, size_t count, basis_walk_t *walk,
                     const leaf_options_t *options);

/* The same, as approximant_steps. If `matrix` is NULL, only the degrees are found. */
bool approximant_leaf(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                      const leaf_options_t *options);

#endif
