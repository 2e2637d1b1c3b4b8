/* The shortest recurrence over Q: guessed modulo primes, then proved.
 *
 * Whatever the primes, if an image has degree L after 2L - 1 terms or more, then the L x L Hankel
 * matrix is nonsingular, modulo the prime and so over Q. So with N terms and an image of degree L:
 *   N = 2L - 1 or 2L   the degree is L, and nothing need be lifted;
 *   N > 2L             it is L if the lifted polynomial fits every term;
 *   N < 2L - 1         it is L if the polynomial before the last rise, lifted, fits up to that
 *                      rise and no further, which forces the same rise over Q. */
#ifndef ENGINE_RATIONAL_RATIONAL_H
#define ENGINE_RATIONAL_RATIONAL_H

#include "engine/rational/images.h"

typedef struct {
    size_t length, degree; /* proved */
    vec_t connection;      /* proved to fit `length` terms, or empty while it is not known */
    images_t images;
    struct search *search; /* one that was cut short, or NULL */
} rational_t;

void rational_init(rational_t *state, const field_t *field);
void rational_clear(rational_t *state);
size_t rational_bytes(const rational_t *state);

/* Proves the degree for all the terms. Failure keeps the progress made. */
bool rational_advance(rational_t *state, const vec_t *terms, work_t *work);
/* After that, finds and proves state->connection. */
bool rational_connect(rational_t *state, const vec_t *terms, work_t *work);
/* After that, the terms at which the degree rose. Unproved: two independent primes agree on it. */
bool rational_jumps(vec_t *jumps, const rational_t *state, const vec_t *terms, work_t *work);

#endif
