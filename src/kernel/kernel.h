/* Vector arithmetic on raw arrays: one table of functions per instruction set.
 * Every kernel gives the same results as the portable one, which uses no intrinsics. */
#ifndef KERNEL_KERNEL_H
#define KERNEL_KERNEL_H

#include <stdbool.h>
#include <stddef.h>

#include "kernel/modular.h"

/* Primes below this fit a double's mantissa and IFMA's 52 bits with two bits to spare. */
#define VECTOR_PRIME_BITS 50

#define MIX_MAX_TERMS 1024

/* Residues in [0, p), for any odd prime p < 2^64. */
typedef struct {
    /* to[i] += c from[i], where from[i] may also be any number below 2^50 */
    void (*addmul)(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, const modulus_t *m);
    /* the sum of a[i] b[n-1-i] */
    uint64_t (*dot_reversed)(const uint64_t *a, const uint64_t *b, size_t n, const modulus_t *m);
    /* to[i] = the sum of c[t] from[t][i], over `unit`. `from` is as for addmul, and `to` may be
     * from[0]. One reduction serves the whole sum. */
    void (*mix)(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const modulus_t *m);
    /* The same, where `from` is below p. */
    void (*mix_reduced)(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                        size_t n, const modulus_t *m);
    uint64_t (*unit)(const modulus_t *m);
} residue_kernel_t;

/* A product of matrices at each point of a transform. Entry (i, j) of `out` is the array at
 * (i columns + j) stride; that of `a` has `inner` in place of columns, and that of x has x_columns.
 */
typedef struct {
    uint64_t *out;
    const uint64_t *a, *x;
    size_t rows, inner, columns, x_columns, stride;
    size_t points; /* a multiple of 16 */
    bool adds;     /* to what `out` holds */
} pointwise_t;

/* Where the first entries of a part of that product are. */
typedef struct {
    uint64_t *out;
    const uint64_t *a, *x;
} tile_t;

static inline tile_t tile_at(const pointwise_t *p, size_t row, size_t column, size_t point)
{
    return (tile_t){p->out + (row * p->columns + column) * p->stride + point,
                    p->a + row * p->inner * p->stride + point, p->x + column * p->stride + point};
}

/* Residues modulo mask + 1, a power of two up to 2^64. */
typedef struct {
    void (*addmul)(uint64_t *to, const uint64_t *from, size_t n, uint64_t c, uint64_t mask);
    /* the sum of a[i] b[n-1-i] */
    uint64_t (*dot_reversed)(const uint64_t *a, const uint64_t *b, size_t n, uint64_t mask);
} wrapping_kernel_t;

/* Numbers below 2^31 and their digits. Digit d of number i is at planes[d step + i], and the number
 * itself is in the place of its last digit. Both may work on up to 7 places beyond n. */
typedef struct {
    size_t step, count; /* count is that of the digits */
    uint64_t base;
    uint64_t reciprocal; /* 2^(31 + the bits of the base) / base, rounded up */
} radix_t;

static inline radix_t radix_of(uint64_t base, size_t count, size_t step)
{
    return (radix_t){step, count, base, ((uint64_t)1 << (95 - __builtin_clzll(base))) / base + 1};
}

typedef struct {
    void (*to_digits)(uint64_t *planes, size_t n, const radix_t *radix);
    void (*from_digits)(uint64_t *planes, size_t n, const radix_t *radix);
} digit_kernel_t;

/* The twiddles of a transform modulo p < 2^50. Node j of the butterfly tree splits
 * x^2h - w[j]^2 into x^h - w[j] (node 2j) and x^h + w[j] (node 2j+1). */
typedef struct {
    modulus_t modulus;
    uint64_t *root;    /* w[j] */
    uint64_t *encoded; /* w[j] as the kernel's `encode` gave it */
} twiddles_t;

/* The passes of a number-theoretic transform; ntt.c puts them in order. Between `load` and `store`
 * the words are in the kernel's own form, and zeroed words are zero. A pass works on `blocks`
 * consecutive blocks, the first at `node`. Backward passes are the transposes of forward ones. */
#define NTT_TAIL 16
typedef void ntt_pass_fn(uint64_t *x, size_t size, size_t blocks, size_t node, const twiddles_t *t);
typedef struct {
    uint64_t (*encode)(uint64_t w, const modulus_t *m);
    /* Reads n words and then zeros, and makes the layers that cut the root into 1, 2 or 4 parts.
     * `from` may be x. It holds residues, or any words if p is less than 2^34 below 2^49. */
    void (*load)(uint64_t *x, size_t size, size_t parts, const uint64_t *from, size_t n,
                 const twiddles_t *t);
    /* The root's layer, backward. */
    void (*join)(uint64_t *x, size_t size, const twiddles_t *t);
    ntt_pass_fn *forward, *backward;           /* two layers, on blocks of at least 64 */
    ntt_pass_fn *forward_tail, *backward_tail; /* the last four layers, on blocks of NTT_TAIL */
    void (*pointwise)(const pointwise_t *product, const twiddles_t *t);
    /* to[i] = scale last[-i] in [0, p), of a transformed `pointwise` sum. It may read and write up
     * to 7 words beyond the n asked for. */
    void (*store)(uint64_t *to, const uint64_t *last, size_t n, uint64_t scale, const modulus_t *m);
} ntt_kernel_t;

/* GF(2^degree) for degree <= 32, with Barrett's constant. */
typedef struct {
    unsigned degree;
    uint64_t polynomial;
    uint64_t reciprocal; /* x^(2 degree) / polynomial */
} binary_modulus_t;

/* GF(2^degree) for any degree. Its polynomial f is shifted up to the degree D = 64 limbs, and the
 * leading term of each constant is left out. */
#define WIDE_MAX_LIMBS 64
typedef struct {
    size_t limbs;
    unsigned shift;
    uint64_t *polynomial, *reciprocal; /* x^shift f, and x^2D over that */
} wide_modulus_t;

typedef uint64_t pair_of_words_t __attribute__((vector_size(16)));

/* Polynomials over GF(2), 64 coefficients to the word. */
#define CARRYLESS_PAD 8
typedef struct {
    /* to[j] ^= word from+j of ab, for j < n, less the carry into to[0] from the word below.
     * b has CARRYLESS_PAD zero words on each side, and `to` as many spare ones after it. */
    void (*mul_window)(uint64_t *to, size_t from, size_t n, const uint64_t *a, size_t a_words,
                       const uint64_t *b, size_t b_words);
    /* Multiplies the column (u, v) by a 2 x 2 matrix of single words, modulo x^(64 n). Both have
     * CARRYLESS_PAD spare words, which may receive more of the product. */
    void (*mul_column)(uint64_t *u, uint64_t *v, size_t n, const uint64_t matrix[4]);
    /* to[i] ^= c from[i] mod m, where each product has degree below 2 m->degree - 1 */
    void (*addmul)(uint64_t *to, const uint64_t *from, size_t n, uint64_t c,
                   const binary_modulus_t *m);
    /* In GF(2^64) modulo x^64 + x^4 + x^3 + x + 1, for n a multiple of 16: one layer of an additive
     * transform. Block j, of halves (u, v), becomes (u + w[j] v, u + w[j] v + v); or back. The
     * last layers may leave the points in an order of the kernel's own. */
    void (*layer)(uint64_t *x, size_t n, size_t half, const uint64_t *w, bool forward);
    /* In the same field. */
    void (*pointwise)(const pointwise_t *product);
    /* In a field of any degree: to[i] = the sum of c[t] from[t][i], where `to` may be from[0]; and
     * the remainders of n products, of twice the limbs. */
    void (*mix)(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const wide_modulus_t *m);
    void (*reduce)(uint64_t *to, const uint64_t *products, size_t n, const wide_modulus_t *m);
    /* The cost of one word product in mul_window, in picoseconds. */
    unsigned product_ps;
} carryless_kernel_t;

/* SLICE_WORDS * 64 sequences of bits side by side: word w of a slice holds one bit of each of the
 * sequences 64w .. 64w+63. */
#define SLICE_WORDS 8
#define SLICE_COUNTER_BITS 16
typedef struct {
    /* Massey's algorithm on `length` slices of terms, fewer than 2^15. Sets the slices of the bits
     * of N - 2L, in two's complement. `scratch` has 2 length + 4 slices. All are aligned. */
    void (*surpluses)(uint64_t *surplus, const uint64_t *terms, size_t length, uint64_t *scratch);
    /* to[i] ^= from[t][i] for each t */
    void (*add_all)(uint64_t *to, const uint64_t *const *from, size_t terms, size_t n);
    /* Between 2^bits coefficients, at least 16, and the basis of additive.h; either way. */
    void (*change_basis)(uint64_t *x, unsigned bits, bool forward);
} bitwise_kernel_t;

typedef struct {
    const char *name;
    bool (*supported)(void);
    const residue_kernel_t *residue;
    const ntt_kernel_t *ntt;
    const carryless_kernel_t *carryless;
    const wrapping_kernel_t *wrapping;
    const bitwise_kernel_t *bitwise;
    const digit_kernel_t *digit;
} kernel_t;

#define KERNEL_COUNT 3

/* The kernel of that name, or the best for "auto"; NULL if this CPU or build lacks it. */
const kernel_t *kernel_named(const char *name);
/* Every kernel of this build, best first, and then NULL. Two may share a name. */
const kernel_t *kernel_at(size_t index);

extern const residue_kernel_t residue_portable, residue_avx2, residue_avx512;
extern const ntt_kernel_t ntt_portable, ntt_avx2, ntt_avx512;
extern const carryless_kernel_t carryless_portable, carryless_avx2, carryless_vpclmul,
    carryless_avx512;
extern const wrapping_kernel_t wrapping_portable, wrapping_avx2, wrapping_avx512;
extern const bitwise_kernel_t bitwise_portable, bitwise_avx2, bitwise_avx512;
extern const digit_kernel_t digit_portable, digit_avx2, digit_avx512;

#endif
