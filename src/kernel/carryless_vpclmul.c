/* Polynomials over GF(2) with VPCLMULQDQ but only AVX2, four words to the register. */
#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 4

typedef __m256i lanes_t;

typedef struct {
    lanes_t x, y;
} pair_t;

static inline lanes_t get(const uint64_t *at)
{
    return _mm256_loadu_si256((const lanes_t *)at);
}

static inline void put(uint64_t *at, lanes_t x)
{
    _mm256_storeu_si256((lanes_t *)at, x);
}

static inline lanes_t broadcast(uint64_t word)
{
    return _mm256_set1_epi64x((long long)word);
}

static inline pair_t unpack(pair_t v)
{
    return (pair_t){_mm256_unpacklo_epi64(v.x, v.y), _mm256_unpackhi_epi64(v.x, v.y)};
}

static inline lanes_t repeated(const uint64_t *at, size_t count)
{
    return count == 2 ? _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)at)) : get(at);
}

static inline lanes_t shift_in(lanes_t x, lanes_t before)
{
    return _mm256_alignr_epi8(x, _mm256_permute2x128_si256(before, x, 0x21), 8);
}

/* The lower halves of both (x), and their upper halves (y). */
static inline pair_t regroup(pair_t v)
{
    return (pair_t){_mm256_permute2x128_si256(v.x, v.y, 0x20),
                    _mm256_permute2x128_si256(v.x, v.y, 0x31)};
}

static inline pair_t interleave(pair_t v)
{
    return regroup(unpack(v));
}

static inline pair_t deinterleave(pair_t v)
{
    return unpack(regroup(v));
}

#define CARRYLESS_PRODUCT _mm256_clmulepi64_epi128
#include "kernel/carryless_lanes.h"
#include "kernel/carryless_wide.h"

const carryless_kernel_t carryless_vpclmul = CARRYLESS_KERNEL(320);
