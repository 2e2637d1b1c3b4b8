#include "field/scalar.h"

#include "base/util.h"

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
