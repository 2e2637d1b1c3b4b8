/* The transform primes that stand in for a prime field, and the way there and back.
 *
 * A convolution over the integers is found modulo primes m_i whose product M is well over its
 * size. With y_i the residue times (M/m_i)^-1, it is the sum of y_i M/m_i less tM, where t is the
 * integer part of the sum of y_i/m_i. So only M/m_i and -M modulo p are needed. */
#ifndef POLY_CRT_H
#define POLY_CRT_H

#include "field/vec.h"
#include "kernel/ntt.h"

/* The transform primes leave the kernels a bit to spare, and are 1 modulo the largest size. */
#define CRT_PRIME_BITS (VECTOR_PRIME_BITS - 1)
#define CRT_MAX_SIZE ((size_t)1 << 26)

#define CRT_MAX_PLANES (FIELD_MAX_BITS / VECTOR_PRIME_BITS + 1)

typedef struct {
    ntt_t ntt;
    uint64_t scale;                     /* (M/m_i)^-1 mod m_i */
    uint64_t radix[CRT_MAX_PLANES];     /* 2^(50 j) mod m_i, in the form that mix takes */
    uint64_t cofactor[FIELD_MAX_LIMBS]; /* M/m_i mod p, in the form that its sum takes */
} channel_t;

typedef struct crt {
    const field_t *field;
    channel_t own; /* the field's own prime, for sizes at which it has roots of unity */
    channel_t *channels;
    size_t count;
    uint64_t wrap[FIELD_MAX_LIMBS]; /* -M mod p, in the form of a cofactor */
} crt_t;

/* The largest transform that the field's own prime allows, or 0. */
size_t crt_own_size(const field_t *field);
/* How many primes a sum of `products` products of elements needs. */
size_t crt_primes_needed(const field_t *field, size_t products);

crt_t *crt_open(const field_t *field);
void crt_close(crt_t *crt);
/* Makes crt->count at least `count`. */
void crt_extend(crt_t *crt, size_t count);

/* Elements of several words are first cut into planes of 50 bits, `step` words apart. Other
 * elements are their own one plane. */
size_t crt_plane_count(const field_t *field);
void crt_cut(uint64_t *planes, size_t step, const uint64_t *elements, size_t n,
             const field_t *field);
/* n elements as words that a channel's transform takes: `planes` itself, or else `spare`. */
const uint64_t *crt_words(uint64_t *spare, const uint64_t *planes, size_t step, size_t n,
                          const channel_t *channel, const field_t *field);
/* Fills n elements, given y_i for element j at residues[i * stride + j]. */
void crt_combine(uint64_t *elements, size_t n, const uint64_t *residues, size_t stride,
                 const crt_t *crt);
/* The same in a word field, one prime after another, so that no residues are kept. A tally is the
 * sum so far of the top bits of the y_i. The residues are overwritten. */
void crt_accumulate(uint64_t *elements, uint8_t *tallies, size_t n, uint64_t *residues,
                    size_t prime, const crt_t *crt);

#endif
