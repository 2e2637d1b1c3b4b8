/* Massey's algorithm over a finite field, resumable at any term.
 *
 * With S the series of the terms, n = length and L = degree:
 *   current    C, with C(0) = 1 and deg C <= L. Coefficients L .. n-1 of CS are zero.
 *   previous   B, which was C before L last rose. Coefficient n of x^shift B S is `miss`.
 * A term that C misses by d is mended by subtracting (d / miss) x^shift B. If 2L <= n that takes a
 * longer recurrence, of degree n + 1 - L, and the old C becomes B. Every path makes exactly these
 * steps, so batching never changes the answer.
 *
 * The degree needs less than the polynomials do, so steps may be taken and not yet applied to them.
 * `current`, `previous`, `shift` and `miss` are valid only after massey_settle. */
#ifndef ENGINE_SCALAR_MASSEY_H
#define ENGINE_SCALAR_MASSEY_H

#include "field/vec.h"

typedef struct {
    size_t length, degree;
    vec_t current, previous;
    size_t shift;
    vec_t miss;                  /* one element */
    vec_t jumps;                 /* one bit for each term: did the degree rise there? */
    struct unapplied *unapplied; /* or NULL */
} massey_t;

void massey_init(massey_t *state, const field_t *field);
void massey_clear(massey_t *state);
size_t massey_bytes(const massey_t *state);

/* Consumes terms[state->length ..]. On failure the state is valid for the terms that it reached.
 * In a ring of FIELD_LARGE it fails with INVALID_FIELD, and is void, if it must divide by a
 * non-unit. */
bool massey_advance(massey_t *state, const vec_t *terms, work_t *work);
bool massey_settle(massey_t *state, work_t *work);

#endif
