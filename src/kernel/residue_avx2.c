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

static inline __m256d mix_vector(const uint64_t *const *from, const uint64_t *c, size_t terms,
                                 size_t i, size_t count, prime_t f)
{
    __m256d sum = _mm256_setzero_pd();
    for (size_t t = 0; t < terms; t++) {
        __m256d x =
            count == LANES ? get(from[t] + i) : _mm256_castsi256_pd(get_first(from[t] + i, count));
        sum += multiply(from_words(x), factor_of(_mm256_set1_pd((double)(int64_t)c[t]), f), f);
        if (t % 4 == 3) /* before it could pass 2^53 */
            sum = reduce(sum, f);
    }
    return to_words(reduce(sum, f), f);
}

static inline void mix_terms(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                             size_t terms, size_t n, prime_t f)
{
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        put(to + i, mix_vector(from, c, terms, i, LANES, f));
    if (i == n)
        return;
    uint64_t last[LANES];
    put(last, mix_vector(from, c, terms, i, n - i, f));
    for (size_t lane = 0; lane < LANES - 1 && i + lane < n; lane++)
        to[i + lane] = last[lane];
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else if (terms == 2)
        mix_terms(to, (const uint64_t *[]){from[0], from[1]}, (uint64_t[]){c[0], c[1]}, 2, n,
                  prime_of(m));
    else
        mix_terms(to, from, c, terms, n, prime_of(m));
}

static uint64_t unit(const modulus_t *m)
{
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : 1;
}

const residue_kernel_t residue_avx2 = {addmul, dot_reversed, mix, unit};
