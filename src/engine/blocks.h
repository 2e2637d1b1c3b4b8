/* The degrees of many short sequences of bits, one sequence to each bit of a vector register. */
#ifndef ENGINE_BLOCKS_H
#define ENGINE_BLOCKS_H

#include "base/work.h"
#include "field/vec.h"

/* Whether that is faster than one at a time. */
bool blocks_are_worth_slicing(const field_t *field, size_t length, size_t count);
/* For the first `count` blocks of `length` bits. */
bool blocks_degrees(size_t *degrees, const vec_t *bits, size_t length, size_t count, work_t *work);

#endif
