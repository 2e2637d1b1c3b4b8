#include "guess/outlook.h"

#include "base/util.h"

/* A guess can become stable at the term at which it first shows, so no more than these are asked
 * for while there is none. */
#define TERMS_IN_THE_DARK 8

static bool is_nearer(const guess_t *a, const guess_t *b, size_t confirmations)
{
    if (a->tentative != b->tentative)
        return b->tentative;
    return !a->tentative && size_min(a->surplus, confirmations) > b->surplus;
}

const guess_t *outlook_of(outlook_t *outlook, const guesses_t *guesses, size_t confirmations)
{
    const guess_t *best = NULL;
    for (size_t i = 0; i < guesses->count; i++) {
        if (!best || is_nearer(guesses->found[i], best, confirmations))
            best = guesses->found[i];
    }
    *outlook = (outlook_t){STATE_UNDERDETERMINED, TERMS_IN_THE_DARK, .order = -1, .degree = -1};
    if (!best)
        return NULL;
    outlook->kind = best->kind;
    outlook->surplus = best->surplus;
    if (!best->tentative)
        outlook->terms_needed = (int64_t)size_minus(confirmations, best->surplus);
    outlook->state = outlook->terms_needed > 0 ? STATE_CANDIDATE : STATE_STABLE;
    if (is_equation(best->kind)) {
        outlook->order = (int64_t)best->equation.order;
        outlook->degree = (int64_t)best->equation.degree;
    } else if (best->polynomial.length > 0) {
        outlook->order = (int64_t)best->polynomial.length - 1;
        outlook->degree = 0;
    }
    return best;
}
