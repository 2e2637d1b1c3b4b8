/* The shortest recurrence modulo a composite m: one for each of its coprime parts, joined by the
 * Chinese remainder theorem.
 *
 * m is factored only as far as that is cheap. What is left is treated as a prime, and is split if a
 * divisor of zero turns up. That happens at the same term in any batching. */
#ifndef ENGINE_RING_RING_H
#define ENGINE_RING_RING_H

#include "engine/outcome/profile.h"

typedef struct {
    const field_t *ring;
    struct part **parts; /* none until they are first needed */
    size_t count;
    size_t length, degree;
} ring_t;

void ring_init(ring_t *state, const field_t *ring);
void ring_clear(ring_t *state);
size_t ring_bytes(const ring_t *state);

/* Failure keeps the progress made. */
bool ring_advance(ring_t *state, const vec_t *terms, work_t *work);
/* After that. The connection has a constant term of 1. */
bool ring_connection(vec_t *connection, ring_t *state, work_t *work);
void ring_profile(profile_t *profile, const ring_t *state);

#endif
