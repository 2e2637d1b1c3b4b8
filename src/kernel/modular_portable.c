/* Arithmetic modulo a prime, in plain C. The transform uses Harvey's lazy butterflies:
 * forward values lie in [0, 4p), backward values in [0, 2p). */
#include "base/util.h"
#include "kernel/kernel.h"
#include "kernel/tiles.h"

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

/* The sum is kept below p 2^64. With `roomy`, it cannot get there. */
static inline void mix_terms(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                             size_t terms, size_t n, const modulus_t *modulus, bool roomy)
{
    const modulus_t m = *modulus;
    for (size_t i = 0; i < n; i++) {
        wide_t sum = 0;
        for (size_t t = 0; t < terms; t++) {
            bool carry = __builtin_add_overflow(sum, (wide_t)c[t] * from[t][i], &sum);
            if (!roomy)
                sum -= (wide_t)(m.p & -(uint64_t)(carry | ((uint64_t)(sum >> 64) >= m.p))) << 64;
        }
        to[i] = mod_reduce(sum, &m);
    }
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    bool roomy = mul_high(m->p | (uint64_t)1 << VECTOR_PRIME_BITS, terms) == 0;
    if (terms == 3 && roomy)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2]},
                  (uint64_t[]){c[0], c[1], c[2]}, 3, n, m, true);
    else if (terms == 4 && roomy)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2], from[3]},
                  (uint64_t[]){c[0], c[1], c[2], c[3]}, 4, n, m, true);
    else if (roomy)
        mix_terms(to, from, c, terms, n, m, true);
    else
        mix_terms(to, from, c, terms, n, m, false);
}

static uint64_t unit(const modulus_t *m)
{
    return mod_scale_up(1, m);
}

const residue_kernel_t residue_portable = {addmul, dot_reversed, mix, mix, unit};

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

static void join(uint64_t *x, size_t size, const twiddles_t *t)
{
    const uint64_t two_p = 2 * t->modulus.p;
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

static void load(uint64_t *x, size_t size, size_t parts, const uint64_t *from, size_t n,
                 const twiddles_t *t)
{
    const uint64_t bits = bit_length(t->modulus.p), base = (uint64_t)1 << bits,
                   excess = base - t->modulus.p;
    for (size_t i = 0; i < n; i++)
        x[i] = (from[i] & (base - 1)) + (from[i] >> bits) * excess;
    words_zero(x + n, size - n);
    if (parts == 2)
        join(x, size, t);
    if (parts == 4)
        forward(x, size, 1, 0, t);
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

/* Leaves a factor 1/R, which `store` takes out. 2^10 products of 4p by 4p stay below p R. */
static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)rows, (void)columns;
    const modulus_t *m = context;
    wide_t sum = 0;
    for (size_t t = 0; t < p->inner; t++)
        sum += (wide_t)tile.a[t * p->stride] * tile.x[t * p->x_columns * p->stride];
    *tile.out = mod_add(p->adds ? *tile.out : 0, mod_reduce(sum, m), m->p);
}

static void pointwise(const pointwise_t *product, const twiddles_t *t)
{
    const modulus_t copy = t->modulus;
    sum_all_tiles(product, (tiling_t){sum_tile, 1, 1, 1, &copy});
}

static void store(uint64_t *restrict to, const uint64_t *last, size_t n, uint64_t scale,
                  const modulus_t *m)
{
    const uint64_t factor = mod_scale_up(mod_scale_up(scale, m), m);
    for (size_t i = 0; i < n; i++)
        to[i] = mod_reduce((wide_t)last[-(ptrdiff_t)i] * factor, m);
}

const ntt_kernel_t ntt_portable = {encode,       load,          join,      forward, backward,
                                   forward_tail, backward_tail, pointwise, store};
