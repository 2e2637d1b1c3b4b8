#include "field/arithmetic.h"

#include <flint/ulong_extras.h>

#include "base/util.h"
#include "field/flint_fq.h"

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

const arithmetic_t arithmetic_rational = {rational_addmul, rational_negated_inverse};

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

const arithmetic_t arithmetic_word = {word_addmul, word_negated_inverse};

/* A divisor of 2^(64 limbs) is one limb longer than an element, and leaves the low limbs. */
void large_reduce(uint64_t *out, const uint64_t *number, size_t size, const field_t *field)
{
    uint64_t quotient[2 * FIELD_MAX_LIMBS];
    if (field->divisor.size > field->limbs)
        words_copy(out, number, field->limbs);
    else
        mpn_tdiv_qr(quotient, out, 0, number, (mp_size_t)size, field->divisor.limbs,
                    (mp_size_t)field->limbs);
}

static void large_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                         const field_t *field)
{
    const mp_size_t limbs = (mp_size_t)field->limbs;
    uint64_t full[2 * FIELD_MAX_LIMBS];
    for (; n--; to += limbs, from += limbs) {
        mpn_mul_n(full, from, c, limbs);
        mpn_add(full, full, 2 * limbs, to, limbs);
        large_reduce(to, full, 2 * field->limbs, field);
    }
}

static void large_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    fmpz_t value;
    fmpz_init(value);
    fmpz_set_ui_array(value, a, (slong)field->limbs);
    if (fmpz_invmod(value, value, field->characteristic))
        fmpz_sub(value, field->characteristic, value);
    else
        fmpz_zero(value);
    fmpz_get_ui_array(out, (slong)field->limbs, value);
    fmpz_clear(value);
}

const arithmetic_t arithmetic_large = {large_addmul, large_negated_inverse};

/* Modulo a power of two that is at most 2^64. */
static void wrapping_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                            const field_t *field)
{
    field->kernel->wrapping->addmul(to, from, n, *c, field->divisor.limbs[0] - 1);
}

const arithmetic_t arithmetic_wrapping = {wrapping_addmul, large_negated_inverse};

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

const arithmetic_t arithmetic_binary_extension = {binary_addmul, binary_negated_inverse};

static void extension_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                             const field_t *field)
{
    const fq_default_ctx_struct *ctx = field->fq->ctx;
    fq_default_t factor, term, sum;
    fq_default_init(factor, ctx);
    fq_default_init(term, ctx);
    fq_default_init(sum, ctx);
    flint_fq_export(factor, c, field);
    for (; n--; to += field->limbs, from += field->limbs) {
        flint_fq_export(term, from, field);
        flint_fq_export(sum, to, field);
        fq_default_mul(term, term, factor, ctx);
        fq_default_add(sum, sum, term, ctx);
        flint_fq_import(to, sum, field);
    }
    fq_default_clear(factor, ctx);
    fq_default_clear(term, ctx);
    fq_default_clear(sum, ctx);
}

static void extension_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    const fq_default_ctx_struct *ctx = field->fq->ctx;
    fq_default_t value;
    fq_default_init(value, ctx);
    flint_fq_export(value, a, field);
    fq_default_inv(value, value, ctx);
    fq_default_neg(value, value, ctx);
    flint_fq_import(out, value, field);
    fq_default_clear(value, ctx);
}

const arithmetic_t arithmetic_extension = {extension_addmul, extension_negated_inverse};
