/* A fraction from its residue, though that is wrong modulo some factors of the modulus.
 *
 * If x is a/b but for a factor E, then x bE = aE modulo all of it (Böhm, Decker, Fieker and
 * Pfister). Such a small pair shows as a large quotient in Euclid's algorithm (Monagan). */
#ifndef RESIDUES_FRACTION_H
#define RESIDUES_FRACTION_H

#include "field/field.h"

/* False unless the pair is plainly smaller than chance would make it. `likely` is a multiple of the
 * denominator that is worth trying first. */
bool fraction_find(fmpq_t out, const fmpz_t residue, const fmpz_t modulus, const fmpz_t likely);
/* About what a failure costs. */
double fraction_ns(const fmpz_t modulus);
/* The bits of modulus that fix it, with its sign. */
double fraction_bits(const fmpq_t value);

#endif
