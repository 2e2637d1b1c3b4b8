/* Transforms modulo p < 2^50 on eight words at a time.
 *
 * A value is the low digit of its word, and the 12 bits above are never cleared. Let K be p shifted
 * up to 50 bits. Forward values are any digits, and backward ones are below 2p or K. A prime below
 * 2^49 is roomy: K >= 2p, so that only every second layer needs to correct its values. */
#include "kernel/ifma_avx512.h"
#include "kernel/tiles.h"

typedef struct {
    prime_t prime;
    __m512i k, two_k;
    __m512i reciprocal; /* 2^52 / p */
    bool is_roomy;
} range_t;

static inline range_t range_of(const twiddles_t *t)
{
    const modulus_t *m = &t->modulus;
    const uint64_t k = m->p << (VECTOR_PRIME_BITS - bit_length(m->p));
    return (range_t){prime_of(m), broadcast(k), broadcast(2 * k), broadcast(*t->encoded), k > m->p};
}

/* Leaves room for K more or less. */
static inline __m512i centre(__m512i x, range_t r)
{
    const __mmask8 upper = _mm512_test_epi64_mask(x, broadcast((uint64_t)1 << (IFMA_BITS - 1)));
    return _mm512_mask_sub_epi64(x + r.k, upper, x, r.k);
}

/* Moves v.x by at most p. */
static inline pair_t forward_butterfly(pair_t v, factor_t w, bool corrects, range_t r)
{
    const __m512i y = multiply_onto(r.prime.minus_p, v.y, w, r.prime);
    if (corrects)
        v.x = centre(v.x, r);
    return (pair_t){v.x + y, v.x - y};
}

/* The bits above the digit may wrap around, which only the intrinsics allow. */
static inline pair_t sum_and_difference(pair_t v, range_t r)
{
    return (pair_t){_mm512_add_epi64(v.x, v.y),
                    _mm512_add_epi64(_mm512_sub_epi64(v.x, v.y), r.two_k)};
}

static inline pair_t backward_butterfly(pair_t v, factor_t w, bool corrects, range_t r)
{
    v = sum_and_difference(v, r);
    if (corrects)
        v.x = _mm512_madd52lo_epu64(v.x, high_product(v.x, r.reciprocal), r.prime.minus_p);
    return (pair_t){v.x, multiply_onto(_mm512_setzero_si512(), v.y, w, r.prime)};
}

static inline factor_t twiddle_at(size_t node, const twiddles_t *t)
{
    return (factor_t){broadcast(t->root[node]), broadcast(t->encoded[node])};
}

/* The twiddles of the `count` descendants of a node on one level. */
static inline factor_t twiddles_below(size_t node, size_t count, const twiddles_t *t)
{
    size_t first = node * count;
    return (factor_t){repeated(t->root + first, count), repeated(t->encoded + first, count)};
}

/* The words from[at ..], as values below K, or zeros from n on. */
static inline __m512i input_at(const uint64_t *from, size_t at, size_t n, uint64_t p)
{
    if (at >= n)
        return _mm512_setzero_si512();
    const uint64_t bits = bit_length(p), base = (uint64_t)1 << bits;
    const __m512i words =
        at + LANES <= n ? get(from + at) : _mm512_maskz_loadu_epi64(live_lanes(n - at), from + at);
    return _mm512_madd52lo_epu64(words & broadcast(base - 1),
                                 _mm512_srlv_epi64(words, broadcast(bits)), broadcast(base - p));
}

static void load(uint64_t *x, size_t size, size_t parts, const uint64_t *from, size_t n,
                 const twiddles_t *t)
{
    const range_t r = range_of(t);
    const factor_t imaginary = twiddle_at(1, t);
    const size_t q = size / parts, p = t->modulus.p;
    for (size_t i = 0; parts == 1 && i < q; i += LANES)
        put(x + i, input_at(from, i, n, p));
    for (size_t i = 0; parts == 2 && i < q; i += LANES) {
        const __m512i a = input_at(from, i, n, p), b = input_at(from, i + q, n, p);
        put_pair(x + i, q, (pair_t){a + b, a - b + r.k});
    }
    for (size_t i = 0; parts == 4 && i < q; i += LANES) {
        const __m512i a = input_at(from, i, n, p), b = input_at(from, i + q, n, p),
                      c = input_at(from, i + 2 * q, n, p), d = input_at(from, i + 3 * q, n, p);
        put_pair(x + i, q, (pair_t){a + c + (b + d), a + c - (b + d) + r.two_k});
        put_pair(x + i + 2 * q, q,
                 forward_butterfly((pair_t){a - c + r.two_k, b - d + r.k}, imaginary, false, r));
    }
}

static void join(uint64_t *x, size_t size, const twiddles_t *t)
{
    const range_t r = range_of(t);
    for (size_t i = 0, half = size / 2; i < half; i += LANES)
        put_pair(x + i, half, sum_and_difference(get_pair(x + i, half), r));
}

static void forward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const range_t r = range_of(t);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const factor_t parent = twiddle_at(node, t);
        const factor_t left = twiddle_at(2 * node, t), right = twiddle_at(2 * node + 1, t);
        for (uint64_t *at = x; at < x + q; at += LANES) {
            pair_t ac = forward_butterfly(get_pair(at, 2 * q), parent, true, r);
            pair_t bd = forward_butterfly(get_pair(at + q, 2 * q), parent, true, r);
            put_pair(at, q, forward_butterfly((pair_t){ac.x, bd.x}, left, !r.is_roomy, r));
            put_pair(at + 2 * q, q, forward_butterfly((pair_t){ac.y, bd.y}, right, !r.is_roomy, r));
        }
    }
}

static void backward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const range_t r = range_of(t);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const factor_t parent = twiddle_at(node, t);
        const factor_t left = twiddle_at(2 * node, t), right = twiddle_at(2 * node + 1, t);
        for (uint64_t *at = x; at < x + q; at += LANES) {
            pair_t ab = backward_butterfly(get_pair(at, q), left, !r.is_roomy, r);
            pair_t cd = backward_butterfly(get_pair(at + 2 * q, q), right, !r.is_roomy, r);
            put_pair(at, 2 * q, backward_butterfly((pair_t){ab.x, cd.x}, parent, true, r));
            put_pair(at + q, 2 * q, backward_butterfly((pair_t){ab.y, cd.y}, parent, true, r));
        }
    }
}

/* The blocks stay shuffled: pointwise products do not care about order. Each is one long chain of
 * dependent instructions, so several go through a layer together. */
#define GROUP 8

static inline __attribute__((always_inline)) void
forward_group(uint64_t *x, size_t count, size_t node, const twiddles_t *t, range_t r)
{
    pair_t v[GROUP];
    for (size_t i = 0; i < count; i++)
        v[i] =
            forward_butterfly(get_pair(x + i * NTT_TAIL, LANES), twiddle_at(node + i, t), true, r);
#pragma GCC unroll 3
    for (size_t below = 2; below <= LANES; below *= 2) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            v[i] = forward_butterfly(interleave(v[i]), twiddles_below(node + i, below, t),
                                     below == 4 || !r.is_roomy, r);
    }
    for (size_t i = 0; i < count; i++)
        put_pair(x + i * NTT_TAIL, LANES, v[i]);
}

static inline __attribute__((always_inline)) void
backward_group(uint64_t *x, size_t count, size_t node, const twiddles_t *t, range_t r)
{
    pair_t v[GROUP];
    for (size_t i = 0; i < count; i++)
        v[i] = get_pair(x + i * NTT_TAIL, LANES);
#pragma GCC unroll 3
    for (size_t below = LANES; below >= 2; below /= 2) {
#pragma GCC unroll 8
        for (size_t i = 0; i < count; i++)
            v[i] = deinterleave(backward_butterfly(v[i], twiddles_below(node + i, below, t),
                                                   below == 4 || !r.is_roomy, r));
    }
    for (size_t i = 0; i < count; i++)
        put_pair(x + i * NTT_TAIL, LANES,
                 backward_butterfly(v[i], twiddle_at(node + i, t), true, r));
}

static void forward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const twiddles_t table = *t;
    const range_t r = range_of(t);
    size_t i = 0;
    for (; r.is_roomy && i + GROUP <= blocks; i += GROUP)
        forward_group(x + i * size, GROUP, node + i, &table, r);
    for (; i < blocks; i++)
        forward_group(x + i * size, 1, node + i, &table, r);
}

static void backward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const twiddles_t table = *t;
    const range_t r = range_of(t);
    size_t i = 0;
    for (; r.is_roomy && i + GROUP <= blocks; i += GROUP)
        backward_group(x + i * size, GROUP, node + i, &table, r);
    for (; i < blocks; i++)
        backward_group(x + i * size, 1, node + i, &table, r);
}

#define TILE_ROWS 4
#define TILE_COLUMNS 2

/* Two of Montgomery's steps bring a sum of 2^10 products below p + 2^11. They leave a factor
 * 2^-104, for `store` to take out. */
static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    const range_t r = *(const range_t *)context;
    const prime_t f = r.prime;
    const __m512i zero = _mm512_setzero_si512();
    __m512i low[TILE_ROWS * TILE_COLUMNS], high[TILE_ROWS * TILE_COLUMNS];
    for (size_t i = 0; i < rows * columns; i++)
        low[i] = high[i] = zero;
    for (size_t t = 0; t < p->inner; t++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < rows * columns; i++) {
            __m512i a = get(tile.a + (i / columns * p->inner + t) * p->stride);
            __m512i x = get(tile.x + (t * p->x_columns + i % columns) * p->stride);
            low[i] = _mm512_madd52lo_epu64(low[i], a, x);
            high[i] = _mm512_madd52hi_epu64(high[i], a, x);
        }
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < rows * columns; i++) {
        uint64_t *out = tile.out + (i / columns * p->columns + i % columns) * p->stride;
        __m512i sum = divide_by_radix(divide_by_radix(low[i], high[i] + f.p, f), f.p, f);
        put(out, p->adds ? halve_range(sum + get(out), r.k) : sum);
    }
}

static void pointwise(const pointwise_t *product, const twiddles_t *t)
{
    const range_t r = range_of(t);
    sum_all_tiles(product, (tiling_t){sum_tile, LANES, TILE_ROWS, TILE_COLUMNS, &r});
}

static void store(uint64_t *to, const uint64_t *last, size_t n, uint64_t scale, const modulus_t *m)
{
    const prime_t f = prime_of(m);
    const uint64_t radix = (uint64_t)1 << IFMA_BITS;
    const factor_t factor = factor_of(mod_mul(mod_mul(scale, radix, m), radix, m), m);
    for (size_t i = 0; i < n; i += LANES)
        put(to + i, multiply(reversed(get(last - i - (LANES - 1))), factor, f));
}

const ntt_kernel_t ntt_avx512 = {mod_quotient52, load,          join,      forward, backward,
                                 forward_tail,   backward_tail, pointwise, store};
