/* Arithmetic modulo p < 2^50 on four doubles at a time, with AVX2 and FMA.
 * Every value is an exact integer of either sign. Forward values keep |x| <= 3p, backward ones
 * |x| <= p, and twiddles |w| <= p/2. */
#include <immintrin.h>
#include <string.h>

#include "kernel/kernel.h"

#define LANES 4

typedef struct {
    __m256d p, reciprocal;
} prime_t;

static inline prime_t prime_of(const modulus_t *m)
{
    return (prime_t){_mm256_set1_pd((double)m->p), _mm256_set1_pd(1 / (double)m->p)};
}

static inline __m256d get(const uint64_t *at)
{
    return _mm256_castsi256_pd(_mm256_loadu_si256((const __m256i *)at));
}

static inline void put(uint64_t *at, __m256d x)
{
    _mm256_storeu_si256((__m256i *)at, _mm256_castpd_si256(x));
}

/* An integer below 2^52 is the mantissa of itself plus 2^52. */
static inline __m256d from_words(__m256d words)
{
    const __m256d bias = _mm256_set1_pd(0x1p52);
    return _mm256_or_pd(words, bias) - bias;
}

/* (-p, p) to words in [0, p). */
static inline __m256d to_words(__m256d x, prime_t f)
{
    const __m256d bias = _mm256_set1_pd(0x1p52);
    __m256d negative = _mm256_cmp_pd(x, _mm256_setzero_pd(), _CMP_LT_OQ);
    return _mm256_xor_pd(x + _mm256_and_pd(negative, f.p) + bias, bias);
}

static inline __m256d reversed(__m256d x)
{
    return _mm256_permute4x64_pd(x, _MM_SHUFFLE(0, 1, 2, 3));
}

/* x less the nearest multiple of p, for |x/p| < 2^51. The bias rounds the quotient. */
static inline __m256d reduce(__m256d x, prime_t f)
{
    const __m256d bias = _mm256_set1_pd(0x1.8p52);
    return _mm256_fnmadd_pd(_mm256_fmadd_pd(x, f.reciprocal, bias) - bias, f.p, x);
}

/* xw mod p, of size at most p/2 + |x|/8, for |xw| <= 2p^2. FMA recovers what rounding lost. */
static inline __m256d multiply(__m256d x, __m256d w, prime_t f)
{
    __m256d rounded = x * w;
    return reduce(rounded, f) + _mm256_fmsub_pd(x, w, rounded);
}

static inline double centred(uint64_t w, const modulus_t *m)
{
    return (double)(int64_t)(w > m->p / 2 ? w - m->p : w);
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m)
{
    size_t i = 0;
    if (m->p >> VECTOR_PRIME_BITS == 0) {
        const prime_t f = prime_of(m);
        const __m256d factor = _mm256_set1_pd(centred(c, m));
        for (; i + LANES <= n; i += LANES) {
            __m256d product = multiply(from_words(get(from + i)), factor, f);
            put(to + i, to_words(reduce(from_words(get(to + i)) + product, f), f));
        }
    }
    if (i < n)
        residue_portable.addmul(to + i, from + i, n - i, c, m);
}

static uint64_t dot_reversed(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        return residue_portable.dot_reversed(a, b, n, m);
    const prime_t f = prime_of(m);
    const size_t run = (size_t)4 * LANES; /* four products and a reduced sum stay below 4p */
    __m256d sum = _mm256_setzero_pd();
    size_t i = 0;
    while (i + run <= n) {
        __m256d partial = _mm256_setzero_pd();
        for (size_t end = i + run; i < end; i += LANES) {
            __m256d y = reversed(get(b + n - i - LANES));
            partial += multiply(from_words(get(a + i)), from_words(y), f);
        }
        sum = reduce(sum + partial, f);
    }
    uint64_t lanes[LANES], total = residue_portable.dot_reversed(a + i, b, n - i, m);
    put(lanes, to_words(sum, f));
    for (size_t lane = 0; lane < LANES; lane++)
        total = mod_add(total, lanes[lane], m->p);
    return total;
}

static inline __m256d mix_vector(const uint64_t *const *from, const uint64_t *c, size_t terms,
                                 size_t i, __m256i live, prime_t f)
{
    __m256d sum = _mm256_setzero_pd();
    for (size_t t = 0; t < terms; t++) {
        __m256d x =
            _mm256_castsi256_pd(_mm256_maskload_epi64((const long long *)from[t] + i, live));
        sum += multiply(from_words(x), _mm256_set1_pd((double)(int64_t)c[t]), f);
        if (t % 4 == 3) /* before it could pass 2^53 */
            sum = reduce(sum, f);
    }
    return to_words(reduce(sum, f), f);
}

static inline void mix_terms(uint64_t *to, const uint64_t *const *from, const uint64_t *c,
                             size_t terms, size_t n, prime_t f)
{
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        put(to + i, mix_vector(from, c, terms, i, _mm256_set1_epi64x(-1), f));
    if (i == n)
        return;
    uint64_t last[LANES];
    __m256i live =
        _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)(n - i)), _mm256_set_epi64x(3, 2, 1, 0));
    put(last, mix_vector(from, c, terms, i, live, f));
    for (size_t lane = 0; lane < LANES - 1 && i + lane < n; lane++)
        to[i + lane] = last[lane];
}

static void mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m)
{
    if (m->p >> VECTOR_PRIME_BITS)
        residue_portable.mix(to, from, c, terms, n, m);
    else if (terms == 2)
        mix_terms(to, (const uint64_t *[]){from[0], from[1]}, (uint64_t[]){c[0], c[1]}, 2, n,
                  prime_of(m));
    else
        mix_terms(to, from, c, terms, n, prime_of(m));
}

static uint64_t unit(const modulus_t *m)
{
    return m->p >> VECTOR_PRIME_BITS ? residue_portable.unit(m) : 1;
}

const residue_kernel_t residue_avx2 = {addmul, dot_reversed, mix, unit};

/* Four vectors, and the twiddles of a node and its two children. */
typedef struct {
    __m256d a, b, c, d;
} four_t;

typedef struct {
    __m256d parent, left, right;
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
static inline family_t family_of(size_t node, const twiddles_t *t)
{
    const uint64_t *w = t->encoded;
    return (family_t){broadcast(w[node]), broadcast(w[2 * node]), broadcast(w[2 * node + 1])};
}

/* Four consecutive nodes, one in each lane. */
static inline family_t families_from(size_t node, const twiddles_t *t)
{
    __m256d low = get(t->encoded + 2 * node), high = get(t->encoded + 2 * node + LANES);
    return (family_t){
        get(t->encoded + node),
        _mm256_permute4x64_pd(_mm256_unpacklo_pd(low, high), _MM_SHUFFLE(3, 1, 2, 0)),
        _mm256_permute4x64_pd(_mm256_unpackhi_pd(low, high), _MM_SHUFFLE(3, 1, 2, 0))};
}

/* Two layers. Only `a` needs reducing: the rest pass through a product, at sizes below 4p. */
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

static void load(uint64_t *x, const uint64_t *from, size_t n, const modulus_t *m)
{
    const uint64_t base = (uint64_t)1 << VECTOR_PRIME_BITS;
    const __m256d excess = _mm256_set1_pd((double)(base - m->p));
    const __m256i lane = _mm256_set_epi64x(3, 2, 1, 0);
    for (size_t i = 0; i < n; i += LANES) {
        __m256i live = _mm256_cmpgt_epi64(_mm256_set1_epi64x((long long)(n - i)), lane);
        __m256i words = _mm256_maskload_epi64((const long long *)from + i, live);
        __m256d low = from_words(_mm256_and_pd(_mm256_castsi256_pd(words), broadcast(base - 1)));
        __m256d high = from_words(_mm256_castsi256_pd(_mm256_srli_epi64(words, VECTOR_PRIME_BITS)));
        __m256d value = _mm256_fmadd_pd(high, excess, low);
        if (i + LANES <= n)
            put(x + i, value);
        else
            _mm256_maskstore_pd((double *)(x + i), live, value);
    }
}

static void split(uint64_t *x, size_t size, const modulus_t *m)
{
    (void)m;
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
        const family_t w = family_of(node, t);
        for (uint64_t *at = x; at < x + q; at += LANES)
            put_four(at, q, forward_butterflies(get_four(at, q), w, f));
    }
}

static void backward(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t q = size / 4; blocks--; x += size, node++) {
        const family_t w = family_of(node, t);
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
        put_four(x, LANES, forward_butterflies(columns, families_from(4 * node, t), f));
    }
}

static void backward_tail(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t)
{
    const prime_t f = prime_of(&t->modulus);
    for (size_t i = 0; i < blocks; i++) {
        four_t columns = get_four(x + i * size, LANES);
        columns = backward_butterflies(columns, families_from(4 * (node + i), t), f);
        put_four(x + i * size, LANES, transposed(columns));
    }
    backward(x, size, blocks, node, t);
}

#define TILE_POINTS LANES
#define TILE_ROWS 4
#define TILE_COLUMNS 1

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)columns;
    const prime_t f = *(const prime_t *)context;
    __m256d sums[TILE_ROWS];
    for (size_t i = 0; i < rows; i++)
        sums[i] = p->adds ? get(tile.out + i * p->columns * p->stride) : _mm256_setzero_pd();
    for (size_t t = 0; t < p->inner; t++) {
        __m256d x = reduce(get(tile.x + t * p->x_columns * p->stride), f);
        for (size_t i = 0; i < rows; i++) {
            sums[i] += multiply(get(tile.a + (i * p->inner + t) * p->stride), x, f);
            if (t % 4 == 3 || t + 1 == p->inner)
                sums[i] = reduce(sums[i], f);
        }
    }
    for (size_t i = 0; i < rows; i++)
        put(tile.out + i * p->columns * p->stride, sums[i]);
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
    const __m256d factor = _mm256_set1_pd(centred(scale, m));
    for (size_t i = 0; i < n; i += LANES)
        put(to + i, to_words(multiply(reversed(get(last - i - (LANES - 1))), factor, f), f));
}

const ntt_kernel_t ntt_avx2 = {encode,       load,          split,     forward, backward,
                               forward_tail, backward_tail, pointwise, store};
