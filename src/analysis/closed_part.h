/* One factor's share of a closed form, and the check that the shares add up to the terms. */
#ifndef ANALYSIS_CLOSED_PART_H
#define ANALYSIS_CLOSED_PART_H

#include "base/work.h"
#include "field/vec.h"

typedef struct {
    const vec_t *factor;
    size_t multiplicity;
    vec_t *weights; /* for each k, a trimmed polynomial in the root */
} closed_part_t;

/* As those of check.h. The terms are from n = 0, and as many as the roots. */
bool check_closed_form(const closed_part_t *parts, size_t count, const vec_t *terms, work_t *work);

#endif
