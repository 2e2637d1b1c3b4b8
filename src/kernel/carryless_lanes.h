/* Polynomials over GF(2), in registers of any width. The file that includes this first defines
 * LANES, lanes_t, pair_t and CARRYLESS_PRODUCT, and these as lanes_avx512.h describes them: get,
 * put, broadcast, repeated, unpack, shift_in, interleave and deinterleave. */
#ifndef KERNEL_CARRYLESS_LANES_H
#define KERNEL_CARRYLESS_LANES_H

#include "base/util.h"
#include "kernel/kernel.h"
#include "kernel/tiles.h"

typedef uint64_t words_t __attribute__((vector_size(8 * LANES)));

/* The products of the even lanes (x) and of the odd lanes (y), of two words each. */
static inline pair_t products(lanes_t a, lanes_t b)
{
    return (pair_t){CARRYLESS_PRODUCT(a, b, 0x00), CARRYLESS_PRODUCT(a, b, 0x11)};
}

static inline pair_of_words_t word_product(uint64_t a, uint64_t b)
{
    return (pair_of_words_t)_mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                                 _mm_cvtsi64_si128((long long)b), 0);
}

/* Products that start at odd words straddle the 128-bit lanes, so they are summed apart. */
static void mul_window(uint64_t *to, size_t from, size_t n, const uint64_t *a, size_t a_words,
                       const uint64_t *b, size_t b_words)
{
    lanes_t carried = {0};
    for (size_t j = from; j < from + n; j += LANES, to += LANES) {
        pair_t sum = {get(to), {0}};
        for (size_t i = size_minus(j + 1, b_words); i < size_min(a_words, j + LANES); i++) {
            const pair_t more = products(broadcast(a[i]), get(b + j - i));
            sum = (pair_t){sum.x ^ more.x, sum.y ^ more.y};
        }
        put(to, sum.x ^ shift_in(sum.y, carried));
        carried = sum.y;
    }
}

static void mul_column(uint64_t *u, uint64_t *v, size_t n, const uint64_t matrix[4])
{
    const lanes_t m[] = {broadcast(matrix[0]), broadcast(matrix[1]), broadcast(matrix[2]),
                         broadcast(matrix[3])};
    lanes_t carried[2] = {{0}, {0}};
    for (size_t i = 0; i < n; i += LANES) {
        const lanes_t old_u = get(u + i), old_v = get(v + i);
        for (size_t row = 0; row < 2; row++) {
            const pair_t left = products(old_u, m[2 * row]),
                         right = products(old_v, m[2 * row + 1]);
            put((row ? v : u) + i, left.x ^ right.x ^ shift_in(left.y ^ right.y, carried[row]));
            carried[row] = left.y ^ right.y;
        }
    }
}

static inline words_t low_products(words_t a, uint64_t b)
{
    return (words_t)unpack(products((lanes_t)a, broadcast(b))).x;
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c,
                   const binary_modulus_t *modulus)
{
    const binary_modulus_t m = *modulus;
    size_t i = 0;
    for (; i + LANES <= n; i += LANES) {
        const words_t full = low_products((words_t)get(from + i), c);
        const words_t quotient = low_products(full >> m.degree, m.reciprocal) >> m.degree;
        put(to + i, get(to + i) ^ (lanes_t)(full ^ low_products(quotient, m.polynomial)));
    }
    for (; i < n; i++) {
        const uint64_t full = word_product(from[i], c)[0];
        const uint64_t quotient = word_product(full >> m.degree, m.reciprocal)[0] >> m.degree;
        to[i] ^= full ^ word_product(quotient, m.polynomial)[0];
    }
}

/* Products to elements of GF(2^64), as in the portable kernel. */
static inline lanes_t reduce(pair_t full)
{
    full = unpack(full);
    words_t high = (words_t)full.y;
    high ^= high >> 60 ^ high >> 61;
    high ^= high << 1; /* (x + 1)(x^3 + 1) = x^4 + x^3 + x + 1 */
    return full.x ^ (lanes_t)(high ^ high << 3);
}

static inline pair_t butterfly(pair_t v, lanes_t w, bool forward)
{
    if (!forward)
        v.y ^= v.x;
    v.x ^= reduce(products(v.y, w));
    if (forward)
        v.y ^= v.x;
    return v;
}

/* Halves shorter than a register are shuffled into place, and stay so until the way back. */
static inline __attribute__((always_inline)) void short_layer(uint64_t *x, size_t n, size_t blocks,
                                                              const uint64_t *w, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += (size_t)2 * LANES, w += blocks) {
        pair_t v = {get(x), get(x + LANES)};
        if (forward)
            v = butterfly(interleave(v), repeated(w, blocks), true);
        else
            v = deinterleave(butterfly(v, repeated(w, blocks), false));
        put(x, v.x);
        put(x + LANES, v.y);
    }
}

static inline __attribute__((always_inline)) void long_layer(uint64_t *x, size_t n, size_t half,
                                                             const uint64_t *w, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        const uint64_t twiddle = *w++;
        for (uint64_t *at = x; twiddle == 0 && at < x + half; at += LANES)
            put(at + half, get(at) ^ get(at + half));
        for (uint64_t *at = x; twiddle != 0 && at < x + half; at += LANES) {
            const pair_t v =
                butterfly((pair_t){get(at), get(at + half)}, broadcast(twiddle), forward);
            put(at, v.x);
            put(at + half, v.y);
        }
    }
}

static void layer(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward)
{
    if (half < LANES)
        short_layer(x, n, LANES / half, w, forward);
    else if (forward)
        long_layer(x, n, half, w, true);
    else
        long_layer(x, n, half, w, false);
}

#define TILE_ROWS (LANES == 8 ? 4 : 2) /* AVX-512 has twice the registers */
#define TILE_COLUMNS 2

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)context;
    lanes_t even[TILE_ROWS * TILE_COLUMNS], odd[TILE_ROWS * TILE_COLUMNS];
    for (size_t i = 0; i < rows * columns; i++)
        even[i] = odd[i] = (lanes_t){0};
    for (size_t t = 0; t < p->inner; t++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < rows * columns; i++) {
            const pair_t more =
                products(get(tile.a + (i / columns * p->inner + t) * p->stride),
                         get(tile.x + (t * p->x_columns + i % columns) * p->stride));
            even[i] ^= more.x;
            odd[i] ^= more.y;
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < rows * columns; i++) {
        uint64_t *out = tile.out + (i / columns * p->columns + i % columns) * p->stride;
        lanes_t sum = reduce((pair_t){even[i], odd[i]});
        if (p->adds)
            sum ^= get(out);
        put(out, sum);
    }
}

static void pointwise(const pointwise_t *product)
{
    sum_all_tiles(product, (tiling_t){sum_tile, LANES, TILE_ROWS, TILE_COLUMNS, NULL});
}

/* For a file that has included carryless_wide.h too. */
#define CARRYLESS_KERNEL(product_ps)                                                               \
    {                                                                                              \
        mul_window, mul_column, addmul, layer, pointwise, wide_mix, wide_reduce, product_ps        \
    }

#endif
