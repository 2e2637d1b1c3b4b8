/* Residues on four doubles at a time. */
#include "kernel/doubles_avx2.h"

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m)
{
    size_t i = 0;
    if (m->p >> VECTOR_PRIME_BITS == 0) {
        const prime_t f = prime_of(m);
        const factor_t factor = factor_of(_mm256_set1_pd(centred(c, m)), f);
        for (; i + LANES <= n; i += LANES) {
            __m256d product = multiply(from_words(get(from + i)), factor, f);
            put(to + i, to_words(reduce(from_words(get(to + i)) + product, f), f));
        }
    }
    if (i < n)
        residue_portable.addmul(to + i, from + i, n - i, c, m);
}

static uint64_t dot_reversed(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        return residue_portable.dot_reversed(a, b, n, m);
    const prime_t f = prime_of(m);
    const size_t run = (size_t)4 * LANES; /* four products and a reduced sum stay below 4p */
    __m256d sum = _mm256_setzero_pd();
    size_t i = 0;
    while (i + run <= n) {
        __m256d partial = _mm256_setzero_pd();
        for (size_t end = i + run; i < end; i += LANES) {
            __m256d y = reversed(get(b + n - i - LANES));
            partial += multiply(from_words(get(a + i)), factor_of(from_words(y), f), f);
        }
        sum = reduce(sum + partial, f);
    }
    uint64_t lanes[LANES], total = residue_portable.dot_reversed(a + i, b, n - i, m);
    put(lanes, to_words(sum, f));
    for (size_t lane = 0; lane < LANES; lane++)
        total = mod_add(total, lanes[lane], m->p);
    return total;
}

#define MOST_HELD 4

/* Numbers below 2^31 take a third of the instructions as integers. Their unit is 2^32. */
static inline bool is_narrow(const modulus_t *m)
{
    return m->p <= INT32_MAX;
}

static inline void put_first(uint64_t *to, __m256d x, size_t count)
{
    uint64_t words[LANES];
    put(count == LANES ? to : words, x);
    for (size_t lane = 0; count < LANES && lane < LANES - 1 && lane < count; lane++)
        to[lane] = words[lane];
}

typedef struct {
    uint64_t *to;
    const uint64_t *const *from;
    const uint64_t *c;
    size_t terms;
    modulus_t modulus;
} mix_t;

/* Mixes `held` registers of `count` words, from word i on. */
typedef void mix_block_t(mix_t x, size_t i, size_t held, size_t count);

static inline __attribute__((always_inline)) void mix_doubles(mix_t x, size_t i, size_t held,
                                                              size_t count)
{
    const prime_t f = prime_of(&x.modulus);
    __m256d sums[MOST_HELD] = {{0}};
    for (size_t t = 0; t < x.terms; t++) {
        const factor_t c = factor_of(_mm256_set1_pd((double)(int64_t)x.c[t]), f);
        for (size_t j = 0; j < held; j++) {
            const __m256i words = get_first(x.from[t] + i + j * LANES, count);
            sums[j] += multiply(from_words(_mm256_castsi256_pd(words)), c, f);
        }
        for (size_t j = 0; t % 4 == 3 && j < held; j++) /* before it could pass 2^53 */
            sums[j] = reduce(sums[j], f);
    }
    for (size_t j = 0; j < held; j++)
        put_first(x.to + i + j * LANES, to_words(reduce(sums[j], f), f), count);
}

/* A sum is kept below 2^32 p, for one of Montgomery's steps. */
static inline __attribute__((always_inline)) void mix_integers(mix_t x, size_t i, size_t held,
                                                               size_t count)
{
    const __m256i p = _mm256_set1_epi64x((long long)x.modulus.p), high_p = _mm256_slli_epi64(p, 32),
                  inverse = _mm256_set1_epi64x((long long)x.modulus.inverse);
    const size_t run = x.terms <= 4 || x.modulus.p >> 30 ? 2 : 4;
    __m256i sums[MOST_HELD] = {{0}};
    for (size_t t = 0; t < x.terms; t++) {
        const __m256i c = _mm256_set1_epi64x((long long)x.c[t]);
        for (size_t j = 0; j < held; j++)
            sums[j] = _mm256_add_epi64(
                sums[j], _mm256_mul_epu32(get_first(x.from[t] + i + j * LANES, count), c));
        for (size_t j = 0; t > 0 && ((t & (run - 1)) == 0 || t + 1 == x.terms) && j < held; j++)
            sums[j] = _mm256_min_epu32(sums[j], _mm256_sub_epi32(sums[j], high_p));
    }
    for (size_t j = 0; j < held; j++) {
        __m256i sum =
            _mm256_sub_epi32(sums[j], _mm256_mul_epu32(_mm256_mul_epu32(sums[j], inverse), p));
        sum = _mm256_srli_epi64(_mm256_min_epu32(sum, _mm256_add_epi32(sum, high_p)), 32);
        put_first(x.to + i + j * LANES, _mm256_castsi256_pd(sum), count);
    }
}

static inline __attribute__((always_inline)) void mix_blocks(mix_block_t *block, mix_t x, size_t n)
{
    size_t i = 0;
    for (; n - i >= (size_t)MOST_HELD * LANES; i += (size_t)MOST_HELD * LANES)
        block(x, i, MOST_HELD, LANES);
    for (; n - i >= LANES; i += LANES)
        block(x, i, 1, LANES);
    if (i < n)
        block(x, i, 1, n - i);
}

/* Three terms are the leaf's usual, and stay in registers. */
static inline __attribute__((always_inline)) void mix_with(mix_block_t *block, mix_t x, size_t n)
{
    if (x.terms == 3)
        mix_blocks(block,
                   (mix_t){x.to, (const uint64_t *[]){x.from[0], x.from[1], x.from[2]},
                           (uint64_t[]){x.c[0], x.c[1], x.c[2]}, 3, x.modulus},
                   n);
    else
        mix_blocks(block, x, n);
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    uint64_t over_unit[MIX_MAX_TERMS];
    for (size_t t = 0; is_narrow(m) && t < terms; t++)
        over_unit[t] = mod_reduce((wide_t)c[t] << 32, m);
    c = is_narrow(m) ? over_unit : c;
    if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else
        mix_with(mix_doubles, (mix_t){to, from, c, terms, *m}, n);
}

static void mix_reduced(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                        size_t n, const modulus_t *m)
{
    if (is_narrow(m))
        mix_with(mix_integers, (mix_t){to, from, c, terms, *m}, n);
    else
        mix(to, from, c, terms, n, m);
}

static uint64_t unit(const modulus_t *m)
{
    if (is_narrow(m))
        return mod_mul(1, (uint64_t)1 << 32, m);
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : 1;
}

const residue_kernel_t residue_avx2 = {addmul, dot_reversed, mix, mix_reduced, unit};
