/* Moving eight words at a time, for the AVX-512 kernels. */
#ifndef KERNEL_LANES_AVX512_H
#define KERNEL_LANES_AVX512_H

#include <immintrin.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 8

typedef __m512i lanes_t;

typedef struct {
    lanes_t x, y;
} pair_t;

static inline __m512i get(const uint64_t *at)
{
    return _mm512_loadu_si512(at);
}

static inline void put(uint64_t *at, __m512i x)
{
    _mm512_storeu_si512(at, x);
}

static inline pair_t get_pair(const uint64_t *at, size_t stride)
{
    return (pair_t){get(at), get(at + stride)};
}

static inline void put_pair(uint64_t *at, size_t stride, pair_t v)
{
    put(at, v.x);
    put(at + stride, v.y);
}

static inline __m512i broadcast(uint64_t word)
{
    return _mm512_set1_epi64((long long)word);
}

static inline __m512i lane_numbers(void)
{
    return _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0);
}

/* The lanes in use when `left` words remain. */
static inline __mmask8 live_lanes(size_t left)
{
    return (__mmask8)(left >= LANES ? 0xFF : (1U << left) - 1);
}

/* The even lanes of both (x), and their odd lanes (y). */
static inline pair_t unpack(pair_t v)
{
    return (pair_t){_mm512_unpacklo_epi64(v.x, v.y), _mm512_unpackhi_epi64(v.x, v.y)};
}

/* x one lane up, after the last lane of `before`. */
static inline __m512i shift_in(__m512i x, __m512i before)
{
    return _mm512_alignr_epi64(x, before, LANES - 1);
}

/* Of sixteen words: (0, 8, 1, 9, ...) and (4, 12, 5, 13, ...). Before a layer whose halves are 4,
 * 2 and then 1 long, this shuffle brings the two ends of each butterfly into one lane. */
static inline pair_t interleave(pair_t v)
{
    return (pair_t){
        _mm512_permutex2var_epi64(v.x, _mm512_set_epi64(11, 3, 10, 2, 9, 1, 8, 0), v.y),
        _mm512_permutex2var_epi64(v.x, _mm512_set_epi64(15, 7, 14, 6, 13, 5, 12, 4), v.y)};
}

static inline pair_t deinterleave(pair_t v)
{
    return (pair_t){
        _mm512_permutex2var_epi64(v.x, _mm512_set_epi64(14, 12, 10, 8, 6, 4, 2, 0), v.y),
        _mm512_permutex2var_epi64(v.x, _mm512_set_epi64(15, 13, 11, 9, 7, 5, 3, 1), v.y)};
}

/* The first `count` words at `at`, repeated to fill the lanes; count is 2, 4 or 8. */
static inline __m512i repeated(const uint64_t *at, size_t count)
{
    if (count == 2)
        return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)at));
    return count == 4 ? _mm512_broadcast_i64x4(_mm256_loadu_si256((const __m256i *)at)) : get(at);
}

#endif
