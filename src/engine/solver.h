/* The lazy solver: terms in, shortest recurrence out, in any field or Z/m, for scalars or matrices.
 *
 * Each call takes the whole sequence so far, which may only have grown since the last, and resumes
 * where that one ended. A call that fails keeps its progress. `terms` points to one vector for each
 * column. */
#ifndef ENGINE_SOLVER_H
#define ENGINE_SOLVER_H

#include "engine/matrix/generator.h"
#include "engine/rational/rational.h"
#include "engine/ring/ring.h"

typedef struct {
    const field_t *field;
    dimensions_t dimensions;
    enum { SOLVER_FINITE, SOLVER_RATIONAL, SOLVER_RING, SOLVER_MATRIX } kind;
    union {
        massey_t finite;
        rational_t rational;
        ring_t ring;
        generator_t matrix;
    };
} solver_t;

typedef struct {
    verdict_t verdict;
    size_t degrees[MAX_DIMENSION]; /* of each column, for matrices only */
} status_t;

/* Matrices need a finite field. */
void solver_init(solver_t *solver, const field_t *field, dimensions_t dimensions);
void solver_clear(solver_t *solver);
size_t solver_bytes(const solver_t *solver);

/* Of the terms that it has taken in. */
measure_t solver_measure(const solver_t *solver);

/* Finds the least degree L of a recurrence that fits every term. */
bool solver_advance(solver_t *solver, const vec_t *terms, work_t *work);
/* The same, and what follows from it. */
bool solver_status(status_t *status, solver_t *solver, const vec_t *terms, criteria_t criteria,
                   work_t *work);
/* A monic polynomial of that degree that fits every term: L + 1 coefficients, reserved. For
 * matrices, as generator_coefficients. */
bool solver_polynomial(vec_t *polynomial, solver_t *solver, const vec_t *terms, work_t *work);
/* For scalars. */
bool solver_profile(profile_t *profile, solver_t *solver, const vec_t *terms, work_t *work);

/* solver_polynomial for scalars, with a solver of its own. */
bool solve_once(vec_t *polynomial, const vec_t *terms, work_t *work);

#endif
