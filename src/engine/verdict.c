#include "engine/verdict.h"

#include "base/util.h"

static state_t state_of(const verdict_t *v, criteria_t criteria)
{
    bool bounded = criteria.degree_bound != NO_DEGREE_BOUND;
    if (bounded && v->degree > criteria.degree_bound)
        return STATE_BOUND_EXCEEDED;
    /* A recurrence that first fails at term N + 1 forces a degree of at least N + 1 - L. */
    if (bounded && v->length >= v->degree + criteria.degree_bound)
        return STATE_PROVEN;
    if (v->surplus >= criteria.confirmations)
        return STATE_STABLE;
    return v->surplus >= 0 ? STATE_CANDIDATE : STATE_UNDERDETERMINED;
}

verdict_t verdict_of(size_t length, size_t degree, criteria_t criteria)
{
    verdict_t v = {.length = (int64_t)length, .degree = (int64_t)degree};
    v.surplus = v.length - 2 * v.degree;
    v.state = state_of(&v, criteria);
    if (v.state <= STATE_STABLE)
        return v;
    v.terms_needed = criteria.confirmations - v.surplus;
    int64_t to_prove = v.degree + criteria.degree_bound - v.length;
    if (criteria.degree_bound != NO_DEGREE_BOUND && to_prove < v.terms_needed)
        v.terms_needed = to_prove;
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
