/* The arithmetic of FIELD_LARGE. */
#ifndef FIELD_LARGE_H
#define FIELD_LARGE_H

#include "base/util.h"
#include "field/field.h"

/* Loops for 256 bits, the commonest large size, are compiled apart, to be unrolled. */
#define USUAL_LIMBS 4

/* Sets the kind, the arithmetic and the divisor of a field that has its order and limbs. */
void large_open(field_t *field);

/* The element that is congruent to a number of up to 2 limbs + 1 words. */
void large_reduce(uint64_t *out, const uint64_t *number, size_t size, const field_t *field);

/* The sum of a[i] b[n-1-i]. */
void large_dot_reversed(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                        const field_t *field);

/* The element for a number below twice the order, which has one more word `top`. */
static inline __attribute__((always_inline)) void
large_fold(uint64_t *out, const uint64_t *number, uint64_t top, const uint64_t *order, size_t limbs)
{
    uint64_t borrow = 0, less[FIELD_MAX_LIMBS];
#pragma GCC unroll 4
    for (size_t i = 0; i < limbs; i++) {
        const bool first = __builtin_sub_overflow(number[i], order[i], &less[i]);
        borrow = first | __builtin_sub_overflow(less[i], borrow, &less[i]);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < limbs; i++)
        out[i] = borrow > top ? number[i] : less[i];
}

#endif
