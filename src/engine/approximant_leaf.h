/* The steps of approximant.h one at a time, in quadratic time. */
#ifndef ENGINE_APPROXIMANT_LEAF_H
#define ENGINE_APPROXIMANT_LEAF_H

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
    const uint64_t *first_point;
    size_t *pivot_degrees; /* for each step: the pivot's degree before it, or NO_PIVOT */
} leaf_options_t;

/* `options` may be NULL. If `matrix` is, only the degrees are found. */
bool approximant_leaf(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                      const leaf_options_t *options);

#endif
