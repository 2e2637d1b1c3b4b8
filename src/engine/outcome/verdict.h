/* What a length and a degree say: how far the answer can be trusted, and what would settle it. */
#ifndef ENGINE_OUTCOME_VERDICT_H
#define ENGINE_OUTCOME_VERDICT_H

#include "field/block.h"

#define NO_DEGREE_BOUND (-1)

typedef struct {
    int64_t degree_bound; /* or NO_DEGREE_BOUND */
    int64_t confirmations;
} criteria_t;

/* In order of precedence. */
typedef enum {
    STATE_BOUND_EXCEEDED,
    STATE_PROVEN,
    STATE_STABLE,
    STATE_CANDIDATE,
    STATE_UNDERDETERMINED,
} state_t;

/* For matrices, `degree` is the sum of the generator's degrees, `right` the largest of them, and
 * `left` the same for the transposed sequence. For scalars all three are equal. */
typedef struct {
    size_t length, degree, right, left;
} measure_t;

static inline measure_t scalar_measure(size_t length, size_t degree)
{
    return (measure_t){length, degree, degree, degree};
}

typedef struct {
    int64_t length, degree, surplus;
    state_t state;
    int64_t terms_needed;
} verdict_t;

verdict_t verdict_of(measure_t measure, dimensions_t dimensions, criteria_t criteria);
const char *state_name(state_t state);

/* 16, or enough that chance would fake them once in 2^64 times. */
int64_t default_confirmations(const field_t *field);

#endif
