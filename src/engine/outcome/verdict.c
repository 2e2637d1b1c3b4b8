#include "engine/outcome/verdict.h"

#include "base/util.h"

static state_t state_of(const verdict_t *v, criteria_t criteria)
{
    bool bounded = criteria.degree_bound != NO_DEGREE_BOUND;
    if (bounded && v->degree > criteria.degree_bound)
        return STATE_BOUND_EXCEEDED;
    /* A recurrence that first fails at term N + 1 forces a degree of at least N + 1 - L. For
     * matrices this is Kaltofen and Yuhasz's test. */
    if (bounded && v->surplus >= criteria.degree_bound - v->degree)
        return STATE_PROVEN;
    if (v->surplus >= criteria.confirmations)
        return STATE_STABLE;
    return v->surplus >= 0 ? STATE_CANDIDATE : STATE_UNDERDETERMINED;
}

/* The least length at which the degree can be proven to be `sum`. */
static size_t length_to_prove(size_t sum, measure_t measure, dimensions_t d, size_t bound)
{
    return size_max(measure.right, ceil_div(sum, d.columns)) +
           size_max(measure.left, ceil_div(sum, d.rows)) + bound - sum;
}

/* With one row or column that length only rises with the sum. Otherwise it falls in two steps. */
static int64_t terms_to_prove(measure_t measure, dimensions_t d, size_t bound)
{
    size_t least = length_to_prove(measure.degree, measure, d, bound);
    for (size_t sum = size_max(measure.degree, size_minus(bound, 1)); sum <= bound; sum++)
        least = size_min(least, length_to_prove(sum, measure, d, bound));
    return (int64_t)size_max(size_minus(least, measure.length), 1);
}

verdict_t verdict_of(measure_t measure, dimensions_t dimensions, criteria_t criteria)
{
    verdict_t v = {.length = (int64_t)measure.length, .degree = (int64_t)measure.degree};
    v.surplus = v.length - (int64_t)(measure.right + measure.left);
    v.state = state_of(&v, criteria);
    if (v.state <= STATE_STABLE)
        return v;
    v.terms_needed = criteria.confirmations - v.surplus;
    int64_t to_prove = criteria.degree_bound == NO_DEGREE_BOUND
                           ? INT64_MAX
                           : terms_to_prove(measure, dimensions, (size_t)criteria.degree_bound);
    v.terms_needed = to_prove < v.terms_needed ? to_prove : v.terms_needed;
    return v;
}

const char *state_name(state_t state)
{
    static const char *const names[] = {"bound_exceeded", "proven", "stable", "candidate",
                                        "underdetermined"};
    return names[state];
}

int64_t default_confirmations(const field_t *field)
{
    return (int64_t)size_max(16, field_elements_for_bits(field, 64));
}
