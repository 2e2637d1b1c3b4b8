/* Multiplying modulo p < 2^50 with AVX2 and FMA. Every value is an exact integer of either sign. */
#ifndef KERNEL_DOUBLES_AVX2_H
#define KERNEL_DOUBLES_AVX2_H

#include <immintrin.h>

#include "base/util.h"
#include "kernel/kernel.h"

#define LANES 4

typedef struct {
    __m256d p, reciprocal;
} prime_t;

static inline prime_t prime_of(const modulus_t *m)
{
    return (prime_t){_mm256_set1_pd((double)m->p), _mm256_set1_pd(1 / (double)m->p)};
}

static inline __m256d get(const uint64_t *at)
{
    return _mm256_castsi256_pd(_mm256_loadu_si256((const __m256i *)at));
}

static inline void put(uint64_t *at, __m256d x)
{
    _mm256_storeu_si256((__m256i *)at, _mm256_castpd_si256(x));
}

/* An integer below 2^52 is the mantissa of itself plus 2^52. */
static inline __m256d from_words(__m256d words)
{
    const __m256d bias = _mm256_set1_pd(0x1p52);
    return _mm256_or_pd(words, bias) - bias;
}

/* (-p, p) to words in [0, p). */
static inline __m256d to_words(__m256d x, prime_t f)
{
    const __m256d bias = _mm256_set1_pd(0x1p52);
    __m256d negative = _mm256_cmp_pd(x, _mm256_setzero_pd(), _CMP_LT_OQ);
    return _mm256_xor_pd(x + _mm256_and_pd(negative, f.p) + bias, bias);
}

static inline __m256d reversed(__m256d x)
{
    return _mm256_permute4x64_pd(x, _MM_SHUFFLE(0, 1, 2, 3));
}

/* The integer nearest to xy, for |xy| < 2^51. The bias rounds it. */
static inline __m256d rounded_product(__m256d x, __m256d y)
{
    const __m256d bias = _mm256_set1_pd(0x1.8p52);
    return _mm256_fmadd_pd(x, y, bias) - bias;
}

/* x less the nearest multiple of p. */
static inline __m256d reduce(__m256d x, prime_t f)
{
    return _mm256_fnmadd_pd(rounded_product(x, f.reciprocal), f.p, x);
}

typedef struct {
    __m256d w, over_p;
} factor_t;

static inline factor_t factor_of(__m256d w, prime_t f)
{
    return (factor_t){w, w * f.reciprocal};
}

/* xw mod p, of size at most p/2 + |x|/8, for |xw| <= 2p^2. FMA recovers what rounding lost. */
static inline __m256d multiply(__m256d x, factor_t c, prime_t f)
{
    const __m256d high = x * c.w;
    return _mm256_fnmadd_pd(rounded_product(x, c.over_p), f.p, high) +
           _mm256_fmsub_pd(x, c.w, high);
}

static inline double centred(uint64_t w, const modulus_t *m)
{
    return (double)(int64_t)(w > m->p / 2 ? w - m->p : w);
}

/* The words from[0 .. count), and then zeros. */
static inline __m256i get_first(const uint64_t *from, size_t count)
{
    if (count >= LANES)
        return _mm256_castpd_si256(get(from));
    const __m256i live =
        _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)count), _mm256_set_epi64x(3, 2, 1, 0));
    return _mm256_maskload_epi64((const long long *)from, live);
}

#endif
