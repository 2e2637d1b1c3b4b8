/* A zero-dimensional algebra over Q or a prime field, held as a Groebner basis.
 * Elements are FLINT polynomials over Q; in a prime field their coefficients are kept reduced. */
#ifndef PAPER_ALGEBRA_H
#define PAPER_ALGEBRA_H

#include "expression/parser.h"
#include "field/field.h"

#define ALGEBRA_MAX_BASIS 1000
#define ALGEBRA_MAX_SPLITTING_DEGREE 12

/* A basis polynomial as a rule: `lead` may be replaced by `tail`. */
typedef struct {
    fmpq_mpoly_t lead, tail, whole;          /* whole = lead - tail */
    ulong exponents[MPOLY_MAX_VARIABLES];    /* of lead */
    uint64_t lead_variables, tail_variables; /* as mpoly_variables gives them */
    bool raises_degree;                      /* as a rule can in the order lex */
    double bits;                             /* of its longest coefficient */
    size_t index;                            /* in the client's basis */
} rule_t;

typedef struct {
    const field_t *field;
    fmpq_mpoly_ctx_t ctx;
    size_t variables;                     /* 0 until ctx is set up */
    char *names[MPOLY_MAX_VARIABLES + 1]; /* greatest first, then NULL */
    bool reversed;                        /* the client counts them from the least */
    rule_t *rules;
    size_t rule_count;
    fmpz_t dimension;
    bool short_powers; /* its basis has them, so an element may */
} algebra_t;

/* The names that systems give to orders, the default first, then NULL; and the order of each. */
extern const char *const monomial_order_names[];
extern const ordering_t monomial_orders[];

/* Begins a zeroed algebra_t. `names` ends with NULL. */
bool algebra_set_variables(algebra_t *algebra, const field_t *field, const char *const *names,
                           ordering_t order, work_t *work);
/* Adds a nonzero polynomial, keeping the greatest lead first. */
void algebra_add_rule(algebra_t *algebra, const fmpq_mpoly_t polynomial, size_t index);
void algebra_clear(algebra_t *algebra);

/* Reads a polynomial in the algebra's variables. It is not yet in normal form. */
bool algebra_read(fmpq_mpoly_t out, const char *text, const algebra_t *algebra,
                  short_powers_t *short_powers, work_t *work);

#endif
