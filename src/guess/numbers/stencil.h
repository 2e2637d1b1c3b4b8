/* A rule by which a term follows from some earlier ones: a linear relation among a few slots, whose
 * coefficients are polynomials in n and k. Recurrences, triangles and halvings differ only in their
 * layout, which says for each term what its slots hold. */
#ifndef GUESS_NUMBERS_STENCIL_H
#define GUESS_NUMBERS_STENCIL_H

#include "analysis/notation.h"
#include "guess/numbers/fit.h"

#define STENCIL_SLOTS 14
/* In place of the index of a term. */
enum { HOLDS_ZERO = -1, HOLDS_ONE = -2, HOLDS_MINUS_ONE = -3 };

/* Slot 0 is the term itself. */
typedef struct {
    int64_t n, k;
    int64_t slots[STENCIL_SLOTS];
} place_t;

/* A layout is its two functions, and the numbers that they go by. */
typedef struct layout {
    /* False if the rule says nothing of that term. */
    bool (*locate)(place_t *place, size_t index, const struct layout *layout);
    /* Writes what a slot holds, or nothing for the constant 1. */
    void (*name)(const sum_t *sum, size_t slot, const struct layout *layout);
    int64_t first_index;
    const char *letter; /* of the sequence */
    int64_t shape[4];
    uint64_t choice;
} layout_t;

typedef struct {
    uint8_t slot, n_power, k_power;
} monomial_t;

/* It owns no memory. */
typedef struct {
    layout_t layout;
    size_t count;
    monomial_t monomials[FIT_COLUMNS];

    bool found;
    int64_t coefficients[FIT_COLUMNS];
    size_t surplus;   /* places after the last that helped to fix it */
    double bits;      /* of the coefficients */
    double explained; /* the bits of the terms that it determines */
} stencil_t;

static inline double stencil_gain(const stencil_t *s)
{
    return s->explained - s->bits;
}

/* Adds a monomial, if there is room. */
void stencil_offer(stencil_t *s, size_t slot, size_t n_power, size_t k_power);
/* Adds all up to a total degree, by degree, and within each the term itself last. */
void stencil_offer_graded(stencil_t *s, uint64_t slots, size_t degree, bool with_k);

/* Looks for the first relation among the monomials that gives the term itself, and that holds
 * modulo the prime for the whole sample. It uses at most `most_places` of the sample to find it. */
bool stencil_fit(stencil_t *s, const sample_t *sample, size_t most_places);

/* What the rule makes of the term at `index`, from those before it. */
typedef enum { RULING_SILENT, RULING_OPEN, RULING_BROKEN, RULING_GIVEN } ruling_t;
ruling_t stencil_apply(fmpq_t term, const stencil_t *s, const vec_t *terms, size_t index);

/* A rule for whole sequences, such as several stencils that share the terms out. */
typedef ruling_t rule_fn(fmpq_t term, const void *rule, const vec_t *terms, size_t index);
rule_fn stencil_rule;
/* Checks every term exactly. If it holds, `all` becomes the terms and up to `more` further ones. */
bool rule_run(bool *holds, vec_t *all, rule_fn *apply, const void *rule, const vec_t *terms,
              size_t more, work_t *work);

/* As an equation for the term itself; or in NOTATION_EXPRESSION, as what is zero. */
bool stencil_write(buffer_t *out, const stencil_t *s, notation_t notation, work_t *work);
/* The coefficient of a slot, if it has no k. */
void stencil_row(vec_t *row, const stencil_t *s, size_t slot);

#endif
