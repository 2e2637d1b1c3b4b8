/* GF(2^k) for any k, by Barrett's reduction. The file that includes this first defines
 * word_product(a, b), the carry-less product of two words, as a pair_of_words_t. */
#ifndef KERNEL_CARRYLESS_WIDE_H
#define KERNEL_CARRYLESS_WIDE_H

/* sum ^= ab, each of `limbs` words. */
static inline void wide_addmul(uint64_t *sum, const uint64_t *a, const uint64_t *b, size_t limbs)
{
    for (size_t i = 0; i < limbs; i++) {
        for (size_t j = 0; j < limbs; j++) {
            pair_of_words_t both = word_product(a[i], b[j]);
            sum[i + j] ^= both[0];
            sum[i + j + 1] ^= both[1];
        }
    }
}

static inline __attribute__((always_inline)) void
wide_remainder(uint64_t *out, const uint64_t *product, const wide_modulus_t *m, size_t limbs)
{
    uint64_t x[2 * WIDE_MAX_LIMBS], quotient[2 * WIDE_MAX_LIMBS];
    for (size_t i = 0; i < 2 * limbs; i++) {
        x[i] = product[i] << m->shift | (i ? product[i - 1] >> 1 >> (63 - m->shift) : 0);
        quotient[i] = x[i];
    }
    wide_addmul(quotient, x + limbs, m->reciprocal, limbs);
    wide_addmul(x, quotient + limbs, m->polynomial, limbs);
    for (size_t i = 0; i < limbs; i++)
        out[i] = x[i] >> m->shift | (i + 1 < limbs ? x[i + 1] << 1 << (63 - m->shift) : 0);
}

static inline __attribute__((always_inline)) void
wide_mix_limbs(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms, size_t n,
               const wide_modulus_t *m, size_t limbs)
{
    for (size_t i = 0; i < n * limbs; i += limbs) {
        uint64_t sum[2 * WIDE_MAX_LIMBS];
        for (size_t j = 0; j < 2 * limbs; j++)
            sum[j] = 0;
        for (size_t t = 0; t < terms; t++)
            wide_addmul(sum, from[t] + i, c + t * limbs, limbs);
        wide_remainder(to + i, sum, m, limbs);
    }
}

/* One and two limbs are spelt out, to be unrolled. */
static void wide_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                     size_t n, const wide_modulus_t *m)
{
    if (m->limbs == 1)
        wide_mix_limbs(to, from, c, terms, n, m, 1);
    else if (m->limbs == 2)
        wide_mix_limbs(to, from, c, terms, n, m, 2);
    else
        wide_mix_limbs(to, from, c, terms, n, m, m->limbs);
}

static void wide_reduce(uint64_t *to, const uint64_t *products, size_t n, const wide_modulus_t *m)
{
    for (; n--; to += m->limbs, products += 2 * m->limbs) {
        if (m->limbs == 1)
            wide_remainder(to, products, m, 1);
        else if (m->limbs == 2)
            wide_remainder(to, products, m, 2);
        else
            wide_remainder(to, products, m, m->limbs);
    }
}

#endif
