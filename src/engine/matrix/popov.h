/* The column Popov form of a square matrix of polynomials whose leading coefficients are
 * independent.
 *
 * A column is one vector, with entry i of coefficient t at t n + i. Its last element is then its
 * pivot, and multiplying by x moves it up by n. */
#ifndef ENGINE_MATRIX_POPOV_H
#define ENGINE_MATRIX_POPOV_H

#include "base/work.h"
#include "field/vec.h"

/* The columns are trimmed, and in order of degree. Afterwards each is monic with a pivot in a row
 * of its own; and if `fully`, the other entries of that row have lower degree. */
bool popov_reduce(vec_t *columns, size_t n, bool fully, work_t *work);

#endif
