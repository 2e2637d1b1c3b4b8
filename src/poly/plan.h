/* How a product is cut up for cyclic convolutions.
 *
 * A window needs less than the full product, since what wraps around may land outside it. A long
 * window is cut into blocks and a long `a` into pieces, so the transform can always be sized to the
 * shorter side. That also leaves no cliff past a power of two or the prime's own roots of unity. */
#ifndef POLY_PLAN_H
#define POLY_PLAN_H

#include "base/util.h"
#include "poly/backend.h"
#include "poly/crt.h"

typedef struct {
    size_t size;   /* of the transform */
    size_t piece;  /* coefficients of `a` taken at once */
    size_t block;  /* outputs made at once */
    size_t lead;   /* coefficients of x loaded before a block's first */
    size_t primes; /* 0 for the field's own */
    double ns;
} plan_t;

plan_t plan_product(const crt_t *crt, const shape_t *s);

/* Fitted to the vector kernels; only the ratios matter. */
static inline double transform_ns(size_t size, const field_t *field)
{
    return 40 + (double)size * (0.06 * bit_length(size) + 0.15 * (double)field->limbs);
}

static inline double pointwise_ns(size_t size, const shape_t *s)
{
    return (double)s->out_entries * (double)size * (0.1 + 0.06 * (double)s->of.inner);
}

#endif
