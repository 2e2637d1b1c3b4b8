/* The additive transform's change of basis. It is compiled for each instruction set, as loops.h is.
 */
#ifndef KERNEL_LOOPS_ADDITIVE_H
#define KERNEL_LOOPS_ADDITIVE_H

#include "base/util.h"

#define CACHED_BLOCK 2048 /* words that fit the first-level cache */
#define UNROLLED_BITS 4

/* The two never overlap, but are not `restrict`: one call reads what the last wrote, and GCC 14
 * reorders such calls once it has unrolled them. */
static inline void xor_words(uint64_t *to, const uint64_t *from, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] ^= from[i];
}

/* Divides each block of 2 half words by x^half + x^low, leaving the quotient above the remainder;
 * or multiplies back. */
static inline __attribute__((always_inline)) void divide_blocks(uint64_t *x, size_t n, size_t half,
                                                                size_t low, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        if (forward)
            xor_words(x + half, x + 2 * half - low, low);
        xor_words(x + low, x + half, half - low);
        if (!forward)
            xor_words(x + half, x + 2 * half - low, low);
    }
}

/* change_basis for 16 coefficients, with lengths that the compiler can unroll. */
static inline __attribute__((always_inline)) void change_basis_unrolled(uint64_t *x, size_t n,
                                                                        size_t stride, bool forward)
{
    const size_t size = 16 * stride;
    for (uint64_t *end = x + n; forward && x < end; x += size) {
        divide_blocks(x, size, 8 * stride, 2 * stride, true);
        divide_blocks(x, size, 4 * stride, stride, true);
        divide_blocks(x, size, 2 * stride, stride, true);
        divide_blocks(x, size, 8 * stride, 4 * stride, true);
    }
    for (uint64_t *end = x + n; !forward && x < end; x += size) {
        divide_blocks(x, size, 2 * stride, stride, false);
        divide_blocks(x, size, 8 * stride, 4 * stride, false);
        divide_blocks(x, size, 4 * stride, stride, false);
        divide_blocks(x, size, 8 * stride, 2 * stride, false);
    }
}

/* The same for the divisions that begin a block of 256 words. */
static void divide_unrolled(uint64_t *x, size_t n, bool forward)
{
    for (uint64_t *end = x + n; forward && x < end; x += 256) {
#pragma GCC unroll 4
        for (size_t low = 8; low >= 1; low /= 2)
            divide_blocks(x, 256, 16 * low, low, true);
    }
    for (uint64_t *end = x + n; !forward && x < end; x += 256) {
#pragma GCC unroll 4
        for (size_t low = 1; low <= 8; low *= 2)
            divide_blocks(x, 256, 16 * low, low, false);
    }
}

static void divide_all(uint64_t *x, size_t n, unsigned bits, unsigned k, size_t stride,
                       bool forward)
{
    if (bits == 2 * UNROLLED_BITS && stride == 1) {
        divide_unrolled(x, n, forward);
        return;
    }
    for (unsigned step = k; step < bits; step++) {
        const unsigned i = forward ? bits - 1 - (step - k) : step;
        divide_blocks(x, n, stride << i, stride << (i - k), forward);
    }
}

/* Converts polynomials of 2^bits coefficients, each `stride` words wide, that fill n words:
 * expand in powers of y = s_k, then convert the digits and the polynomial in y. */
static void change_basis(uint64_t *x, size_t n, unsigned bits, size_t stride, bool forward)
{
    if (bits <= 1)
        return;
    if (bits == UNROLLED_BITS && (stride == 1 || stride == 16)) {
        if (stride == 1)
            change_basis_unrolled(x, n, 1, forward);
        else
            change_basis_unrolled(x, n, 16, forward);
        return;
    }
    unsigned k = 1U << (bit_length(bits - 1) - 1);
    if (forward)
        divide_all(x, n, bits, k, stride, true);
    change_basis(x, n, bits - k, stride << k, forward);
    size_t piece = size_min(n, size_max(stride << k, CACHED_BLOCK));
    for (size_t at = 0; at < n; at += piece)
        change_basis(x + at, piece, k, stride, forward);
    if (!forward)
        divide_all(x, n, bits, k, stride, false);
}

static void change_whole_basis(uint64_t *x, unsigned bits, bool forward)
{
    change_basis(x, (size_t)1 << bits, bits, 1, forward);
}

#endif
