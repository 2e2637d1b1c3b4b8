/* The additive transform's change of basis. It is compiled for each instruction set, as loops.h is.
 */
#ifndef KERNEL_LOOPS_ADDITIVE_H
#define KERNEL_LOOPS_ADDITIVE_H

#include "base/util.h"

#define CACHED_BLOCK 2048 /* words that fit the first-level cache */
#define UNROLLED_BITS 4

static inline void xor_words(uint64_t *restrict to, const uint64_t *restrict from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] ^= from[i];
}

/* Divides each block of 2 half words by x^half + x^low, lingering the quotient above the remainder;
 * or multiplies back. */
static inline void divide_blocks(uint64_t *x, size_t n, size_t half, size_t low, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        if (forward)
            xor_words(x + half, x + 2 * half - low, low);
        xor_words(x + low, x + half, half - low);
        if (!forward)
            xor_words(x + half, x + 2 * half - low, low);
    }
}

/* change_basis for 16 words, with lengths that the compiler can unroll. */
static void change_basis_unrolled(uint64_t *x, size_t n, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += 16) {
        if (forward) {
            divide_blocks(x, 16, 8, 2, true);
            divide_blocks(x, 16, 4, 1, true);
        }
        divide_blocks(x, 16, 2, 1, forward);
        divide_blocks(x, 16, 8, 4, forward);
        if (!forward) {
            divide_blocks(x, 16, 4, 1, false);
            divide_blocks(x, 16, 8, 2, false);
        }
    }
}

/* Converts polynomials of 2^bits coefficients, each `stride` words wide, that fill n words:
 * expand in powers of y = s_k, then convert the digits and the polynomial in y. */
static void change_basis(uint64_t *x, size_t n, unsigned bits, size_t stride, bool forward)
{
    if (bits <= 1)
        return;
    if (bits == UNROLLED_BITS && stride == 1) {
        change_basis_unrolled(x, n, forward);
        return;
    }
    unsigned k = 1U << (bit_length(bits - 1) - 1);
    for (unsigned i = bits; forward && i-- > k;)
        divide_blocks(x, n, stride << i, stride << (i - k), true);
    change_basis(x, n, bits - k, stride << k, forward);
    size_t piece = size_min(n, size_max(stride << k, CACHED_BLOCK));
    for (size_t at = 0; at < n; at += piece)
        change_basis(x + at, piece, k, stride, forward);
    for (unsigned i = k; !forward && i < bits; i++)
        divide_blocks(x, n, stride << i, stride << (i - k), false);
}

static void change_whole_basis(uint64_t *x, unsigned bits, bool forward)
{
    change_basis(x, (size_t)1 << bits, bits, 1, forward);
}

#endif
