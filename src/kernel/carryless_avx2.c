/* Polynomials over GF(2) with PCLMULQDQ, two words to the register. */
#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 2

typedef __m128i lanes_t;

typedef struct {
    lanes_t x, y;
} pair_t;

static inline lanes_t get(const uint64_t *at)
{
    return _mm_loadu_si128((const lanes_t *)at);
}

static inline void put(uint64_t *at, lanes_t x)
{
    _mm_storeu_si128((lanes_t *)at, x);
}

static inline lanes_t broadcast(uint64_t word)
{
    return _mm_set1_epi64x((long long)word);
}

static inline pair_t unpack(pair_t v)
{
    return (pair_t){_mm_unpacklo_epi64(v.x, v.y), _mm_unpackhi_epi64(v.x, v.y)};
}

static inline lanes_t repeated(const uint64_t *at, size_t count)
{
    (void)count;
    return get(at);
}

static inline lanes_t shift_in(lanes_t x, lanes_t before)
{
    return _mm_alignr_epi8(x, before, 8);
}

#define interleave unpack
#define deinterleave unpack

#define CARRYLESS_PRODUCT _mm_clmulepi64_si128
#include "kernel/carryless_lanes.h"
#include "kernel/carryless_wide.h"

const carryless_kernel_t carryless_avx2 = CARRYLESS_KERNEL(600);
