/* Integers and rationals as text. */
#ifndef EXPRESSION_NUMERAL_H
#define EXPRESSION_NUMERAL_H

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include "base/buffer.h"
#include "base/util.h"
#include "base/work.h"

/* Reads an integer, 0x or 0b and its digits, a decimal or a fraction, with an optional sign.
 * Exponent notation is INEXACT_TERM unless its digits show that nothing was rounded away. */
bool numeral_read(fmpq_t value, const char *text, size_t size, work_t *work);

void integer_write(buffer_t *out, const fmpz_t n);
/* Reads `size` digits of a base, all valid. */
void integer_read(fmpz_t out, const char *digits, size_t size, int base);

/* Replaces a rational by its residue; false if the denominator has no inverse. */
bool rational_reduce(fmpq_t value, const fmpz_t modulus);

/* Plain digits that fit a word: nearly every term. */
static inline bool numeral_read_word(uint64_t *out, const char *text, size_t size)
{
    if (size == 0 || size > 20)
        return false;
    uint64_t value = 0;
    bool digits = is_digit(text[size - 1]);
    for (size_t i = 0; i + 1 < size; i++) {
        digits &= is_digit(text[i]);
        value = 10 * value + (uint64_t)(text[i] - '0');
    }
    return digits && !__builtin_mul_overflow(value, 10, &value) &&
           !__builtin_add_overflow(value, text[size - 1] - '0', out);
}

#endif
