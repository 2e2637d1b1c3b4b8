/* Polynomials over GF(2), in plain C. */
#include "kernel/kernel.h"
#include "kernel/tiles.h"

/* The multiples of one word by every polynomial of degree below 4. */
typedef struct {
    wide_t times[16];
} multiples_t;

static inline multiples_t multiples_of(uint64_t a)
{
    multiples_t table = {{0, a}};
    for (size_t i = 2; i < 16; i += 2) {
        table.times[i] = table.times[i / 2] << 1;
        table.times[i + 1] = table.times[i] ^ a;
    }
    return table;
}

static inline wide_t product(const multiples_t *a, uint64_t b)
{
    wide_t sum = 0;
#pragma GCC unroll 16
    for (int shift = 0; shift < 64; shift += 4)
        sum ^= a->times[b >> shift & 15] << shift;
    return sum;
}

static void mul_window(uint64_t *to, size_t from, size_t n, const uint64_t *a, size_t a_words,
                       const uint64_t *b, size_t b_words)
{
    for (size_t i = 0; i < a_words; i++) {
        const multiples_t table = multiples_of(a[i]);
        for (size_t j = i > from ? i : from; j < from + n && j - i < b_words; j++) {
            wide_t both = product(&table, b[j - i]);
            to[j - from] ^= (uint64_t)both;
            to[j - from + 1] ^= (uint64_t)(both >> 64);
        }
    }
}

static void mul_column(uint64_t *u, uint64_t *v, size_t n, const uint64_t matrix[4])
{
    const multiples_t m[] = {multiples_of(matrix[0]), multiples_of(matrix[1]),
                             multiples_of(matrix[2]), multiples_of(matrix[3])};
    wide_t upper = 0, lower = 0;
    for (size_t i = 0; i < n; i++) {
        upper = upper >> 64 ^ product(&m[0], u[i]) ^ product(&m[1], v[i]);
        lower = lower >> 64 ^ product(&m[2], u[i]) ^ product(&m[3], v[i]);
        u[i] = (uint64_t)upper;
        v[i] = (uint64_t)lower;
    }
}

static void addmul(uint64_t *to, const uint64_t *from, size_t n, uint64_t c,
                   const binary_modulus_t *m)
{
    const multiples_t factor = multiples_of(c), reciprocal = multiples_of(m->reciprocal);
    const multiples_t modulus = multiples_of(m->polynomial);
    for (size_t i = 0; i < n; i++) {
        uint64_t full = (uint64_t)product(&factor, from[i]);
        uint64_t quotient = (uint64_t)product(&reciprocal, full >> m->degree) >> m->degree;
        to[i] ^= full ^ (uint64_t)product(&modulus, quotient);
    }
}

/* x^64 = x^4 + x^3 + x + 1, applied to the high word and to what that pushes out again. */
static inline uint64_t reduce(wide_t x)
{
    uint64_t high = (uint64_t)(x >> 64);
    high ^= high >> 60 ^ high >> 61;
    return (uint64_t)x ^ high ^ high << 1 ^ high << 3 ^ high << 4;
}

static void layer(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward)
{
    for (uint64_t *end = x + n; x < end; x += 2 * half) {
        const multiples_t twiddle = multiples_of(*w++);
        for (uint64_t *u = x, *v = x + half; u < x + half; u++, v++) {
            if (!forward)
                *v ^= *u;
            *u ^= reduce(product(&twiddle, *v));
            if (forward)
                *v ^= *u;
        }
    }
}

static inline __attribute__((always_inline)) void
sum_tile(const pointwise_t *p, tile_t tile, size_t rows, size_t columns, const void *context)
{
    (void)rows, (void)columns, (void)context;
    wide_t sum = p->adds ? *tile.out : 0;
    for (size_t t = 0; t < p->inner; t++) {
        const multiples_t table = multiples_of(tile.a[t * p->stride]);
        sum ^= product(&table, tile.x[t * p->x_columns * p->stride]);
    }
    *tile.out = reduce(sum);
}

static void pointwise(const pointwise_t *all)
{
    sum_all_tiles(all, (tiling_t){sum_tile, 1, 1, 1, NULL});
}

static inline pair_of_words_t word_product(uint64_t a, uint64_t b)
{
    const multiples_t table = multiples_of(a);
    wide_t both = product(&table, b);
    return (pair_of_words_t){(uint64_t)both, (uint64_t)(both >> 64)};
}

#include "kernel/carryless_wide.h"

const carryless_kernel_t carryless_portable = {mul_window, mul_column, addmul,      layer,
                                               pointwise,  wide_mix,   wide_reduce, 10000};
