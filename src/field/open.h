/* Opening a field by its name, and closing it. */
#ifndef FIELD_OPEN_H
#define FIELD_OPEN_H

#include "field/field.h"

/* Reads a field as clients name it. A NULL name is Q; a NULL modulus is Conway's.
 * Call field_clear whether or not it succeeds. */
bool field_open(field_t *field, const char *name, const char *modulus, const kernel_t *kernel,
                work_t *work);
/* The same for the canonical name and modulus of a field that was opened before. */
bool field_reopen(field_t *field, const char *name, const char *modulus, const kernel_t *kernel,
                  work_t *work);
/* GF(p), with its name. Refuses a p that is not prime. */
bool field_open_prime(field_t *field, uint64_t p, const kernel_t *kernel, work_t *work);
/* The integers modulo any m from 2, with no name. */
void field_init_residues(field_t *field, const fmpz_t m, const kernel_t *kernel);
/* GF(2) with a word for each element, for code that cannot work on packed bits. */
void field_init_unpacked_bits(field_t *field, const kernel_t *kernel);
/* GF(2^32), with no name and no view of FLINT's. */
void field_init_binary_word(field_t *field, const kernel_t *kernel);
/* GF(p) for a random prime of 50 bits, or else for the first prime after `after`. */
void field_init_fresh_prime(field_t *field, uint64_t after, const kernel_t *kernel);
/* GF(p) for an odd prime p, with no name. */
void field_init_word(field_t *field, uint64_t p, const kernel_t *kernel);
/* Whether an extension has Conway's modulus, and nobody is known to have asked for that. */
bool field_assumes_conway(const field_t *field);
void field_clear(field_t *field);

#endif
