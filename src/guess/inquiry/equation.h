/* Equations with polynomial coefficients: what they say of terms, in plain exact arithmetic. */
#ifndef GUESS_INQUIRY_EQUATION_H
#define GUESS_INQUIRY_EQUATION_H

#include "poly/poly.h"

typedef enum {
    GUESS_LINEAR,
    GUESS_HOLONOMIC,    /* the sum of rows[i](n) a(n+i) is 0 */
    GUESS_ALGEBRAIC,    /* the sum of rows[i](x) F^i is 0 */
    GUESS_DIFFERENTIAL, /* the same with the ith derivative of F */
    GUESS_MODULAR,
    GUESS_CORRECTED,
    GUESS_FORMULA, /* from here on, a kind is tried only if it is named, or with all */
    GUESS_PRODUCT,
    GUESS_DIVISOR_SUM,
    GUESS_NONLINEAR,
    GUESS_DIVIDE_AND_CONQUER,
    GUESS_TRIANGLE,
    GUESS_PACKED,
    GUESS_XOR,
    GUESS_SEGMENTS,
    GUESS_KINDS,
} guess_kind_t;

static inline bool is_equation(guess_kind_t kind)
{
    return kind >= GUESS_HOLONOMIC && kind <= GUESS_DIFFERENTIAL;
}

/* Over Q, where its coefficients are integers, or over a prime field. */
typedef struct {
    guess_kind_t kind;
    int64_t first_index; /* the n of the first term */
    size_t order, degree;
    vec_t *rows; /* order + 1 trimmed polynomials, the last not zero; or NULL for no equation */
} equation_t;

void equation_clear(equation_t *e);
/* Sets the degree. Integers lose their common factor, and the last becomes positive. */
void equation_normalise(equation_t *e);

/* Whether some series that starts with all these terms can satisfy it. */
bool equation_holds(bool *holds, const equation_t *e, const vec_t *terms, multiplier_t *m);
/* Extends terms that it holds for to `length`, or up to the first one that it leaves open. */
bool equation_extend(vec_t *terms, const equation_t *e, size_t length, multiplier_t *m);
/* How many terms from `from` on a recurrence leaves open, its leading coefficient being 0 there. */
size_t equation_open_terms(const equation_t *e, size_t from, size_t length);
/* At how many n, from that of term `from` on, all of a recurrence's coefficients are 0. */
size_t equation_empty_places(const equation_t *e, size_t from, size_t length);
/* Fails with INTERNAL_ERROR unless it holds for the terms that were added from `from` on. */
bool equation_check(const equation_t *e, const vec_t *terms, size_t from, work_t *work);

#endif
