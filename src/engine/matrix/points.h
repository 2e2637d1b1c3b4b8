/* Polynomials that stand for their values at consecutive points, in a prime field that has so many.
 * Each function takes `count` polynomials at once. */
#ifndef ENGINE_MATRIX_POINTS_H
#define ENGINE_MATRIX_POINTS_H

#include "poly/poly.h"

typedef struct {
    const uint64_t *first;
    size_t count;
} points_t;

void point_advance(uint64_t *point, size_t steps, const field_t *field);

/* Their values are the given ones, each times a factor that is not 0 and depends on the point
 * alone. */
bool points_gather(vec_t *out, const vec_t *values, size_t count, points_t points, multiplier_t *m);
/* The shortest with the same values. `out` may be the input. */
bool points_reduce(vec_t *out, const vec_t *polynomials, size_t count, points_t points,
                   multiplier_t *m);
/* In quadratic time. */
bool points_evaluate(vec_t *out, const vec_t *polynomials, size_t count, points_t points,
                     multiplier_t *m);

#endif
