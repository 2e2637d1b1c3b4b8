/* Polynomials over GF(2) with VPCLMULQDQ, eight words to the register. */
#include "base/util.h"
#include "kernel/kernel.h"
#include "kernel/lanes_avx512.h"

/* Products that start at odd words straddle the 128-bit lanes, so they are summed apart. */
static void mul_window(uint64_t *to, size_t from, size_t n, const uint64_t *a, size_t a_words,
                       const uint64_t *b, size_t b_words)
{
    __m512i carried = _mm512_setzero_si512();
    for (size_t j = from; j < from + n; j += LANES, to += LANES) {
        __m512i even = get(to), odd = _mm512_setzero_si512();
        for (size_t i = size_minus(j + 1, b_words); i < size_min(a_words, j + LANES); i++) {
            __m512i x = broadcast(a[i]), y = get(b + j - i);
            even ^= _mm512_clmulepi64_epi128(x, y, 0x00);
            odd ^= _mm512_clmulepi64_epi128(x, y, 0x10);
        }
        put(to, even ^ _mm512_alignr_epi64(odd, carried, LANES - 1));
        carried = odd;
    }
}

/* The low (x) and high (y) words of the eight products. */
static inline pair_t products(__m512i a, __m512i b)
{
    __m512i even = _mm512_clmulepi64_epi128(a, b, 0x00), odd = _mm512_clmulepi64_epi128(a, b, 0x11);
    return (pair_t){_mm512_unpacklo_epi64(even, odd), _mm512_unpackhi_epi64(even, odd)};
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c,
                   const binary_modulus_t *m)
{
    const __m512i factor = broadcast(c), degree = broadcast(m->degree);
    const __m512i reciprocal = broadcast(m->reciprocal), modulus = broadcast(m->polynomial);
    for (size_t i = 0; i < n; i += LANES) {
        __mmask8 live = live_lanes(n - i);
        __m512i full = products(_mm512_maskz_loadu_epi64(live, from + i), factor).x;
        __m512i quotient = products(_mm512_srlv_epi64(full, degree), reciprocal).x;
        full ^= products(_mm512_srlv_epi64(quotient, degree), modulus).x;
        _mm512_mask_storeu_epi64(to + i, live, full ^ _mm512_maskz_loadu_epi64(live, to + i));
    }
}

/* The products of the even and the odd lanes to elements of GF(2^64), as in the portable kernel. */
static inline __m512i reduce(__m512i even, __m512i odd)
{
    pair_t full = {_mm512_unpacklo_epi64(even, odd), _mm512_unpackhi_epi64(even, odd)};
    __m512i high = full.y ^ _mm512_srli_epi64(full.y, 60) ^ _mm512_srli_epi64(full.y, 61);
    high ^= _mm512_slli_epi64(high, 1); /* (x + 1)(x^3 + 1) = x^4 + x^3 + x + 1 */
    return full.x ^ high ^ _mm512_slli_epi64(high, 3);
}

static inline __m512i multiply(__m512i a, __m512i b)
{
    return reduce(_mm512_clmulepi64_epi128(a, b, 0x00), _mm512_clmulepi64_epi128(a, b, 0x11));
}

static inline pair_t butterfly(pair_t v, __m512i w, bool forward)
{
    if (!forward)
        v.y ^= v.x;
    v.x ^= multiply(v.y, w);
    if (forward)
        v.y ^= v.x;
    return v;
}

/* Halves shorter than a register: sixteen words are gathered into lanes and scattered back. */
static void short_layer(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward)
{
    const __m512i lane = lane_numbers(), below = broadcast(half - 1), step = broadcast(half);
    const __m512i block = _mm512_srlv_epi64(lane, broadcast(bit_length(half) - 1));
    const __m512i gather = lane + _mm512_andnot_si512(below, lane);
    const __m512i side = _mm512_slli_epi64(block & broadcast(1), 3);
    const __m512i scatter =
        side + (lane & below) + _mm512_andnot_si512(below, _mm512_srli_epi64(lane, 1));
    const size_t blocks = LANES / half;
    for (uint64_t *end = x + n; x < end; x += (size_t)2 * LANES, w += blocks) {
        __m512i low = get(x), high = get(x + LANES);
        pair_t v = {_mm512_permutex2var_epi64(low, gather, high),
                    _mm512_permutex2var_epi64(low, gather + step, high)};
        v = butterfly(v, _mm512_permutexvar_epi64(block, repeated(w, blocks)), forward);
        put(x, _mm512_permutex2var_epi64(v.x, scatter, v.y));
        put(x + LANES, _mm512_permutex2var_epi64(v.x, scatter + broadcast(LANES / 2), v.y));
    }
}

static void layer(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward)
{
    if (half < LANES) {
        short_layer(x, n, half, w, forward);
        return;
    }
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        const __m512i twiddle = broadcast(*w++);
        for (uint64_t *at = x; at < x + half; at += LANES) {
            pair_t v = butterfly((pair_t){get(at), get(at + half)}, twiddle, forward);
            put(at, v.x);
            put(at + half, v.y);
        }
    }
}

#define TILE_POINTS LANES
#define TILE_ROWS 4
#define TILE_COLUMNS 2

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)context;
    __m512i even[TILE_ROWS * TILE_COLUMNS], odd[TILE_ROWS * TILE_COLUMNS];
    for (size_t i = 0; i < rows * columns; i++)
        even[i] = odd[i] = _mm512_setzero_si512();
    for (size_t t = 0; t < p->inner; t++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < rows * columns; i++) {
            __m512i a = get(tile.a + (i / columns * p->inner + t) * p->stride);
            __m512i x = get(tile.x + (t * p->x_columns + i % columns) * p->stride);
            even[i] ^= _mm512_clmulepi64_epi128(a, x, 0x00);
            odd[i] ^= _mm512_clmulepi64_epi128(a, x, 0x11);
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < rows * columns; i++) {
        uint64_t *out = tile.out + (i / columns * p->columns + i % columns) * p->stride;
        __m512i sum = reduce(even[i], odd[i]);
        if (p->adds)
            sum ^= get(out);
        put(out, sum);
    }
}

#include "kernel/tiles.h"

static void pointwise(const pointwise_t *product)
{
    sum_all_tiles(product, NULL);
}

static inline pair_of_words_t word_product(uint64_t a, uint64_t b)
{
    return (pair_of_words_t)_mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a),
                                                 _mm_cvtsi64_si128((long long)b), 0);
}

#include "kernel/carryless_wide.h"

const carryless_kernel_t carryless_avx512 = {mul_window, addmul,      layer, pointwise,
                                             wide_mix,   wide_reduce, 300};
