/* Integers and rationals as text. */
#ifndef EXPRESSION_NUMERAL_H
#define EXPRESSION_NUMERAL_H

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include "base/buffer.h"
#include "base/work.h"

/* Reads an integer, 0x and hex digits, a decimal or a fraction, with an optional sign. */
bool numeral_read(fmpq_t value, const char *text, size_t size, work_t *work);

void integer_write(buffer_t *out, const fmpz_t n);
/* Reads `size` digits of a base, all valid. */
void integer_read(fmpz_t out, const char *digits, size_t size, int base);

/* Replaces a rational by its residue; false if the denominator has no inverse. */
bool rational_reduce(fmpq_t value, const fmpz_t modulus);

#endif
