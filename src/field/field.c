#include "field/field.h"

#include "base/util.h"

const field_t field_of_bits = {.kind = FIELD_BINARY, .degree = 1, .limbs = 1};
const field_t field_of_rationals = {.kind = FIELD_RATIONAL, .degree = 1, .limbs = 2};

size_t field_bytes(const field_t *field)
{
    size_t extension = field->fq ? 2 * KIB + 64 * (field->degree + field->limbs) : 0;
    if (field->kind == FIELD_EXTENSION && !field_computes_by_flint(field))
        extension += 16 * (size_t)field->degree * field->degree;
    return 32 + 40 * field->limbs + extension;
}

bool field_computes_by_flint(const field_t *field)
{
    return field->kind == FIELD_EXTENSION &&
           (field->degree > PLANAR_MAX_DEGREE || !fmpz_abs_fits_ui(field->characteristic));
}

double field_multiply_ns(const field_t *field)
{
    double limbs = (double)field->limbs;
    switch (field->kind) {
    case FIELD_BINARY:
        return 0.02;
    case FIELD_LARGE:
        return fmpz_popcnt(field->order) == 1 && limbs <= 2 ? limbs : 20 + 2 * limbs * limbs;
    case FIELD_WIDE_BINARY:
        return 3 * limbs * limbs;
    case FIELD_EXTENSION:
        return field_computes_by_flint(field)
                   ? 300 + 100.0 * field->degree + 10 * limbs * limbs
                   : 4.0 * field->degree + 0.2 * field->degree * field->degree;
    default:
        return 1;
    }
}

size_t field_elements_for_bits(const field_t *field, unsigned bits)
{
    size_t count = 1;
    fmpz_t power;
    fmpz_init_set(power, field->order);
    for (; field_is_finite(field) && fmpz_bits(power) <= bits; count++)
        fmpz_mul(power, power, field->order);
    fmpz_clear(power);
    return count;
}
