/* Equations of one order as a problem of Hermite and Padé, in a prime field.
 *
 * The columns are the shifts of the sequence, or the powers or derivatives of its series. One
 * approximant basis gives the least degree at which they have a relation. */
#ifndef GUESS_EQUATIONS_HERMITE_H
#define GUESS_EQUATIONS_HERMITE_H

#include "guess/inquiry/equation.h"

/* The caller sets the first four members, and zeroes the rest. */
typedef struct {
    guess_kind_t kind;
    int64_t first_index;
    const vec_t *terms;
    multiplier_t *multiplier;
    vec_t *columns; /* kept from one order to the next */
    size_t column_count;
} hermite_t;

typedef struct {
    size_t order, most_degree;
    size_t equations; /* how many to use */
} shape_t;

typedef struct {
    size_t degree; /* the least, or above the shape's if there is no relation */
    bool unique;   /* up to a constant, at that degree */
    size_t fixing; /* no equation after so many raised the rank */
    size_t count;  /* of the independent relations within the shape */
} relation_t;

/* How many equations of that order the terms give. */
size_t hermite_equations(guess_kind_t kind, size_t length, size_t order);
/* If `e` is not NULL and the relation is unique and of the full order, sets it: scaled so that its
 * last coefficient is 1. */
bool hermite_solve(relation_t *relation, equation_t *e, hermite_t *h, shape_t shape);
void hermite_clear(hermite_t *h);

/* The parts of that, for a solver that keeps its basis. The second gives the best column. */
bool hermite_columns(hermite_t *h, size_t count);
size_t hermite_read(relation_t *relation, const size_t *degrees, const size_t *pivot_degrees,
                    shape_t shape);

#endif
