/* A field: its name, the layout of its elements, and their arithmetic. Immutable once open.
 *
 * A finite field's element is the integer that clients see, in `limbs` words; GF(2) packs 64 to a
 * word. A rational is an fmpq, which takes two words and owns memory. */
#ifndef FIELD_FIELD_H
#define FIELD_FIELD_H

#include <gmp.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>

#include "base/work.h"
#include "kernel/kernel.h"

#define FIELD_MAX_BITS 4096
/* Up to this degree an extension is multiplied digit by digit, and above it by FLINT. */
#define PLANAR_MAX_DEGREE 16
#define FIELD_MAX_LIMBS (FIELD_MAX_BITS / 64)

typedef enum {
    FIELD_RATIONAL,
    FIELD_BINARY,           /* GF(2) */
    FIELD_WORD,             /* modulo an odd number below 2^64 */
    FIELD_LARGE,            /* modulo any other number */
    FIELD_BINARY_EXTENSION, /* GF(2^k) for k <= 32, whose products fit a word */
    FIELD_WIDE_BINARY,      /* any other GF(2^k) */
    FIELD_EXTENSION,        /* GF(p^k) for an odd p */
} field_kind_t;

typedef struct field field_t;

/* On arrays of elements. Outputs do not overlap inputs. Over Q there is no mix. */
typedef struct {
    /* to[i] += c from[i] */
    void (*addmul)(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                   const field_t *field);
    /* -1/a, for a nonzero: the factor that cancels a pivot. In FIELD_LARGE, 0 if a is no unit */
    void (*negated_inverse)(uint64_t *out, const uint64_t *a, const field_t *field);
    /* to[i] = the sum of c[t] from[t][i], over the field's mix_unit. `to` may be from[0]. */
    void (*mix)(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                size_t n, const field_t *field);
} arithmetic_t;

struct field {
    field_kind_t kind;
    unsigned degree; /* over the prime field */
    size_t limbs;
    bool is_ring; /* Z/m for a composite m: no field after all, but held and multiplied as one */
    bool may_mean_ring;             /* it was named as GF(4294967296) is */
    bool modulus_given;             /* by the client, and not read back from a store */
    const arithmetic_t *arithmetic; /* NULL for GF(2), which vec.c handles as bits */
    const kernel_t *kernel;
    fmpz_t characteristic; /* 0 for Q */
    fmpz_t order;          /* 0 for Q */
    union {
        modulus_t word;
        binary_modulus_t binary;
        struct {
            uint64_t *limbs;
            size_t size;
            uint64_t inverse; /* -1/order mod 2^64, if the order is odd */
        } divisor;            /* the order, in FIELD_LARGE */
        wide_modulus_t wide;
        struct digits *digits; /* in FIELD_EXTENSION */
    };
    struct flint_fq *fq; /* FLINT's view of an extension field, else NULL */
    char *name;          /* canonical: "Q", "GF(7)", "GF(2^8)" */
    char *modulus;       /* canonical, or NULL for a field that has none */
};

/* About what the field holds on the heap, and what one multiply-add costs in a finite one. */
size_t field_bytes(const field_t *field);
double field_multiply_ns(const field_t *field);

/* Whether a finite field's addmul and mix call FLINT. */
bool field_computes_by_flint(const field_t *field);

/* The fewest elements that together hold `bits` bits; 1 for Q. */
size_t field_elements_for_bits(const field_t *field, unsigned bits);

static inline bool field_is_finite(const field_t *field)
{
    return field->kind != FIELD_RATIONAL;
}

/* The layouts of GF(2) and Q, with no arithmetic, for vectors that belong to no open field. */
extern const field_t field_of_bits, field_of_rationals;

#endif
