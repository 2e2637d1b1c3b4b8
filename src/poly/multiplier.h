/* What a product is, and what a run of products shares. */
#ifndef POLY_MULTIPLIER_H
#define POLY_MULTIPLIER_H

#include "base/parallel.h"
#include "field/vec.h"
#include "kernel/additive.h"

#define PRODUCT_MAX_INNER 1024

/* The transforms of a matrix, which one product may leave for a later one. Zeroed is none. */
typedef struct {
    uint64_t *words;     /* the owner frees them */
    size_t size, primes; /* of each, and how many moduli there are */
    size_t bytes;        /* for the owner to reserve */
} transforms_t;

/* out = coefficients from .. from+count-1 of a x, trimmed. The matrices are stored by rows, and are
 * 1 x 1 over Q. `out` is neither of the others. It is fastest when `a` holds the shorter
 * polynomials. */
typedef struct {
    vec_t *out;
    const vec_t *a, *x;
    size_t rows, inner, columns;
    size_t from, count;
    transforms_t *keep_a;       /* optional */
    const transforms_t *kept_x; /* optional: as kept when all of x was an `a` */
} product_t;

/* Tables and scratch that a run of products shares. One thread uses it at a time. */
typedef struct multiplier {
    const field_t *field;
    work_t *work;
    struct crt *crt;
    additive_t additive;
    crew_t crew;
    struct multiplier *of_workers; /* or NULL */
    uint64_t *scratch;
    size_t scratch_words;
} multiplier_t;

void multiplier_init(multiplier_t *m, const field_t *field, work_t *work);
void multiplier_clear(multiplier_t *m);

/* After the first, each thread of its crew may ask for a multiplier of its own. */
void multiplier_expect_workers(multiplier_t *m);
multiplier_t *multiplier_of_worker(multiplier_t *m, size_t worker, work_t *work);
void multiplier_forget_workers(multiplier_t *m);

/* Aligned and uninitialised, valid until the next call; NULL if the memory is refused. */
uint64_t *multiplier_scratch(multiplier_t *m, size_t words);

#endif
