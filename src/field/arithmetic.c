#include "field/arithmetic.h"

#include <flint/ulong_extras.h>

#include "base/util.h"

static void rational_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                            const field_t *field)
{
    (void)field;
    for (size_t i = 0; i < n; i++)
        fmpq_addmul((fmpq *)to + i, (const fmpq *)from + i, (const fmpq *)c);
}

static void rational_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    (void)field;
    fmpq_inv((fmpq *)out, (const fmpq *)a);
    fmpq_neg((fmpq *)out, (fmpq *)out);
}

const arithmetic_t arithmetic_rational = {rational_addmul, rational_negated_inverse, NULL};

void mix_by_addmul(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                   size_t n, const field_t *field)
{
    uint64_t sum[8 * FIELD_MAX_LIMBS];
    const size_t limbs = field->limbs, step = COUNT_OF(sum) / limbs;
    for (size_t done = 0; done < n; done += step) {
        size_t count = size_min(step, n - done);
        words_zero(sum, count * limbs);
        for (size_t t = 0; t < terms; t++)
            field->arithmetic->addmul(sum, from[t] + done * limbs, count, c + t * limbs, field);
        words_copy(to + done * limbs, sum, count * limbs);
    }
}

static void word_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                        const field_t *field)
{
    if (n == 1)
        *to = mod_add(*to, mod_mul(*c, *from, &field->word), field->word.p);
    else
        field->kernel->residue->addmul(to, from, n, *c, &field->word);
}

/* Euclid's algorithm with the signs of its cofactors alternating. FLINT's avoids dividing by
 * branches that cannot be predicted, which takes longer than a modern CPU's division. */
static void word_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    const uint64_t p = field->word.p;
    uint64_t u = p, v = *a, minus = 0, plus = 1; /* u = -minus a and v = plus a, modulo p */
    while (v > 1) {
        minus += u / v * plus;
        u %= v;
        if (u == 1) {
            *out = minus;
            return;
        }
        plus += v / u * minus;
        v %= u;
    }
    *out = p - plus;
}

static void word_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                     size_t n, const field_t *field)
{
    field->kernel->residue->mix_reduced(to, from, c, terms, n, &field->word);
}

const arithmetic_t arithmetic_word = {word_addmul, word_negated_inverse, word_mix};

static void binary_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                          const field_t *field)
{
    field->kernel->carryless->addmul(to, from, n, *c, &field->binary);
}

/* Euclid's algorithm, keeping u = g a and v = h a modulo the field's polynomial. */
static void binary_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    uint64_t u = *a, v = field->binary.polynomial, g = 1, h = 0;
    while (u != 1) {
        if (u < v) {
            word_swap(&u, &v);
            word_swap(&g, &h);
        }
        unsigned shift = bit_length(u) - bit_length(v);
        u ^= v << shift;
        g ^= h << shift;
    }
    *out = g;
}

const arithmetic_t arithmetic_binary_extension = {binary_addmul, binary_negated_inverse,
                                                  mix_by_addmul};
