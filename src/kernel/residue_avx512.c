/* Residues on eight words at a time, with the 52-bit products of AVX-512 IFMA. */
#include "kernel/ifma_avx512.h"

/* sum + xw in [0, p), for sum < p. */
static inline __m512i add_product(__m512i sum, __m512i x, factor_t c, prime_t f)
{
    return halve_range(sum + multiply(x, c, f), f.p);
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS) {
        residue_portable.addmul(to, from, n, c, m);
        return;
    }
    const prime_t f = prime_of(m);
    const factor_t factor = factor_of(c, m);
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        put(to + i, add_product(get(to + i), get(from + i), factor, f));
    __mmask8 live = live_lanes(n - i);
    __m512i sum = add_product(_mm512_maskz_loadu_epi64(live, to + i),
                              _mm512_maskz_loadu_epi64(live, from + i), factor, f);
    _mm512_mask_storeu_epi64(to + i, live, sum);
}

static uint64_t dot_reversed(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        return residue_portable.dot_reversed(a, b, n, m);
    const size_t run = 2048; /* so many 52-bit halves add up to less than 2^63 */
    uint64_t total = 0;
    size_t i = 0;
    while (i + LANES <= n) {
        __m512i low = _mm512_setzero_si512(), high = low;
        for (size_t end = i + run; i < end && i + LANES <= n; i += LANES) {
            __m512i x = get(a + i), y = reversed(get(b + n - i - LANES));
            low += low_product(x, y);
            high += high_product(x, y);
        }
        wide_t sum = (wide_t)(uint64_t)_mm512_reduce_add_epi64(high) << IFMA_BITS;
        total = mod_wide(sum + (uint64_t)_mm512_reduce_add_epi64(low) + total, m);
    }
    return mod_add(total, residue_portable.dot_reversed(a + i, b, n - i, m), m->p);
}

#define MOST_HELD 4

/* `held` registers from place i on, the last with only its `live` lanes. Each product adds under
 * p/4 to the quotient. A `narrow` sum fits one word, and takes half the multiplications. */
static inline __attribute__((always_inline)) void
mix_registers(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms, size_t i,
              size_t held, __mmask8 live, bool narrow, prime_t f)
{
    __m512i low[MOST_HELD], high[MOST_HELD];
    for (size_t j = 0; j < held; j++)
        low[j] = high[j] = _mm512_setzero_si512();
    for (size_t t = 0; t < terms; t++) {
        for (size_t j = 0; j < held; j++) {
            const __m512i x =
                _mm512_maskz_loadu_epi64(j + 1 < held ? 0xFF : live, from[t] + i + j * LANES);
            if (narrow) {
                low[j] = _mm512_add_epi64(low[j], _mm512_mul_epu32(x, broadcast(c[t])));
                continue;
            }
            low[j] = _mm512_madd52lo_epu64(low[j], x, broadcast(c[t]));
            high[j] = _mm512_madd52hi_epu64(high[j], x, broadcast(c[t]));
        }
    }
#pragma GCC unroll 4
    for (size_t j = 0; j < held; j++) {
        __m512i sum = divide_by_radix(low[j], high[j], f);
        sum = _mm512_min_epu64(sum, sum + f.p);
        for (unsigned doublings = narrow ? 0 : bit_length((terms - 1) / 4); doublings-- > 0;)
            sum = halve_range(sum, _mm512_slli_epi64(f.p, doublings));
        _mm512_mask_storeu_epi64(to + i + j * LANES, j + 1 < held ? 0xFF : live, sum);
    }
}

/* A sum is a chain of dependent instructions, so several are made side by side. */
static inline __attribute__((always_inline)) void mix_terms(uint64_t *to,
                                                            const uint64_t *const *from,
                                                            const uint64_t *c, size_t terms,
                                                            size_t n, bool narrow, prime_t f)
{
    size_t i = 0;
    for (; n - i > (size_t)MOST_HELD * LANES; i += (size_t)MOST_HELD * LANES)
        mix_registers(to, from, c, terms, i, MOST_HELD, 0xFF, narrow, f);
#pragma GCC unroll 4
    for (size_t held = 1; held <= MOST_HELD; held++) {
        if (ceil_div(n - i, LANES) == held)
            mix_registers(to, from, c, terms, i, held, live_lanes(n - i - (held - 1) * LANES),
                          narrow, f);
    }
}

/* From 2^50 to 2^63 a residue is two digits of 52 bits, and a sum of products is three. */
typedef struct {
    __m512i digit[3];
} wide_sum_t;

static inline bool takes_two_digits(const modulus_t *m)
{
    return m->p >> VECTOR_PRIME_BITS != 0 && m->p >> 63 == 0;
}

/* Adds xy for a single digit x, at digit[0]. */
static inline void add_digit_product(__m512i *digit, __m512i x, uint64_t y)
{
    digit[0] = _mm512_madd52lo_epu64(digit[0], x, broadcast(y));
    digit[1] += _mm512_madd52lo_epu64(high_product(x, broadcast(y)), x, broadcast(y >> IFMA_BITS));
    digit[2] = _mm512_madd52hi_epu64(digit[2], x, broadcast(y >> IFMA_BITS));
}

static inline wide_sum_t divide_wide_by_radix(wide_sum_t sum, const modulus_t *m)
{
    add_digit_product(sum.digit, low_product(sum.digit[0], broadcast(-m->inverse)), m->p);
    return (wide_sum_t){{sum.digit[1] + _mm512_srli_epi64(sum.digit[0], IFMA_BITS), sum.digit[2],
                         _mm512_setzero_si512()}};
}

/* Two of Montgomery's steps bring a sum of up to 2^10 products below 2p. */
static inline void mix_two_digits(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                                  size_t terms, size_t n, modulus_t m)
{
    for (size_t i = 0; i < n; i += LANES) {
        const __mmask8 live = live_lanes(n - i);
        wide_sum_t sum = {{_mm512_setzero_si512(), _mm512_setzero_si512(), _mm512_setzero_si512()}};
        for (size_t t = 0; t < terms; t++) {
            const __m512i x = _mm512_maskz_loadu_epi64(live, from[t] + i),
                          top = _mm512_srli_epi64(x, IFMA_BITS);
            add_digit_product(sum.digit, x, c[t]);
            sum.digit[1] += low_product(top, broadcast(c[t]));
            sum.digit[2] += _mm512_madd52lo_epu64(high_product(top, broadcast(c[t])), top,
                                                  broadcast(c[t] >> IFMA_BITS));
        }
        sum = divide_wide_by_radix(divide_wide_by_radix(sum, &m), &m);
        _mm512_mask_storeu_epi64(
            to + i, live,
            halve_range(_mm512_add_epi64(sum.digit[0], _mm512_slli_epi64(sum.digit[1], IFMA_BITS)),
                        broadcast(m.p)));
    }
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    if (takes_two_digits(m) && terms == 3)
        mix_two_digits(to, (const uint64_t *[]){from[0], from[1], from[2]},
                       (uint64_t[]){c[0], c[1], c[2]}, 3, n, *m);
    else if (takes_two_digits(m))
        mix_two_digits(to, from, c, terms, n, *m);
    else if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else if (terms == 3)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2]},
                  (uint64_t[]){c[0], c[1], c[2]}, 3, n, false, prime_of(m));
    else
        mix_terms(to, from, c, terms, n, false, prime_of(m));
}

static void mix_reduced(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                        size_t n, const modulus_t *m)
{
    if (m->p >> 32 || (wide_t)(m->p * m->p) * terms >> 64)
        mix(to, from, c, terms, n, m);
    else if (terms == 3)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2]},
                  (uint64_t[]){c[0], c[1], c[2]}, 3, n, true, prime_of(m));
    else
        mix_terms(to, from, c, terms, n, true, prime_of(m));
}

static uint64_t unit(const modulus_t *m)
{
    const uint64_t radix = (uint64_t)1 << IFMA_BITS;
    if (takes_two_digits(m))
        return mod_mul(mod_mul(1, radix, m), radix, m);
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : mod_mul(1, radix, m);
}

const residue_kernel_t residue_avx512 = {addmul, dot_reversed, mix, mix_reduced, unit};
