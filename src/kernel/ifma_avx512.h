/* Multiplying modulo p < 2^50 with IFMA, which reads only the low 52 bits of each factor. */
#ifndef KERNEL_IFMA_AVX512_H
#define KERNEL_IFMA_AVX512_H

#include "base/util.h"
#include "kernel/kernel.h"
#include "kernel/lanes_avx512.h"

#define IFMA_BITS 52

typedef struct {
    __m512i p, minus_p, inverse;
} prime_t;

/* A constant factor and its Shoup quotient. */
typedef struct {
    __m512i w, quotient;
} factor_t;

static inline prime_t prime_of(const modulus_t *m)
{
    return (prime_t){broadcast(m->p), broadcast(-m->p), broadcast(m->inverse)};
}

static inline factor_t factor_of(uint64_t w, const modulus_t *m)
{
    return (factor_t){broadcast(w), broadcast(mod_quotient52(w, m))};
}

static inline __m512i low_product(__m512i a, __m512i b)
{
    return _mm512_madd52lo_epu64(_mm512_setzero_si512(), a, b);
}

static inline __m512i high_product(__m512i a, __m512i b)
{
    return _mm512_madd52hi_epu64(_mm512_setzero_si512(), a, b);
}

static inline __m512i low_digit(__m512i x)
{
    return x & broadcast(((uint64_t)1 << IFMA_BITS) - 1);
}

/* [0, 2 bound) to [0, bound) */
static inline __m512i halve_range(__m512i x, __m512i bound)
{
    return _mm512_min_epu64(x, _mm512_sub_epi64(x, bound));
}

/* `start` plus xw mod p in [0, 2p). Only the low digit is right. */
static inline __m512i multiply_onto(__m512i start, __m512i x, factor_t c, prime_t f)
{
    return _mm512_madd52lo_epu64(_mm512_madd52lo_epu64(start, x, c.w), high_product(x, c.quotient),
                                 f.minus_p);
}

/* xw mod p in [0, p). */
static inline __m512i multiply(__m512i x, factor_t c, prime_t f)
{
    return halve_range(low_digit(multiply_onto(_mm512_setzero_si512(), x, c, f)), f.p);
}

static inline __m512i reversed(__m512i x)
{
    return _mm512_permutexvar_epi64(broadcast(LANES - 1) - lane_numbers(), x);
}

/* (low + 2^52 high) / 2^52 mod p, by Montgomery's method: less than that quotient by under p. */
static inline __m512i divide_by_radix(__m512i low, __m512i high, prime_t f)
{
    return high + _mm512_srli_epi64(low, IFMA_BITS) -
           high_product(low_product(low, f.inverse), f.p);
}

#endif
