/* The minimal right generator of a sequence of m x n matrices, read off an approximant basis.
 *
 * The n columns that were no pivots of the last step, each reversed at its own degree, are the
 * generator. For each of the other m, N + 1 less its degree is a degree of the transposed sequence.
 *
 * For one column, a basis would have m times the coefficients that the transposed sequence's has.
 * So that one is solved, and the determinant of its generator is a least one of ours. */
#ifndef ENGINE_MATRIX_GENERATOR_H
#define ENGINE_MATRIX_GENERATOR_H

#include "engine/matrix/online_basis.h"
#include "engine/outcome/verdict.h"

typedef struct {
    online_basis_t basis;
    measure_t measure;
    size_t *degrees; /* of the columns of the Popov form, as of `measure` */
} generator_t;

void generator_init(generator_t *state, const field_t *field, dimensions_t dimensions);
void generator_clear(generator_t *state);

/* Takes in the terms that are whole in all the columns. Failure keeps the progress made. */
bool generator_advance(generator_t *state, const vec_t *columns, work_t *work);
/* After that: the coefficients of the Popov form, up to the largest degree, each row by row. */
bool generator_coefficients(vec_t *out, generator_t *state, work_t *work);

#endif
