/* The arithmetic of each kind of field; field_open picks one. */
#ifndef FIELD_ARITHMETIC_H
#define FIELD_ARITHMETIC_H

#include "field/field.h"

extern const arithmetic_t arithmetic_rational, arithmetic_word, arithmetic_large,
    arithmetic_wrapping, arithmetic_binary_extension, arithmetic_extension;

/* In FIELD_LARGE, the element that is congruent to a number of up to twice as many limbs. */
void large_reduce(uint64_t *out, const uint64_t *number, size_t size, const field_t *field);

#endif
