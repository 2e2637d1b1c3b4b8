/* The results of /v1/solve-many, one sequence at a time. Short ones are shared between two threads.
 */
#ifndef API_HANDLERS_SOLVE_EACH_H
#define API_HANDLERS_SOLVE_EACH_H

#include "api/reply/extras.h"
#include "input/sequences.h"

typedef struct {
    const sequences_t *sequences;
    const vec_t *terms;
    criteria_t criteria;
    extras_t extras;
    bool has_results;
    size_t *degrees; /* to be set */
} many_t;

/* Writes the members of `results`, if it has them. */
bool many_solve(buffer_t *out, const many_t *many, work_t *work);

#endif
