/* The lazy solver: terms in, shortest recurrence out, in any field.
 *
 * Each call takes the whole sequence so far, which may only have grown since the last, and resumes
 * where that one ended. A call that fails keeps its progress. */
#ifndef ENGINE_SOLVER_H
#define ENGINE_SOLVER_H

#include "engine/rational.h"

typedef struct {
    const field_t *field;
    union {
        massey_t finite;
        rational_t rational;
    };
} solver_t;

void solver_init(solver_t *solver, const field_t *field);
void solver_clear(solver_t *solver);
size_t solver_bytes(const solver_t *solver);

/* How many terms it has taken in, and their degree. */
void solver_progress(size_t *length, size_t *degree, const solver_t *solver);

/* The least degree L of a recurrence that fits every term. */
bool solver_degree(size_t *degree, solver_t *solver, const vec_t *terms, work_t *work);
/* A monic polynomial of that degree that fits every term: L + 1 coefficients, reserved. */
bool solver_polynomial(vec_t *polynomial, solver_t *solver, const vec_t *terms, work_t *work);
/* One bit for each term, set where the degree rose. `jumps` is over field_of_bits. */
bool solver_jumps(vec_t *jumps, solver_t *solver, const vec_t *terms, work_t *work);

#endif
