/* A run of a solver's steps on more than one thread.
 *
 * Steps make a polynomial matrix from a residual, and that matrix carries the residual past them.
 * Halving does one thing at a time, and its middling products are too short to share. Here the
 * steps go in a few legs. This thread carries only what its next leg reads. Meanwhile others carry
 * the rest, and multiply the matrices together. That is more work, and less waiting. */
#ifndef POLY_RELAY_H
#define POLY_RELAY_H

#include "poly/multiplier.h"

typedef struct {
    bool (*take)(vec_t *matrix, const vec_t *residual, size_t count, void *walk);
    void *walk;
    size_t side, width; /* the matrix is side x side, and the residual side x width */
    bool on_right;      /* or the residual is width x side, and matrices multiply it on the right */
    size_t leaf;        /* the steps of the base case */
} relay_t;

/* Whether so many steps are a few legs, and a thread is free. Never within a leg. */
bool relay_pays(relay_t relay, size_t count, multiplier_t *m);
/* Gives what `take` would give for them all. */
bool relay_run(vec_t *matrix, const vec_t *residual, size_t count, relay_t relay, multiplier_t *m);

#endif
