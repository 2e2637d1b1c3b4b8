/* What product_compute asks of each kind of field. */
#ifndef POLY_BACKEND_H
#define POLY_BACKEND_H

#include "poly/multiplier.h"

/* A product cut down to what matters. Its outputs are empty, and are to get `count` coefficients.
 */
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

/* About how long its transforms are, in a finite field. */
double product_entry_words(product_t product);

/* Makes each output `count` zeros. */
void zero_outputs(const shape_t *s);

/* Room for `words` of each entry of `a`, if the caller would keep their transforms; or NULL. */
uint64_t *keep_transforms(const shape_t *s, size_t size, size_t primes, size_t words);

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

/* A small product makes each sum just before it is transformed back, while it is in the cache. A
 * large one makes them all together, a patch at a time. */
static inline bool sums_by_entry(const shape_t *s)
{
    return s->of.inner <= 2 || s->out_entries <= 2;
}

static inline pointwise_t pointwise_entry(pointwise_t p, size_t entry)
{
    const tile_t tile = tile_at(&p, entry / p.columns, entry % p.columns, 0);
    return (pointwise_t){tile.out, tile.a,      tile.x,   1,        p.inner,
                         1,        p.x_columns, p.stride, p.points, p.adds};
}

/* A patch is a few points of a band of rows. It is short work even in the widest matrices. */
size_t pointwise_patches(const pointwise_t *whole);
pointwise_t pointwise_patch(pointwise_t whole, size_t i);

#endif
