/* Arithmetic modulo a prime, in plain C. The transform uses Harvey's lazy butterflies:
 * forward values lie in [0, 4p), backward values in [0, 2p). */
#include "kernel/kernel.h"

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m)
{
    const uint64_t p = m->p, scaled = mod_scale_up(c, m), quotient = scaled * m->inverse;
    for (size_t i = 0; i < n; i++) {
        uint64_t negated = mod_sub(mul_high(from[i] * quotient, p), mul_high(from[i], scaled), p);
        to[i] = mod_sub(to[i], negated, p);
    }
}

static uint64_t dot_reversed(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m)
{
    wide_t sum = 0;
    uint64_t carries = 0;
    for (size_t i = 0; i < n; i++)
        carries += __builtin_add_overflow(sum, (wide_t)a[i] * b[n - 1 - i], &sum);
    return mod_add(mod_wide(sum, m), mod_mul(carries, m->r_squared, m), m->p);
}

const residue_kernel_t residue_portable = {addmul, dot_reversed};

/* [0, 2 bound) to [0, bound) */
static inline uint64_t halve_range(uint64_t x, uint64_t bound)
{
    return x - bound < x ? x - bound : x;
}

/* x w[node] in [0, 2p), for any word x. */
static inline uint64_t twiddle(uint64_t x, size_t node, const twiddles_t *t)
{
    return x * t->root[node] - mul_high(x, t->encoded[node]) * t->modulus.p;
}

static inline void forward_butterfly(uint64_t *x, uint64_t *y, size_t node, const twiddles_t *t)
{
    uint64_t two_p = 2 * t->modulus.p, u = halve_range(*x, two_p), v = twiddle(*y, node, t);
    *x = u + v;
    *y = u - v + two_p;
}

static inline void backward_butterfly(uint64_t *x, uint64_t *y, size_t node, const twiddles_t *t)
{
    uint64_t two_p = 2 * t->modulus.p, u = *x, v = *y;
    *x = halve_range(u + v, two_p);
    *y = twiddle(u - v + two_p, node, t);
}

/* floor(w 2^64 / p), by an exact division. */
static uint64_t encode(uint64_t w, const modulus_t *m)
{
    return -mod_scale_up(w, m) * m->inverse;
}

static void load(uint64_t *x, const uint64_t *from, size_t n, const modulus_t *m)
{
    const uint64_t unit = (uint64_t)1 << VECTOR_PRIME_BITS, excess = unit - m->p;
    for (size_t i = 0; i < n; i++)
        x[i] = from[i] % unit + from[i] / unit * excess;
}

static void split(uint64_t *x, size_t size, const modulus_t *m)
{
    const uint64_t two_p = 2 * m->p;
    for (size_t i = 0, half = size / 2; i < half; i++) {
        uint64_t u = x[i], v = x[i + half];
        x[i] = u + v;
        x[i + half] = u - v + two_p;
    }
}

static void forward(uint64_t *restrict x, size_t size, size_t blocks, size_t node,
                    const twiddles_t *t)
{
    for (size_t q = size / 4; blocks--; x += size, node++) {
        for (uint64_t *at = x; at < x + q; at++) {
            forward_butterfly(at, at + 2 * q, node, t);
            forward_butterfly(at + q, at + 3 * q, node, t);
            forward_butterfly(at, at + q, 2 * node, t);
            forward_butterfly(at + 2 * q, at + 3 * q, 2 * node + 1, t);
        }
    }
}

static void backward(uint64_t *restrict x, size_t size, size_t blocks, size_t node,
                     const twiddles_t *t)
{
    for (size_t q = size / 4; blocks--; x += size, node++) {
        for (uint64_t *at = x; at < x + q; at++) {
            backward_butterfly(at, at + q, 2 * node, t);
            backward_butterfly(at + 2 * q, at + 3 * q, 2 * node + 1, t);
            backward_butterfly(at, at + 2 * q, node, t);
            backward_butterfly(at + q, at + 3 * q, node, t);
        }
    }
}

static void forward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    forward(x, size, blocks, node, t);
    forward(x, size / 4, 4 * blocks, 4 * node, t);
}

static void backward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    backward(x, size / 4, 4 * blocks, 4 * node, t);
    backward(x, size, blocks, node, t);
}

/* Leaves a factor 1/R, which `store` takes out. */
static void pointwise(uint64_t *restrict sum, const uint64_t *a, const uint64_t *b, size_t n,
                      const modulus_t *m)
{
    for (size_t i = 0; i < n; i++)
        sum[i] = mod_add(sum[i], mod_reduce((wide_t)a[i] * b[i], m), m->p);
}

static void store(uint64_t *restrict to, const uint64_t *last, size_t n, uint64_t scale,
                  const modulus_t *m)
{
    const uint64_t factor = mod_scale_up(mod_scale_up(scale, m), m);
    for (size_t i = 0; i < n; i++)
        to[i] = mod_reduce((wide_t)last[-(ptrdiff_t)i] * factor, m);
}

const ntt_kernel_t ntt_portable = {encode,       load,          split,     forward, backward,
                                   forward_tail, backward_tail, pointwise, store};
