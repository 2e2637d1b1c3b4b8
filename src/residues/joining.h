/* A vector over Q from its images modulo primes, a few of which may be wrong.
 *
 * It is tried after every new prime, and mostly fails. So the entry that failed last is kept up to
 * date as a witness, and the others are not touched until that one can be lifted. */
#ifndef RESIDUES_JOINING_H
#define RESIDUES_JOINING_H

#include "field/vec.h"

typedef struct {
    const vec_t *values; /* in a prime field of one word; zero beyond its end */
    bool *witnessed;     /* whether the witness has taken it in */
} portion_t;

/* Zeroed has taken in nothing. */
typedef struct {
    size_t index, count;
    fmpz_t residue, modulus;
} witness_t;

void witness_clear(witness_t *witness);

/* Sets the empty `out` to `length` entries, or leaves it empty if the primes are too few. What a
 * portion holds may not change while it is `witnessed`. `fits_all` is set unless the lift has had
 * to pass over some prime. */
bool portions_join(vec_t *out, bool *fits_all, const portion_t *portions, size_t count,
                   size_t length, witness_t *witness, work_t *work);
/* Whether `image` is the image of `lifted`, as far as that goes. */
bool is_image_of(bool *is, const vec_t *image, const vec_t *lifted, work_t *work);
/* The most that any entry needs of the modulus. */
double lifted_bits(const vec_t *lifted);

#endif
