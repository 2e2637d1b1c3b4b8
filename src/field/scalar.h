/* Arithmetic on single elements of a finite field other than GF(2). An output may be an input. */
#ifndef FIELD_SCALAR_H
#define FIELD_SCALAR_H

#include "field/field.h"

void scalar_multiply(uint64_t *out, const uint64_t *a, const uint64_t *b, const field_t *field);
void scalar_power(uint64_t *out, const uint64_t *a, const fmpz_t exponent, const field_t *field);

static inline bool scalar_is_zero(const uint64_t *a, const field_t *field)
{
    return a[0] == 0 && (field->limbs == 1 || mpn_zero_p(a, (mp_size_t)field->limbs));
}

#endif
