/* The additive transform of Lin, Chung and Han over GF(2^64), on a Cantor basis. It evaluates a
 * polynomial of `size` coefficients at `size` points, for a power of two of at least 16. */
#ifndef KERNEL_ADDITIVE_H
#define KERNEL_ADDITIVE_H

#include "kernel/kernel.h"

typedef struct {
    const kernel_t *kernel;
    uint64_t *twiddles;
    size_t size; /* the largest transform that the twiddles serve */
} additive_t;

void additive_init(additive_t *transform, const kernel_t *kernel);
void additive_clear(additive_t *transform);

/* Extends the twiddles to transforms of `size`, at 4 bytes a point. */
void additive_prepare(additive_t *transform, size_t size);

/* Coefficients to values. Those from `used` on are taken as zero. The values at a smaller size
 * are the first of those at a larger one. */
void additive_forward(const additive_t *transform, uint64_t *x, size_t size, size_t used);
void additive_backward(const additive_t *transform, uint64_t *x, size_t size);

#endif
