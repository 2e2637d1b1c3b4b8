#include "kernel/ntt.h"

#include "base/util.h"

/* Blocks up to this size fit the first-level cache with their twiddles, and go layer by layer. */
#define CACHED_BLOCK 1024

void ntt_init(ntt_t *ntt, const ntt_kernel_t *kernel, uint64_t p)
{
    *ntt = (ntt_t){.kernel = kernel, .twiddles.modulus = modulus_of(p)};
}

void ntt_borrow(ntt_t *ntt, const ntt_t *owner)
{
    *ntt = *owner;
    ntt->borrowed = true;
}

void ntt_clear(ntt_t *ntt)
{
    if (ntt->borrowed)
        return;
    free(ntt->twiddles.root);
    free(ntt->twiddles.encoded);
}

static uint64_t least_nonresidue(const modulus_t *m)
{
    uint64_t candidate = 2;
    while (mod_pow(candidate, m->p / 2, m) == 1)
        candidate++;
    return candidate;
}

/* w[j + k] = w[j] times a root of order 4k, for j < k and k a power of two. */
void ntt_prepare(ntt_t *ntt, size_t size)
{
    if (size <= ntt->size)
        return;
    if (ntt->borrowed)
        ntt_init(ntt, ntt->kernel, ntt->twiddles.modulus.p);
    twiddles_t *t = &ntt->twiddles;
    const modulus_t *m = &t->modulus;
    t->root = mem_resize(t->root, size / 2, sizeof *t->root);
    t->encoded = mem_resize(t->encoded, size / 2, sizeof *t->encoded);
    t->root[0] = 1;
    uint64_t generator = least_nonresidue(m);
    for (size_t k = size_max(ntt->size / 2, 1); k < size / 2; k *= 2) {
        uint64_t step = mod_scale_up(mod_pow(generator, m->p / (4 * k), m), m);
        for (size_t j = 0; j < k; j++)
            t->root[j + k] = mod_reduce((wide_t)t->root[j] * step, m);
    }
    for (size_t j = ntt->size / 2; j < size / 2; j++)
        t->encoded[j] = ntt->kernel->encode(t->root[j], m);
    ntt->size = size;
}

/* Both take `blocks` blocks whose size is a power of four. */
static void forward_blocks(const ntt_t *ntt, uint64_t *x, size_t size, size_t blocks, size_t node)
{
    if (size == NTT_TAIL) {
        ntt->kernel->forward_tail(x, size, blocks, node, &ntt->twiddles);
    } else if (blocks > 1 && size * blocks > CACHED_BLOCK) {
        for (size_t i = 0; i < blocks; i++)
            forward_blocks(ntt, x + i * size, size, 1, node + i);
    } else {
        ntt->kernel->forward(x, size, blocks, node, &ntt->twiddles);
        forward_blocks(ntt, x, size / 4, 4 * blocks, 4 * node);
    }
}

static void backward_blocks(const ntt_t *ntt, uint64_t *x, size_t size, size_t blocks, size_t node)
{
    if (size == NTT_TAIL) {
        ntt->kernel->backward_tail(x, size, blocks, node, &ntt->twiddles);
    } else if (blocks > 1 && size * blocks > CACHED_BLOCK) {
        for (size_t i = 0; i < blocks; i++)
            backward_blocks(ntt, x + i * size, size, 1, node + i);
    } else {
        backward_blocks(ntt, x, size / 4, 4 * blocks, 4 * node);
        ntt->kernel->backward(x, size, blocks, node, &ntt->twiddles);
    }
}

/* 1 if size is a power of four, else 2. */
static size_t top_blocks(size_t size)
{
    return bit_length(size) % 2 ? 1 : 2;
}

void ntt_forward(const ntt_t *ntt, uint64_t *x, size_t size, const uint64_t *from, size_t n)
{
    const size_t parts = top_blocks(size) == 2 ? 2 : size > NTT_TAIL ? 4 : 1;
    ntt->kernel->load(x, size, parts, from, n, &ntt->twiddles);
    forward_blocks(ntt, x, size / parts, parts, 0);
}

/* The transposed transform needs no inverse twiddles. It leaves `size` times coefficient i at
 * index -i mod size, so the result is read backwards. */
void ntt_backward(const ntt_t *ntt, uint64_t *x, size_t size)
{
    size_t blocks = top_blocks(size);
    backward_blocks(ntt, x, size / blocks, blocks, 0);
    if (blocks == 2)
        ntt->kernel->join(x, size, &ntt->twiddles);
    x[size] = x[0];
}

void ntt_read(const ntt_t *ntt, uint64_t *to, size_t from, size_t count, uint64_t scale,
              const uint64_t *x, size_t size)
{
    const modulus_t *m = &ntt->twiddles.modulus;
    uint64_t size_inverse = m->p - (m->p >> (bit_length(size) - 1));
    ntt->kernel->store(to, x + size - from, count, mod_mul(scale, size_inverse, m), m);
}
