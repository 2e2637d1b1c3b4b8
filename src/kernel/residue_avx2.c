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

/* A mix, and for p < 2^31 its factors times 2^32. */
typedef struct {
    const uint64_t *const *from;
    const uint64_t *c, *narrow_c;
    size_t terms;
    prime_t prime;
    __m256i p, inverse;
} mix_t;

static inline __m256i source_at(const uint64_t *at, size_t count)
{
    return count == LANES ? _mm256_castpd_si256(get(at)) : get_first(at, count);
}

static inline __m256d mix_doubles(const mix_t *x, size_t i, size_t count)
{
    const prime_t f = x->prime;
    __m256d sum = _mm256_setzero_pd();
    for (size_t t = 0; t < x->terms; t++) {
        sum += multiply(from_words(_mm256_castsi256_pd(source_at(x->from[t] + i, count))),
                        factor_of(_mm256_set1_pd((double)(int64_t)x->c[t]), f), f);
        if (t % 4 == 3) /* before it could pass 2^53 */
            sum = reduce(sum, f);
    }
    return to_words(reduce(sum, f), f);
}

/* Numbers below 2^31 take a third of the instructions as integers. The sum is kept below 2^32 p,
 * for one of Montgomery's steps. False if some were larger. */
static inline bool mix_narrow(__m256d *out, const mix_t *x, size_t i, size_t count)
{
    const __m256i high_p = _mm256_slli_epi64(x->p, 32);
    __m256i sum = _mm256_setzero_si256(), seen = sum;
    for (size_t t = 0; t < x->terms; t++) {
        const __m256i words = source_at(x->from[t] + i, count);
        seen |= words;
        sum = _mm256_add_epi64(
            sum, _mm256_mul_epu32(words, _mm256_set1_epi64x((long long)x->narrow_c[t])));
        if (t > 0 && (t % 2 == 0 || t + 1 == x->terms))
            sum = _mm256_min_epu32(sum, _mm256_sub_epi32(sum, high_p));
    }
    sum = _mm256_sub_epi32(sum, _mm256_mul_epu32(_mm256_mul_epu32(sum, x->inverse), x->p));
    *out = _mm256_castsi256_pd(
        _mm256_srli_epi64(_mm256_min_epu32(sum, _mm256_add_epi32(sum, high_p)), 32));
    return _mm256_testz_si256(seen, _mm256_set1_epi64x(~(long long)INT32_MAX));
}

static inline __attribute__((always_inline)) void mix_terms(uint64_t *to,
                                                            const uint64_t *const *from,
                                                            const uint64_t *c, size_t terms,
                                                            size_t n, const modulus_t *m)
{
    uint64_t narrow_c[MIX_MAX_TERMS], last[LANES];
    bool narrow = m->p <= INT32_MAX;
    for (size_t t = 0; narrow && t < terms; t++)
        narrow_c[t] = mod_reduce((wide_t)c[t] * mod_reduce((wide_t)m->r_squared << 32, m), m);
    const mix_t x = {from,
                     c,
                     narrow_c,
                     terms,
                     prime_of(m),
                     _mm256_set1_epi64x((long long)m->p),
                     _mm256_set1_epi64x((long long)m->inverse)};
    __m256d sum;
    size_t i = 0;
    for (; narrow && i + LANES <= n && (narrow = mix_narrow(&sum, &x, i, LANES)); i += LANES)
        put(to + i, sum);
    for (; i + LANES <= n; i += LANES)
        put(to + i, mix_doubles(&x, i, LANES));
    if (i == n)
        return;
    if (!narrow || !mix_narrow(&sum, &x, i, n - i))
        sum = mix_doubles(&x, i, n - i);
    put(last, sum);
    for (size_t lane = 0; lane < LANES - 1 && i + lane < n; lane++)
        to[i + lane] = last[lane];
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else if (terms == 3)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2]},
                  (uint64_t[]){c[0], c[1], c[2]}, 3, n, m);
    else
        mix_terms(to, from, c, terms, n, m);
}

static uint64_t unit(const modulus_t *m)
{
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : 1;
}

const residue_kernel_t residue_avx2 = {addmul, dot_reversed, mix, mix, unit};
