/* With b[0] = 1 and b[i]^2 + b[i] = b[i-1], the polynomial s_k that vanishes on the span of
 * b[0..k) has coefficients in GF(2), and s_k = x^(2^k) + x when k is a power of two. So the change
 * to the basis of products of the s_k takes only XORs, and block j of every layer has the same
 * twiddle: the sum of b[i+1] over the bits i of j. */
#include "kernel/additive.h"

#include <pthread.h>

#include "base/util.h"

#define CACHED_BLOCK 2048 /* words that fit the first-level cache */
#define LEAST_SIZE 16

static uint64_t cantor_basis[64];

static uint64_t square(uint64_t a)
{
    uint64_t sum = 0;
    carryless_portable.pointwise(&(pointwise_t){
        .out = &sum, .a = &a, .x = &a, .rows = 1, .inner = 1, .columns = 1, .points = 1});
    return sum;
}

/* a -> a^2 + a is nilpotent of index 64. So the basis is the orbit of any element that takes all
 * 63 steps to reach 1; some power of x does. */
static void find_cantor_basis(void)
{
    for (uint64_t start = (uint64_t)1 << 63; cantor_basis[0] != 1; start >>= 1) {
        cantor_basis[63] = start;
        for (size_t i = 63; i > 0; i--)
            cantor_basis[i - 1] = square(cantor_basis[i]) ^ cantor_basis[i];
    }
}

void additive_init(additive_t *transform, const kernel_t *kernel)
{
    *transform = (additive_t){.kernel = kernel};
}

void additive_clear(additive_t *transform)
{
    free(transform->twiddles);
}

void additive_prepare(additive_t *transform, size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (size <= transform->size)
        return;
    pthread_once(&once, find_cantor_basis);
    uint64_t *w = transform->twiddles = mem_resize(transform->twiddles, size / 2, sizeof *w);
    w[0] = 0;
    for (size_t j = 1; j < size / 2; j++)
        w[j] = w[j & (j - 1)] ^ cantor_basis[__builtin_ctzll(j) + 1];
    transform->size = size;
}

static void butterflies(const additive_t *t, uint64_t *x, size_t size, size_t node, bool forward)
{
    if (size <= CACHED_BLOCK) {
        for (size_t step = 1; step < size; step *= 2) {
            size_t blocks = forward ? step : size / 2 / step;
            t->kernel->carryless->layer(x, size, size / 2 / blocks, t->twiddles + node * blocks,
                                        forward);
        }
        return;
    }
    if (forward)
        t->kernel->carryless->layer(x, size, size / 2, t->twiddles + node, true);
    butterflies(t, x, size / 2, 2 * node, forward);
    butterflies(t, x + size / 2, size / 2, 2 * node + 1, forward);
    if (!forward)
        t->kernel->carryless->layer(x, size, size / 2, t->twiddles + node, false);
}

/* Layers over a zero upper half only copy the lower one, so they are skipped. */
void additive_forward(const additive_t *transform, uint64_t *x, size_t size, size_t used)
{
    unsigned bits = bit_length(size_max(used, LEAST_SIZE) - 1);
    size_t block = (size_t)1 << bits;
    words_zero(x + used, block - used);
    transform->kernel->bitwise->change_basis(x, bits, true);
    for (size_t node = size / block; node-- > 0;) {
        if (node > 0)
            words_copy(x + node * block, x, block);
        butterflies(transform, x + node * block, block, node, true);
    }
}

void additive_backward(const additive_t *transform, uint64_t *x, size_t size)
{
    butterflies(transform, x, size, 0, false);
    transform->kernel->bitwise->change_basis(x, bit_length(size) - 1, false);
}
