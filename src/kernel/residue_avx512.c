/* Arithmetic modulo p < 2^50 on eight words at a time, with the 52-bit products of AVX-512 IFMA.
 * Harvey's lazy butterflies keep forward values in [0, 4p) and backward values in [0, 2p). */
#include "base/util.h"
#include "kernel/kernel.h"
#include "kernel/lanes_avx512.h"

#define IFMA_BITS 52

typedef struct {
    __m512i p, two_p, minus_p, inverse;
} prime_t;

/* A constant factor and its Shoup quotient. */
typedef struct {
    __m512i w, quotient;
} factor_t;

static inline prime_t prime_of(const modulus_t *m)
{
    return (prime_t){broadcast(m->p), broadcast(2 * m->p), broadcast(-m->p), broadcast(m->inverse)};
}

static inline factor_t factor_of(uint64_t w, const modulus_t *m)
{
    return (factor_t){broadcast(w), broadcast(mod_quotient52(w, m))};
}

static inline __m512i low_product(__m512i a, __m512i b)
{
    return _mm512_madd52lo_epu64(_mm512_setzero_si512(), a, b);
}

static inline __m512i high_product(__m512i a, __m512i b)
{
    return _mm512_madd52hi_epu64(_mm512_setzero_si512(), a, b);
}

/* [0, 2 bound) to [0, bound) */
static inline __m512i halve_range(__m512i x, __m512i bound)
{
    return _mm512_min_epu64(x, x - bound);
}

/* xw mod p in [0, 2p), for x < 2^52. */
static inline __m512i multiply(__m512i x, factor_t c, prime_t f)
{
    __m512i r = _mm512_madd52lo_epu64(low_product(x, c.w), high_product(x, c.quotient), f.minus_p);
    return r & broadcast(((uint64_t)1 << IFMA_BITS) - 1);
}

static inline __m512i reversed(__m512i x)
{
    return _mm512_permutexvar_epi64(broadcast(LANES - 1) - lane_numbers(), x);
}

/* sum + xw in [0, p), for sum < p. */
static inline __m512i add_product(__m512i sum, __m512i x, factor_t c, prime_t f)
{
    return halve_range(sum + halve_range(multiply(x, c, f), f.p), f.p);
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS) {
        residue_portable.addmul(to, from, n, c, m);
        return;
    }
    const prime_t f = prime_of(m);
    const factor_t factor = factor_of(c, m);
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        put(to + i, add_product(get(to + i), get(from + i), factor, f));
    __mmask8 live = live_lanes(n - i);
    __m512i sum = add_product(_mm512_maskz_loadu_epi64(live, to + i),
                              _mm512_maskz_loadu_epi64(live, from + i), factor, f);
    _mm512_mask_storeu_epi64(to + i, live, sum);
}

static uint64_t dot_reversed(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        return residue_portable.dot_reversed(a, b, n, m);
    const size_t run = 2048; /* so many 52-bit halves add up to less than 2^63 */
    uint64_t total = 0;
    size_t i = 0;
    while (i + LANES <= n) {
        __m512i low = _mm512_setzero_si512(), high = low;
        for (size_t end = i + run; i < end && i + LANES <= n; i += LANES) {
            __m512i x = get(a + i), y = reversed(get(b + n - i - LANES));
            low += low_product(x, y);
            high += high_product(x, y);
        }
        wide_t sum = (wide_t)(uint64_t)_mm512_reduce_add_epi64(high) << IFMA_BITS;
        total = mod_wide(sum + (uint64_t)_mm512_reduce_add_epi64(low) + total, m);
    }
    return mod_add(total, residue_portable.dot_reversed(a + i, b, n - i, m), m->p);
}

/* (low + 2^52 high) / 2^52 mod p, by Montgomery's method: less than that quotient by under p. */
static inline __m512i divide_by_radix(__m512i low, __m512i high, prime_t f)
{
    return high + _mm512_srli_epi64(low, IFMA_BITS) -
           high_product(low_product(low, f.inverse), f.p);
}

/* Each product adds under p/4 to the quotient. */
static inline __m512i mix_vector(const uint64_t *const *from, const uint64_t *c, size_t terms,
                                 size_t i, __mmask8 live, prime_t f)
{
    __m512i low = _mm512_setzero_si512(), high = low;
    for (size_t t = 0; t < terms; t++) {
        __m512i x = _mm512_maskz_loadu_epi64(live, from[t] + i);
        low = _mm512_madd52lo_epu64(low, x, broadcast(c[t]));
        high = _mm512_madd52hi_epu64(high, x, broadcast(c[t]));
    }
    __m512i sum = divide_by_radix(low, high, f);
    sum = _mm512_min_epu64(sum, sum + f.p);
    for (unsigned doublings = bit_length((terms - 1) / 4); doublings-- > 0;)
        sum = halve_range(sum, _mm512_slli_epi64(f.p, doublings));
    return sum;
}

static inline void mix_terms(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                             size_t terms, size_t n, prime_t f)
{
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        put(to + i, mix_vector(from, c, terms, i, 0xFF, f));
    if (i < n)
        _mm512_mask_storeu_epi64(to + i, live_lanes(n - i),
                                 mix_vector(from, c, terms, i, live_lanes(n - i), f));
}

/* From 2^50 to 2^63 a residue is two digits of 52 bits, and a sum of products is three. */
typedef struct {
    __m512i digit[3];
} wide_sum_t;

static inline bool takes_two_digits(const modulus_t *m)
{
    return m->p >> VECTOR_PRIME_BITS != 0 && m->p >> 63 == 0;
}

/* Adds xy for a single digit x, at digit[0]. */
static inline void add_digit_product(__m512i *digit, __m512i x, uint64_t y)
{
    digit[0] = _mm512_madd52lo_epu64(digit[0], x, broadcast(y));
    digit[1] += _mm512_madd52lo_epu64(high_product(x, broadcast(y)), x, broadcast(y >> IFMA_BITS));
    digit[2] = _mm512_madd52hi_epu64(digit[2], x, broadcast(y >> IFMA_BITS));
}

static inline wide_sum_t divide_wide_by_radix(wide_sum_t sum, const modulus_t *m)
{
    add_digit_product(sum.digit, low_product(sum.digit[0], broadcast(-m->inverse)), m->p);
    return (wide_sum_t){{sum.digit[1] + _mm512_srli_epi64(sum.digit[0], IFMA_BITS), sum.digit[2],
                         _mm512_setzero_si512()}};
}

/* Two of Montgomery's steps bring a sum of up to 2^10 products below 2p. */
static inline void mix_two_digits(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                                  size_t terms, size_t n, modulus_t m)
{
    for (size_t i = 0; i < n; i += LANES) {
        const __mmask8 live = live_lanes(n - i);
        wide_sum_t sum = {{_mm512_setzero_si512(), _mm512_setzero_si512(), _mm512_setzero_si512()}};
        for (size_t t = 0; t < terms; t++) {
            const __m512i x = _mm512_maskz_loadu_epi64(live, from[t] + i),
                          top = _mm512_srli_epi64(x, IFMA_BITS);
            add_digit_product(sum.digit, x, c[t]);
            sum.digit[1] += low_product(top, broadcast(c[t]));
            sum.digit[2] += _mm512_madd52lo_epu64(high_product(top, broadcast(c[t])), top,
                                                  broadcast(c[t] >> IFMA_BITS));
        }
        sum = divide_wide_by_radix(divide_wide_by_radix(sum, &m), &m);
        _mm512_mask_storeu_epi64(
            to + i, live,
            halve_range(sum.digit[0] + _mm512_slli_epi64(sum.digit[1], IFMA_BITS), broadcast(m.p)));
    }
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    if (takes_two_digits(m) && terms == 2)
        mix_two_digits(to, (const uint64_t *[]){from[0], from[1]}, (uint64_t[]){c[0], c[1]}, 2, n,
                       *m);
    else if (takes_two_digits(m))
        mix_two_digits(to, from, c, terms, n, *m);
    else if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else if (terms == 2)
        mix_terms(to, (const uint64_t *[]){from[0], from[1]}, (uint64_t[]){c[0], c[1]}, 2, n,
                  prime_of(m));
    else if (terms == 3)
        mix_terms(to, (const uint64_t *[]){from[0], from[1], from[2]},
                  (uint64_t[]){c[0], c[1], c[2]}, 3, n, prime_of(m));
    else
        mix_terms(to, from, c, terms, n, prime_of(m));
}

static uint64_t unit(const modulus_t *m)
{
    const uint64_t radix = (uint64_t)1 << IFMA_BITS;
    if (takes_two_digits(m))
        return mod_mul(mod_mul(1, radix, m), radix, m);
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : mod_mul(1, radix, m);
}

const residue_kernel_t residue_avx512 = {addmul, dot_reversed, mix, unit};

static inline pair_t forward_butterfly(pair_t v, factor_t w, prime_t f)
{
    __m512i x = halve_range(v.x, f.two_p), y = multiply(v.y, w, f);
    return (pair_t){x + y, x - y + f.two_p};
}

static inline pair_t backward_butterfly(pair_t v, factor_t w, prime_t f)
{
    return (pair_t){halve_range(v.x + v.y, f.two_p), multiply(v.x - v.y + f.two_p, w, f)};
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

static void load(uint64_t *x, const uint64_t *from, size_t n, const modulus_t *m)
{
    const uint64_t base = (uint64_t)1 << VECTOR_PRIME_BITS;
    const __m512i excess = broadcast(base - m->p);
    for (size_t i = 0; i < n; i += LANES) {
        __mmask8 live = live_lanes(n - i);
        __m512i words = _mm512_maskz_loadu_epi64(live, from + i);
        __m512i high = _mm512_srli_epi64(words, VECTOR_PRIME_BITS);
        __m512i value = _mm512_madd52lo_epu64(words & broadcast(base - 1), high, excess);
        _mm512_mask_storeu_epi64(x + i, live, value);
    }
}

static void split(uint64_t *x, size_t size, const modulus_t *m)
{
    const prime_t f = prime_of(m);
    for (size_t i = 0, half = size / 2; i < half; i += LANES) {
        __m512i u = get(x + i), v = get(x + i + half);
        put(x + i, u + v);
        put(x + i + half, u - v + f.two_p);
    }
}

static inline void put_pair(uint64_t *at, size_t stride, pair_t v)
{
    put(at, v.x);
    put(at + stride, v.y);
}

static inline pair_t get_pair(const uint64_t *at, size_t stride)
{
    return (pair_t){get(at), get(at + stride)};
}

static void forward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const factor_t parent = twiddle_at(node, t);
        const factor_t left = twiddle_at(2 * node, t), right = twiddle_at(2 * node + 1, t);
        for (uint64_t *at = x; at < x + q; at += LANES) {
            pair_t ac = forward_butterfly(get_pair(at, 2 * q), parent, f);
            pair_t bd = forward_butterfly(get_pair(at + q, 2 * q), parent, f);
            put_pair(at, q, forward_butterfly((pair_t){ac.x, bd.x}, left, f));
            put_pair(at + 2 * q, q, forward_butterfly((pair_t){ac.y, bd.y}, right, f));
        }
    }
}

static void backward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const factor_t parent = twiddle_at(node, t);
        const factor_t left = twiddle_at(2 * node, t), right = twiddle_at(2 * node + 1, t);
        for (uint64_t *at = x; at < x + q; at += LANES) {
            pair_t ab = backward_butterfly(get_pair(at, q), left, f);
            pair_t cd = backward_butterfly(get_pair(at + 2 * q, q), right, f);
            put_pair(at, 2 * q, backward_butterfly((pair_t){ab.x, cd.x}, parent, f));
            put_pair(at + q, 2 * q, backward_butterfly((pair_t){ab.y, cd.y}, parent, f));
        }
    }
}

/* The block stays shuffled: pointwise products do not care about order. Two sweeps of two layers
 * keep the chains of dependent instructions short enough for blocks to overlap in the CPU. */
static void forward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const twiddles_t table = *t;
    const prime_t f = prime_of(&t->modulus);
    for (size_t i = 0; i < blocks; i++) {
        pair_t v =
            forward_butterfly(get_pair(x + i * size, LANES), twiddle_at(node + i, &table), f);
        v = forward_butterfly(interleave(v), twiddles_below(node + i, 2, &table), f);
        put_pair(x + i * size, LANES, v);
    }
    for (size_t i = 0; i < blocks; i++) {
        pair_t v = get_pair(x + i * size, LANES);
        v = forward_butterfly(interleave(v), twiddles_below(node + i, 4, &table), f);
        v = forward_butterfly(interleave(v), twiddles_below(node + i, 8, &table), f);
        put_pair(x + i * size, LANES, v);
    }
}

static void backward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const twiddles_t table = *t;
    const prime_t f = prime_of(&t->modulus);
    for (size_t i = 0; i < blocks; i++) {
        pair_t v = get_pair(x + i * size, LANES);
        v = deinterleave(backward_butterfly(v, twiddles_below(node + i, 8, &table), f));
        v = deinterleave(backward_butterfly(v, twiddles_below(node + i, 4, &table), f));
        put_pair(x + i * size, LANES, v);
    }
    for (size_t i = 0; i < blocks; i++) {
        pair_t v = get_pair(x + i * size, LANES);
        v = deinterleave(backward_butterfly(v, twiddles_below(node + i, 2, &table), f));
        put_pair(x + i * size, LANES, backward_butterfly(v, twiddle_at(node + i, &table), f));
    }
}

#define TILE_POINTS LANES
#define TILE_ROWS 4
#define TILE_COLUMNS 2

/* Two of Montgomery's steps bring a sum of 2^10 products below 2p. They leave a factor 2^-104, for
 * `store` to take out. */
static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    const prime_t f = *(const prime_t *)context;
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
        put(out, p->adds ? halve_range(sum + get(out), f.two_p) : sum);
    }
}

#include "kernel/tiles.h"

static void pointwise(const pointwise_t *product, const modulus_t *m)
{
    const prime_t f = prime_of(m);
    sum_all_tiles(product, &f);
}

static void store(uint64_t *to, const uint64_t *last, size_t n, uint64_t scale, const modulus_t *m)
{
    const prime_t f = prime_of(m);
    const uint64_t radix = (uint64_t)1 << IFMA_BITS;
    const factor_t factor = factor_of(mod_mul(mod_mul(scale, radix, m), radix, m), m);
    for (size_t i = 0; i < n; i += LANES)
        put(to + i, halve_range(multiply(reversed(get(last - i - (LANES - 1))), factor, f), f.p));
}

const ntt_kernel_t ntt_avx512 = {mod_quotient52, load,          split,     forward, backward,
                                 forward_tail,   backward_tail, pointwise, store};
