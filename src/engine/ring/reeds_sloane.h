/* The shortest recurrence modulo q^e, after Reeds and Sloane, resumable at any term.
 *
 * The length of a pair (a, b) with S a = b modulo x^n is max(deg a, 1 + deg b). Two lists are kept:
 *   currents   for each v, a shortest pair with a(0) = q^v;
 *   menders    for each v, a shortest pair with a(0) = 0 that misses the next term by q^v or less,
 *              in valuation.
 * A current that misses by q^v is mended with the mender for v, and a pair that misses becomes a
 * mender once it is multiplied by x. Each list leaves out the pairs that are no shorter than q
 * times the one before. That leaves a few in place of e, for all but contrived sequences.
 *
 * q is treated as a prime until a miss shows that it is none. */
#ifndef ENGINE_RING_REEDS_SLOANE_H
#define ENGINE_RING_REEDS_SLOANE_H

#include "engine/outcome/profile.h"
#include "poly/product.h"

typedef struct {
    struct pair *all; /* in order of valuation, and so of falling length */
    size_t count;
} pairs_t;

typedef struct {
    const field_t *ring;  /* Z/q^e, unpacked */
    fmpz_t base, divisor; /* q; and a proper divisor of it once one is met, or else 0 */
    size_t exponent;
    size_t length, degree;
    size_t fitted; /* terms since the last miss */
    pairs_t currents, menders;
    profile_t profile;
} reeds_sloane_t;

void reeds_sloane_init(reeds_sloane_t *state, const field_t *ring, const fmpz_t base,
                       size_t exponent);
void reeds_sloane_clear(reeds_sloane_t *state);
size_t reeds_sloane_bytes(const reeds_sloane_t *state);

/* Consumes terms[state->length ..], or stops when it sets state->divisor. On failure the state is
 * valid for the terms that it reached. */
bool reeds_sloane_advance(reeds_sloane_t *state, const vec_t *terms, work_t *work);
/* With a constant term of 1. */
const vec_t *reeds_sloane_connection(const reeds_sloane_t *state);

#endif
