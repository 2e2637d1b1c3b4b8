#include "field/scalar.h"

#include "base/util.h"
#include "field/extension.h"
#include "field/large.h"

void scalar_multiply(uint64_t *out, const uint64_t *a, const uint64_t *b, const field_t *field)
{
    if (field->kind == FIELD_WORD) {
        *out = mod_mul(*a, *b, &field->word);
        return;
    }
    uint64_t product[FIELD_MAX_LIMBS];
    words_zero(product, field->limbs);
    field->arithmetic->addmul(product, a, 1, b, field);
    words_copy(out, product, field->limbs);
}

void scalar_power(uint64_t *out, const uint64_t *a, const fmpz_t exponent, const field_t *field)
{
    uint64_t power[FIELD_MAX_LIMBS];
    words_zero(power, field->limbs);
    power[0] = 1;
    for (ulong bit = fmpz_bits(exponent); bit-- > 0;) {
        scalar_multiply(power, power, power, field);
        if (fmpz_tstbit(exponent, bit))
            scalar_multiply(power, power, a, field);
    }
    words_copy(out, power, field->limbs);
}

void scalar_mix_unit(uint64_t *out, const field_t *field)
{
    uint64_t power[FIELD_MAX_LIMBS + 2];
    words_zero(power, field->limbs + 1);
    words_zero(out, field->limbs);
    power[field->limbs + 1] = *out = 1;
    if (field->kind == FIELD_WORD)
        *out = field->kernel->residue->unit(&field->word);
    else if (field->kind == FIELD_LARGE && fmpz_is_odd(field->order))
        large_reduce(out, power, field->limbs + 2, field);
}

void scalar_negate(uint64_t *out, const uint64_t *a, const field_t *field)
{
    if (field->kind == FIELD_WORD) {
        *out = mod_sub(0, *a, field->word.p);
    } else if (field->kind == FIELD_LARGE && !scalar_is_zero(a, field)) {
        mpn_sub_n(out, field->divisor.limbs, a, (mp_size_t)field->limbs);
    } else if (field->kind == FIELD_EXTENSION) {
        extension_negate(out, a, field);
    } else {
        words_copy(out, a, field->limbs);
    }
}

void scalar_invert(uint64_t *out, const uint64_t *a, const field_t *field)
{
    uint64_t negated[FIELD_MAX_LIMBS];
    field->arithmetic->negated_inverse(negated, a, field);
    scalar_negate(out, negated, field);
}

void scalars_scale(uint64_t *a, size_t n, const uint64_t *c, const field_t *field)
{
    uint64_t factor[FIELD_MAX_LIMBS];
    scalar_mix_unit(factor, field);
    scalar_multiply(factor, factor, c, field);
    field->arithmetic->mix(a, (const uint64_t *[]){a}, factor, 1, n, field);
}

void scalars_extend_down(uint64_t *a, size_t n, size_t width, uint64_t *c, const field_t *field)
{
    const size_t limbs = field->limbs;
    words_zero(a, (n - width) * limbs);
    for (size_t done = width; done < n; done *= 2) {
        const size_t count = size_min(done, n - done);
        field->arithmetic->addmul(a + (n - done - count) * limbs, a + (n - count) * limbs, count, c,
                                  field);
        scalar_multiply(c, c, c, field);
    }
}

void scalars_dot_reversed(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                          const field_t *field)
{
    const size_t limbs = field->limbs;
    if (field->kind == FIELD_WORD) {
        *out = field->kernel->residue->dot_reversed(a, b, n, &field->word);
    } else if (field->kind == FIELD_LARGE) {
        large_dot_reversed(out, a, b, n, field);
    } else {
        if (field_is_finite(field))
            words_zero(out, limbs);
        else
            fmpq_zero((fmpq *)out);
        for (size_t i = 0; i < n; i++)
            field->arithmetic->addmul(out, a + i * limbs, 1, b + (n - 1 - i) * limbs, field);
    }
}
