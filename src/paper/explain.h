/* The algorithms of Ben Atti, Diaz-Toca and Lombardi, "The Berlekamp-Massey algorithm revisited",
 * in the paper's notation, with every division recorded. They take 2n terms and assume that the
 * minimal polynomial has degree at most n. */
#ifndef PAPER_EXPLAIN_H
#define PAPER_EXPLAIN_H

#include "poly/poly.h"

#define EXPLAIN_MAX_TERMS 200

typedef enum { ALGORITHM_USUAL, ALGORITHM_MODIFIED, ALGORITHM_LAZY } algorithm_t;
/* In that order, then NULL. */
extern const char *const algorithm_names[];

typedef struct {
    size_t length; /* the terms in use */
    vec_t quotient, remainder, cofactor;
} division_t;

typedef struct {
    division_t *steps;
    size_t step_count;
    vec_t polynomial;   /* monic */
    size_t hankel_rank; /* of the n x n matrix of the terms a(i + j) */
    bool fits;          /* false where the terms break the assumption */
} explanation_t;

/* Call explanation_clear whether or not it succeeds. */
bool explain_steps(explanation_t *out, algorithm_t algorithm, const vec_t *terms, work_t *work);
void explanation_clear(explanation_t *explanation);

#endif
