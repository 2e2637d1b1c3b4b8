/* Cyclic convolution modulo a prime p < 2^50, at power-of-two sizes that divide p - 1. */
#ifndef KERNEL_NTT_H
#define KERNEL_NTT_H

#include "kernel/kernel.h"

/* Spare words that a transform's array needs on each side. */
#define NTT_PAD 8

typedef struct {
    const ntt_kernel_t *kernel;
    twiddles_t twiddles;
    size_t size;   /* the largest transform that the twiddles serve */
    bool borrowed; /* the twiddles are another's */
} ntt_t;

void ntt_init(ntt_t *ntt, const ntt_kernel_t *kernel, uint64_t p);
/* Uses the twiddles of `owner`, which never changes, for as long as they are enough. */
void ntt_borrow(ntt_t *ntt, const ntt_t *owner);
void ntt_clear(ntt_t *ntt);

/* Extends the twiddles to transforms of `size`, at 8 bytes a point. size >= NTT_TAIL. */
void ntt_prepare(ntt_t *ntt, size_t size);

/* Transforms n words, as the kernel's `load` takes them, followed by zeros. */
void ntt_forward(const ntt_t *ntt, uint64_t *x, size_t size, const uint64_t *from, size_t n);

/* For a sum of pointwise products. */
void ntt_backward(const ntt_t *ntt, uint64_t *x, size_t size);
/* After that, writes `scale` times the coefficients from .. from+count-1 of the convolution, in
 * [0, p). It may write NTT_PAD words too many. */
void ntt_read(const ntt_t *ntt, uint64_t *to, size_t from, size_t count, uint64_t scale,
              const uint64_t *x, size_t size);

#endif
