/* Polynomials over GF(2) with PCLMULQDQ, two words to the register. */
#include <immintrin.h>

#include "base/util.h"
#include "kernel/kernel.h"

static inline __m128i get(const uint64_t *at)
{
    return _mm_loadu_si128((const __m128i *)at);
}

static inline void put(uint64_t *at, __m128i x)
{
    _mm_storeu_si128((__m128i *)at, x);
}

static inline __m128i broadcast(uint64_t word)
{
    return _mm_set1_epi64x((long long)word);
}

/* Products that start at odd words straddle two registers, so they are summed apart. */
static void mul_window(uint64_t *to, size_t from, size_t n, const uint64_t *a, size_t a_words,
                       const uint64_t *b, size_t b_words)
{
    __m128i carried = _mm_setzero_si128();
    for (size_t j = from; j < from + n; j += 2, to += 2) {
        __m128i even = get(to), odd = _mm_setzero_si128();
        for (size_t i = size_minus(j + 1, b_words); i < size_min(a_words, j + 2); i++) {
            __m128i x = _mm_cvtsi64_si128((long long)a[i]), y = get(b + j - i);
            even ^= _mm_clmulepi64_si128(x, y, 0x00);
            odd ^= _mm_clmulepi64_si128(x, y, 0x10);
        }
        put(to, even ^ _mm_alignr_epi8(odd, carried, 8));
        carried = odd;
    }
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c,
                   const binary_modulus_t *m)
{
    const __m128i factor = broadcast(c), degree = broadcast(m->degree);
    const __m128i reciprocal = broadcast(m->reciprocal), modulus = broadcast(m->polynomial);
    for (size_t i = 0; i < n; i++) {
        __m128i full = _mm_clmulepi64_si128(broadcast(from[i]), factor, 0);
        __m128i quotient = _mm_clmulepi64_si128(_mm_srl_epi64(full, degree), reciprocal, 0);
        full ^= _mm_clmulepi64_si128(_mm_srl_epi64(quotient, degree), modulus, 0);
        to[i] ^= (uint64_t)_mm_cvtsi128_si64(full);
    }
}

/* Two products to two elements of GF(2^64), as in the portable kernel. */
static inline __m128i reduce(__m128i first, __m128i second)
{
    __m128i high = _mm_unpackhi_epi64(first, second);
    high ^= _mm_srli_epi64(high, 60) ^ _mm_srli_epi64(high, 61);
    high ^= _mm_slli_epi64(high, 1); /* (x + 1)(x^3 + 1) = x^4 + x^3 + x + 1 */
    return _mm_unpacklo_epi64(first, second) ^ high ^ _mm_slli_epi64(high, 3);
}

static inline __m128i multiply(__m128i a, __m128i b)
{
    return reduce(_mm_clmulepi64_si128(a, b, 0x00), _mm_clmulepi64_si128(a, b, 0x11));
}

static inline void butterfly(__m128i *u, __m128i *v, __m128i w, bool forward)
{
    if (!forward)
        *v ^= *u;
    *u ^= multiply(*v, w);
    if (forward)
        *v ^= *u;
}

static void last_layer(uint64_t *x, size_t n, const uint64_t *w, bool forward)
{
    for (size_t i = 0; i < n; i += 4) {
        __m128i first = get(x + i), second = get(x + i + 2);
        __m128i u = _mm_unpacklo_epi64(first, second), v = _mm_unpackhi_epi64(first, second);
        butterfly(&u, &v, get(w + i / 2), forward);
        put(x + i, _mm_unpacklo_epi64(u, v));
        put(x + i + 2, _mm_unpackhi_epi64(u, v));
    }
}

static void layer(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward)
{
    if (half == 1) {
        last_layer(x, n, w, forward);
        return;
    }
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        const __m128i twiddle = broadcast(*w++);
        for (uint64_t *at = x; at < x + half; at += 2) {
            __m128i u = get(at), v = get(at + half);
            butterfly(&u, &v, twiddle, forward);
            put(at, u);
            put(at + half, v);
        }
    }
}

#define TILE_POINTS 2
#define TILE_ROWS 2
#define TILE_COLUMNS 2

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)context;
    __m128i even[TILE_ROWS * TILE_COLUMNS], odd[TILE_ROWS * TILE_COLUMNS];
    for (size_t i = 0; i < rows * columns; i++)
        even[i] = odd[i] = _mm_setzero_si128();
    for (size_t t = 0; t < p->inner; t++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < rows * columns; i++) {
            __m128i a = get(tile.a + (i / columns * p->inner + t) * p->stride);
            __m128i x = get(tile.x + (t * p->x_columns + i % columns) * p->stride);
            even[i] ^= _mm_clmulepi64_si128(a, x, 0x00);
            odd[i] ^= _mm_clmulepi64_si128(a, x, 0x11);
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < rows * columns; i++) {
        uint64_t *out = tile.out + (i / columns * p->columns + i % columns) * p->stride;
        __m128i sum = reduce(even[i], odd[i]);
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

const carryless_kernel_t carryless_avx2 = {mul_window, addmul,      layer, pointwise,
                                           wide_mix,   wide_reduce, 600};
