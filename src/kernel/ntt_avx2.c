/* Transforms modulo p < 2^50 on four doubles at a time. Forward values keep |x| <= 3 2^50, backward
 * ones |x| <= p, and twiddles |w| <= p/2. */
#include "kernel/doubles_avx2.h"
#include "kernel/tiles.h"

/* Four vectors, and the twiddles of a node and its two children. */
typedef struct {
    __m256d a, b, c, d;
} four_t;

typedef struct {
    factor_t parent, left, right;
} family_t;

static inline four_t get_four(const uint64_t *at, size_t stride)
{
    return (four_t){get(at), get(at + stride), get(at + 2 * stride), get(at + 3 * stride)};
}

static inline void put_four(uint64_t *at, size_t stride, four_t x)
{
    put(at, x.a);
    put(at + stride, x.b);
    put(at + 2 * stride, x.c);
    put(at + 3 * stride, x.d);
}

static inline four_t transposed(four_t x)
{
    __m256d ab_even = _mm256_unpacklo_pd(x.a, x.b), ab_odd = _mm256_unpackhi_pd(x.a, x.b);
    __m256d cd_even = _mm256_unpacklo_pd(x.c, x.d), cd_odd = _mm256_unpackhi_pd(x.c, x.d);
    return (four_t){_mm256_permute2f128_pd(ab_even, cd_even, 0x20),
                    _mm256_permute2f128_pd(ab_odd, cd_odd, 0x20),
                    _mm256_permute2f128_pd(ab_even, cd_even, 0x31),
                    _mm256_permute2f128_pd(ab_odd, cd_odd, 0x31)};
}

static inline __m256d broadcast(uint64_t encoded)
{
    return _mm256_castsi256_pd(_mm256_set1_epi64x((long long)encoded));
}

/* One node in every lane. */
static inline family_t family_of(size_t node, const twiddles_t *t, prime_t f)
{
    const uint64_t *w = t->encoded;
    return (family_t){factor_of(broadcast(w[node]), f), factor_of(broadcast(w[2 * node]), f),
                      factor_of(broadcast(w[2 * node + 1]), f)};
}

/* Four consecutive nodes, one in each lane. */
static inline family_t families_from(size_t node, const twiddles_t *t, prime_t f)
{
    const __m256d low = get(t->encoded + 2 * node), high = get(t->encoded + 2 * node + LANES);
    const __m256d left =
                      _mm256_permute4x64_pd(_mm256_unpacklo_pd(low, high), _MM_SHUFFLE(3, 1, 2, 0)),
                  right =
                      _mm256_permute4x64_pd(_mm256_unpackhi_pd(low, high), _MM_SHUFFLE(3, 1, 2, 0));
    return (family_t){factor_of(get(t->encoded + node), f), factor_of(left, f),
                      factor_of(right, f)};
}

/* Two layers. Only `a` needs reducing: the rest pass through a product, at sizes below 2^52. */
static inline four_t forward_butterflies(four_t x, family_t w, prime_t f)
{
    __m256d a = reduce(x.a, f), c = multiply(x.c, w.parent, f), d = multiply(x.d, w.parent, f);
    __m256d left = multiply(x.b + d, w.left, f), right = multiply(x.b - d, w.right, f);
    return (four_t){a + c + left, a + c - left, a - c + right, a - c - right};
}

static inline four_t backward_butterflies(four_t x, family_t w, prime_t f)
{
    __m256d ab = x.a + x.b, left = multiply(x.a - x.b, w.left, f);
    __m256d cd = x.c + x.d, right = multiply(x.c - x.d, w.right, f);
    return (four_t){reduce(ab + cd, f), reduce(left + right, f), multiply(ab - cd, w.parent, f),
                    multiply(left - right, w.parent, f)};
}

static uint64_t encode(uint64_t w, const modulus_t *m)
{
    double value = centred(w, m);
    memcpy(&w, &value, sizeof w);
    return w;
}

/* A word is folded at the power of two above p. */
typedef struct {
    const uint64_t *words;
    size_t n;
    __m256i bits, mask;
    __m256d excess;
} input_t;

static inline input_t input_of(const uint64_t *words, size_t n, uint64_t p)
{
    const long long bits = bit_length(p), base = 1LL << bits;
    return (input_t){words, n, _mm256_set1_epi64x(bits), _mm256_set1_epi64x(base - 1),
                     _mm256_set1_pd((double)(base - (long long)p))};
}

/* The words from `at` on, as values below 2^50, or zeros from n on. */
static inline __m256d input_at(input_t in, size_t at)
{
    if (at >= in.n)
        return _mm256_setzero_pd();
    const __m256i words = get_first(in.words + at, in.n - at);
    const __m256d low = _mm256_castsi256_pd(words & in.mask),
                  high = _mm256_castsi256_pd(_mm256_srlv_epi64(words, in.bits));
    return _mm256_fmadd_pd(from_words(high), in.excess, from_words(low));
}

static void load(uint64_t *x, size_t size, size_t parts, const uint64_t *from, size_t n,
                 const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    const factor_t imaginary = factor_of(broadcast(t->encoded[1]), f);
    const input_t in = input_of(from, n, t->modulus.p);
    const size_t q = size / parts;
    for (size_t i = 0; parts == 1 && i < q; i += LANES)
        put(x + i, input_at(in, i));
    for (size_t i = 0; parts == 2 && i < q; i += LANES) {
        const __m256d a = input_at(in, i), b = input_at(in, i + q);
        put(x + i, a + b);
        put(x + i + q, a - b);
    }
    for (size_t i = 0; parts == 4 && i < q; i += LANES) {
        const __m256d a = input_at(in, i), b = input_at(in, i + q), c = input_at(in, i + 2 * q),
                      d = input_at(in, i + 3 * q);
        const __m256d turned = multiply(b - d, imaginary, f);
        put_four(
            x + i, q,
            (four_t){reduce(a + c + (b + d), f), a + c - (b + d), a - c + turned, a - c - turned});
    }
}

static void join(uint64_t *x, size_t size, const twiddles_t *t)
{
    (void)t;
    for (size_t i = 0, half = size / 2; i < half; i += LANES) {
        __m256d u = get(x + i), v = get(x + i + half);
        put(x + i, u + v);
        put(x + i + half, u - v);
    }
}

static void forward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const family_t w = family_of(node, t, f);
        for (uint64_t *at = x; at < x + q; at += LANES)
            put_four(at, q, forward_butterflies(get_four(at, q), w, f));
    }
}

static void backward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const family_t w = family_of(node, t, f);
        for (uint64_t *at = x; at < x + q; at += LANES)
            put_four(at, q, backward_butterflies(get_four(at, q), w, f));
    }
}

/* The block stays transposed: pointwise products do not care about order. */
static void forward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    forward(x, size, blocks, node, t);
    for (; blocks--; x += size, node++) {
        four_t columns = transposed(get_four(x, LANES));
        put_four(x, LANES, forward_butterflies(columns, families_from(4 * node, t, f), f));
    }
}

static void backward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t i = 0; i < blocks; i++) {
        four_t columns = get_four(x + i * size, LANES);
        columns = backward_butterflies(columns, families_from(4 * (node + i), t, f), f);
        put_four(x + i * size, LANES, transposed(columns));
    }
    backward(x, size, blocks, node, t);
}

#define TILE_ROWS 4
#define TILE_COLUMNS 1

/* For p < 2^49, transformed values are below 2p, so a quotient is below 2^51 with neither reduced.
 */
typedef struct {
    prime_t prime;
    bool is_roomy;
} range_t;

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)columns;
    const range_t *r = context;
    const prime_t f = r->prime;
    __m256d sums[TILE_ROWS];
    for (size_t i = 0; i < rows; i++)
        sums[i] = p->adds ? get(tile.out + i * p->columns * p->stride) : _mm256_setzero_pd();
    for (size_t t = 0; t < p->inner; t++) {
        const __m256d value = get(tile.x + t * p->x_columns * p->stride);
        const factor_t x = factor_of(r->is_roomy ? value : reduce(value, f), f);
        for (size_t i = 0; i < rows; i++) {
            sums[i] += multiply(get(tile.a + (i * p->inner + t) * p->stride), x, f);
            if (t % 4 == 3 || t + 1 == p->inner)
                sums[i] = reduce(sums[i], f);
        }
    }
    for (size_t i = 0; i < rows; i++)
        put(tile.out + i * p->columns * p->stride, sums[i]);
}

/* For p < 2^31, transformed values are about 3p/2 at most. With x cut at 2^16, so many products of
 * each part add up exactly, and need no reduction of their own. */
#define EXACT_PRODUCTS 32

static inline __attribute__((always_inline)) void
sum_narrow_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)columns;
    const prime_t f = *(const prime_t *)context;
    const __m256d bias = _mm256_set1_pd(0x1.8p68);
    __m256d lows[TILE_ROWS];
    for (size_t i = 0; i < rows; i++)
        lows[i] = p->adds ? get(tile.out + i * p->columns * p->stride) : _mm256_setzero_pd();
    for (size_t t = 0; t < p->inner;) {
        __m256d highs[TILE_ROWS] = {{0}};
        for (const size_t end = size_min(t + EXACT_PRODUCTS, p->inner); t < end; t++) {
            const __m256d x = get(tile.x + t * p->x_columns * p->stride), high = x + bias - bias;
            for (size_t i = 0; i < rows; i++) {
                const __m256d a = get(tile.a + (i * p->inner + t) * p->stride);
                highs[i] = _mm256_fmadd_pd(a, high, highs[i]);
                lows[i] = _mm256_fmadd_pd(a, x - high, lows[i]);
            }
        }
        for (size_t i = 0; i < rows; i++)
            lows[i] = reduce(lows[i] + reduce(highs[i], f), f);
    }
    for (size_t i = 0; i < rows; i++)
        put(tile.out + i * p->columns * p->stride, lows[i]);
}

static void pointwise(const pointwise_t *product, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    if (t->modulus.p <= INT32_MAX)
        sum_all_tiles(product, (tiling_t){sum_narrow_tile, LANES, TILE_ROWS, TILE_COLUMNS, &f});
    else if (t->modulus.p >> (VECTOR_PRIME_BITS - 1) == 0)
        sum_all_tiles(product,
                      (tiling_t){sum_tile, LANES, TILE_ROWS, TILE_COLUMNS, &(range_t){f, true}});
    else
        sum_all_tiles(product,
                      (tiling_t){sum_tile, LANES, TILE_ROWS, TILE_COLUMNS, &(range_t){f, false}});
}

static void store(uint64_t *to, const uint64_t *last, size_t n, uint64_t scale, const modulus_t *m)
{
    const prime_t f = prime_of(m);
    const factor_t factor = factor_of(_mm256_set1_pd(centred(scale, m)), f);
    for (size_t i = 0; i < n; i += LANES)
        put(to + i, to_words(multiply(reversed(get(last - i - (LANES - 1))), factor, f), f));
}

const ntt_kernel_t ntt_avx2 = {encode,       load,          join,      forward, backward,
                               forward_tail, backward_tail, pointwise, store};
