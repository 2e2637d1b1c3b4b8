/* What the searches for each kind of guess share: the question, the answer, and when to believe it.
 */
#ifndef GUESS_INQUIRY_INQUIRY_H
#define GUESS_INQUIRY_INQUIRY_H

#include "engine/solver.h"
#include "guess/inquiry/equation.h"
#include "guess/inquiry/reduction.h"

#define NO_LIMIT SIZE_MAX
#define LEAST_SURPLUS 3

typedef struct {
    uint64_t kinds;               /* bit k for kind k; 0 for all that apply */
    size_t max_order, max_degree; /* or NO_LIMIT, for the usual reach */
    int64_t first_index;
    size_t confirmations;
} guess_options_t;

typedef struct {
    guess_options_t options;
    const vec_t *terms;
    solver_t *solver; /* of those terms */
    multiplier_t multiplier;
    reduction_t reduction;
    bool repetitive; /* the terms, or their differences, take few values */
    double entropy;  /* bits to a term, going by how often each value occurs */
    bool answered;   /* there is a guess already */
    work_t *work;
} inquiry_t;

/* It may point into itself, so it stays where it is. */
typedef struct {
    guess_kind_t kind;
    bool searched, found;
    struct {
        size_t order, degree, terms;
        bool more_order, more_degree; /* the terms could have confirmed a greater one */
    } reach;                          /* the greatest of each that the search tried */
    size_t surplus;
    equation_t equation; /* for the three kinds of equation; the others have: */
    vec_t polynomial;
    vec_t terms;  /* as corrected, or in the ring */
    field_t ring; /* of a modular guess */
    vec_t affine; /* its multiplier and increment, if it is a congruential generator */
} guess_t;

/* Readies an inquiry whose options, terms, solver and work are set, and the rest zeroed. */
bool inquiry_open(inquiry_t *q);
void inquiry_clear(inquiry_t *q);

/* The surplus that a guess needs, if `fixing` terms fix it and chance in a finite field is to fake
 * it once in 2^bits times. */
size_t surplus_needed(const inquiry_t *q, size_t fixing, unsigned bits);

#endif
