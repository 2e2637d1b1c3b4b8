/* The arithmetic of each kind of field; field_open picks one. */
#ifndef FIELD_ARITHMETIC_H
#define FIELD_ARITHMETIC_H

#include "field/field.h"

extern const arithmetic_t arithmetic_rational, arithmetic_word, arithmetic_large,
    arithmetic_binary_extension, arithmetic_extension;

/* The `limbs` words of a large prime. */
static inline const uint64_t *field_prime_limbs(const field_t *field)
{
    return COEFF_TO_PTR(*field->characteristic)->_mp_d;
}

#endif
