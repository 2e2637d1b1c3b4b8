/* What product_compute asks of each kind of field. */
#ifndef POLY_BACKEND_H
#define POLY_BACKEND_H

#include "poly/multiplier.h"

/* A product cut down to what matters. Its outputs are `count` zeros, to be filled. */
typedef struct {
    product_t of;
    size_t a_length, x_length; /* of the longest entries, no more than from + count */
    size_t x_from;             /* no coefficient of x below this reaches the window */
    size_t a_entries, x_entries, out_entries;
} shape_t;

typedef bool backend_fn(multiplier_t *m, const shape_t *s);
backend_fn product_prime, product_binary, product_binary_extension, product_extension,
    product_rational;

/* Runs a product on a chosen backend. */
bool product_with(backend_fn *backend, multiplier_t *m, product_t product);

/* By the field's own addmul, in quadratic time. */
backend_fn product_schoolbook;
double schoolbook_ns(const field_t *field, const shape_t *s);

/* The entries that meet in term `t` of output entry `out`. */
static inline size_t a_index(const shape_t *s, size_t out, size_t t)
{
    return out / s->of.columns * s->of.inner + t;
}

static inline size_t x_index(const shape_t *s, size_t out, size_t t)
{
    return t * s->of.columns + out % s->of.columns;
}

#endif
