/* Minimal approximant bases, after Beckermann and Labahn, by the halving of Giorgi, Jeannerod and
 * Villard. Matrix generators and guessed equations are both read off such a basis.
 *
 * A basis has k columns, each with a degree and with a residual of m rows. A step clears one
 * coefficient of every residual: going through the columns in order of degree, those that are
 * independent there become pivots, and are multiplied by x; the others are reduced by them. */
#ifndef ENGINE_MATRIX_APPROXIMANT_H
#define ENGINE_MATRIX_APPROXIMANT_H

#include "engine/matrix/approximant_leaf.h"

/* Takes `count` steps on an m x k residual, and sets the k x k matrix by which they multiply the
 * basis, unless that is NULL. Failure leaves the walk void.
 *
 * `search` may be NULL, and is used up. With a first point, the residual holds polynomials whose
 * values at the points count, as points.h makes them. */
bool approximant_steps(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                       leaf_options_t *search);
/* The largest count, up to `most` but at least one leaf, that halves evenly down to leaves. */
size_t approximant_round_count(const basis_walk_t *walk, size_t most);

#endif
