/* The arithmetic of Q and of the fields whose products fit two words. */
#ifndef FIELD_ARITHMETIC_H
#define FIELD_ARITHMETIC_H

#include "field/field.h"

extern const arithmetic_t arithmetic_rational, arithmetic_word, arithmetic_binary_extension;

/* A mix, with a unit of 1, for fields that have none better. */
void mix_by_addmul(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                   size_t n, const field_t *field);

#endif
