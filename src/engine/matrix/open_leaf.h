/* A leaf that is kept between calls, so that a few more terms cost a few more steps.
 *
 * Its residuals take the terms that are yet to come as zero. Its low rows are f, through which
 * those terms are added when they do come. */
#ifndef ENGINE_MATRIX_OPEN_LEAF_H
#define ENGINE_MATRIX_OPEN_LEAF_H

#include "engine/matrix/approximant_leaf.h"

/* From the m x k residual and the n x k matrix f of the basis so far, for `steps` steps. */
bool open_leaf_begin(leaf_columns_t *leaf, const vec_t *residual, const vec_t *f, size_t steps,
                     const basis_walk_t *walk);
/* A copy of `old` that knows the next `count` terms, given as an m x n matrix. */
bool open_leaf_extend(leaf_columns_t *leaf, const leaf_columns_t *old, const vec_t *terms,
                      size_t count, const basis_walk_t *walk);

/* Both take a zeroed leaf too. */
void open_leaf_clear(leaf_columns_t *leaf, size_t k);
size_t open_leaf_bytes(const leaf_columns_t *leaf, size_t k);

#endif
