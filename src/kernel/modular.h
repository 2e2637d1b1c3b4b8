/* Scalar arithmetic modulo an odd word, by Montgomery's reduction with R = 2^64. */
#ifndef KERNEL_MODULAR_H
#define KERNEL_MODULAR_H

#include <stdint.h>

__extension__ typedef unsigned __int128 wide_t;

typedef struct {
    uint64_t p;
    uint64_t inverse;   /* 1/p mod R */
    uint64_t r_squared; /* R^2 mod p */
} modulus_t;

static inline modulus_t modulus_of(uint64_t p)
{
    uint64_t inverse = p; /* right to 3 bits; each Newton step doubles that */
    for (int i = 0; i < 5; i++)
        inverse *= 2 - p * inverse;
    uint64_t r = -p % p;
    return (modulus_t){p, inverse, (uint64_t)((wide_t)r * r % p)};
}

static inline uint64_t mul_high(uint64_t a, uint64_t b)
{
    return (uint64_t)((wide_t)a * b >> 64);
}

/* a - b mod p, for a < p and b <= p. */
static inline uint64_t mod_sub(uint64_t a, uint64_t b, uint64_t p)
{
    return a - b + (p & -(uint64_t)(a < b));
}

static inline uint64_t mod_add(uint64_t a, uint64_t b, uint64_t p)
{
    return mod_sub(a, p - b, p);
}

/* x/R mod p, for x < pR. */
static inline uint64_t mod_reduce(wide_t x, const modulus_t *m)
{
    return mod_sub((uint64_t)(x >> 64), mul_high((uint64_t)x * m->inverse, m->p), m->p);
}

/* aR mod p, for any word a. */
static inline uint64_t mod_scale_up(uint64_t a, const modulus_t *m)
{
    return mod_reduce((wide_t)a * m->r_squared, m);
}

/* ab mod p, for any words a and b. */
static inline uint64_t mod_mul(uint64_t a, uint64_t b, const modulus_t *m)
{
    return mod_reduce((wide_t)mod_scale_up(a, m) * b, m);
}

/* x mod p, for any x. */
static inline uint64_t mod_wide(wide_t x, const modulus_t *m)
{
    return mod_add(mod_scale_up((uint64_t)(x >> 64), m), mod_mul((uint64_t)x, 1, m), m->p);
}

static inline uint64_t mod_pow(uint64_t base, uint64_t exponent, const modulus_t *m)
{
    uint64_t power = 1;
    for (base = mod_scale_up(base, m); exponent; exponent >>= 1) {
        if (exponent & 1)
            power = mod_reduce((wide_t)power * base, m);
        base = mod_reduce((wide_t)base * base, m);
    }
    return power;
}

/* floor(w 2^52 / p) for w < p < 2^50: Shoup's quotient, found by an exact division. */
static inline uint64_t mod_quotient52(uint64_t w, const modulus_t *m)
{
    uint64_t remainder = mod_mul(w, (uint64_t)1 << 52, m);
    return ((w << 52) - remainder) * m->inverse;
}

#endif
