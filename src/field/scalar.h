/* Arithmetic on single elements of a finite field other than GF(2). An output may be an input. */
#ifndef FIELD_SCALAR_H
#define FIELD_SCALAR_H

#include "field/vec.h"

void scalar_multiply(uint64_t *out, const uint64_t *a, const uint64_t *b, const field_t *field);
/* 1/a, or in FIELD_LARGE 0 if a is no unit. */
void scalar_invert(uint64_t *out, const uint64_t *a, const field_t *field);
/* Multiplies each of n elements by c. */
void scalars_scale(uint64_t *a, size_t n, const uint64_t *c, const field_t *field);
/* Given the last `width` of n elements, makes each other one c times the one `width` after it. It
 * overwrites c. */
void scalars_extend_down(uint64_t *a, size_t n, size_t width, uint64_t *c, const field_t *field);
void scalar_power(uint64_t *out, const uint64_t *a, const fmpz_t exponent, const field_t *field);

static inline bool scalar_is_zero(const uint64_t *a, const field_t *field)
{
    return a[0] == 0 && (field->limbs == 1 || mpn_zero_p(a, (mp_size_t)field->limbs));
}

/* sum += ab. Here the output is neither input. */
static inline void scalar_add_product(uint64_t *sum, const uint64_t *a, const uint64_t *b,
                                      const field_t *field)
{
    if (field->kind == FIELD_WORD)
        *sum = mod_add(*sum, mod_mul(*a, *b, &field->word), field->word.p);
    else
        field->arithmetic->addmul(sum, a, 1, b, field);
}

/* The coefficient that acts as 1 in a mix. */
void scalar_mix_unit(uint64_t *out, const field_t *field);
/* -a */
void scalar_negate(uint64_t *out, const uint64_t *a, const field_t *field);

/* The sum of a[i] b[n-1-i]. This one works over Q too, where `out` is an fmpq. */
void scalars_dot_reversed(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                          const field_t *field);

#endif
