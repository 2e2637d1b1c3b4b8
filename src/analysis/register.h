/* A recurrence over GF(2) as the shift registers that people paste into programs. */
#ifndef ANALYSIS_REGISTER_H
#define ANALYSIS_REGISTER_H

#include "base/buffer.h"
#include "poly/poly.h"

/* Each is a number, with its lowest bit first. P has degree L, and a(0) is the first term. */
typedef struct {
    vec_t seed;        /* a(0) .. a(L-1) */
    vec_t feedback;    /* P without x^L */
    vec_t mask, state; /* for: out = state & 1; state >>= 1; if (out) state ^= mask */
    buffer_t name;     /* empty unless it is a standard one */
} shift_register_t;

/* Fails with INTERNAL_ERROR unless running it gives the terms. Clear it in any case. */
bool register_find(shift_register_t *r, const vec_t *p, const vec_t *terms, multiplier_t *m);
void register_clear(shift_register_t *r);

#endif
