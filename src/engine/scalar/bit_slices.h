/* The degrees of many short sequences of bits, one sequence to each bit of a vector register. */
#ifndef ENGINE_SCALAR_BIT_SLICES_H
#define ENGINE_SCALAR_BIT_SLICES_H

#include "base/work.h"
#include "field/vec.h"

/* Whether that is faster than one at a time. */
bool bit_slices_pay(const field_t *field, size_t length, size_t count);
/* For the first `count` blocks of `length` bits. */
bool bit_slices_degrees(size_t *degrees, const vec_t *bits, size_t length, size_t count,
                        work_t *work);

#endif
