/* The arithmetic of FIELD_WIDE_BINARY and FIELD_EXTENSION.
 *
 * An element of the latter is worked on as its digits. A run of elements then becomes planes: plane
 * d holds digit d of each, as elements of the prime field, so that vector kernels apply. */
#ifndef FIELD_EXTENSION_H
#define FIELD_EXTENSION_H

#include "field/flint_fq.h"

typedef struct digits {
    field_t prime;
    vec_t minus_modulus; /* x^degree as a combination of the lower powers */
    uint64_t reciprocal; /* 2^64 / p, for a p that fits a word */
    /* Up to PLANAR_MAX_DEGREE: digit d of x^j for j < 2 degree - 1, row by row, times the square of
     * the unit of the prime field's mix. */
    uint64_t *powers;
    radix_t radix; /* if the order is below 2^31, and else zeroed */
} digits_t;

/* Sets the kind and the arithmetic. The prime field is then the field's to clear. */
void extension_open(field_t *field, const fmpz_mod_poly_t modulus, const field_t *prime);
/* Returns the prime field, for the caller to clear, or a zeroed one. */
field_t extension_close(field_t *field);

/* Digit d of element i is the element of the prime field at d * plane_step + i * step. */
typedef struct {
    uint64_t *words;
    size_t plane_step, step;
} planes_t;

void extension_spread(planes_t out, const uint64_t *elements, size_t n, const field_t *field);
/* From 2 degree - 1 planes with a step of 1, which are overwritten. */
void extension_reduce(uint64_t *elements, planes_t product, size_t n, const field_t *field);

void extension_negate(uint64_t *out, const uint64_t *a, const field_t *field);

#endif
