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

/* sum += c a, returning the carry. */
static inline uint64_t large_add_multiple(uint64_t *sum, const uint64_t *a, uint64_t c,
                                          size_t limbs)
{
    if (limbs > USUAL_LIMBS)
        return mpn_addmul_1(sum, a, (mp_size_t)limbs, c);
    uint64_t carry = 0;
    for (size_t i = 0; i < limbs; i++) {
        wide_t both = (wide_t)a[i] * c + sum[i] + carry;
        sum[i] = (uint64_t)both;
        carry = (uint64_t)(both >> 64);
    }
    return carry;
}

/* Montgomery's reduction, for an odd order: a number of limbs + steps words, below the order times
 * 2^(64 steps), over that power. The number is overwritten. */
static inline __attribute__((always_inline)) void
large_divide(uint64_t *out, uint64_t *number, size_t steps, const field_t *field, size_t limbs)
{
    const uint64_t *order = field->divisor.limbs;
    uint64_t top = 0, borrow = 0;
    for (size_t i = 0; i < steps; i++, number++) {
        wide_t sum =
            (wide_t)large_add_multiple(number, order, number[0] * field->divisor.inverse, limbs) +
            number[limbs] + top;
        number[limbs] = (uint64_t)sum;
        top = (uint64_t)(sum >> 64);
    }
    for (size_t i = 0; i < limbs; i++) {
        wide_t difference = (wide_t)number[i] - order[i] - borrow;
        out[i] = (uint64_t)difference;
        borrow = (uint64_t)(difference >> 64) & 1;
    }
    for (size_t i = 0; i < limbs; i++)
        out[i] = borrow > top ? number[i] : out[i];
}

#endif
