#include "guess/equations/linear.h"

#include "base/util.h"

#define LINEAR_CHANCE_BITS 16
#define THIN_BITS 8

/* It is believed once it is stable, but for a margin where the terms are repetitive. */
bool search_linear(guess_t *guess, inquiry_t *q)
{
    if (!solver_advance(q->solver, q->terms, q->work))
        return false;
    const size_t length = q->terms->length, degree = solver_measure(q->solver).degree;
    const size_t stable = size_max(q->options.confirmations, 1) + (q->repetitive ? degree / 2 : 0);
    guess->reach.order = size_min(size_minus(length, surplus_needed(q, 0, LINEAR_CHANCE_BITS)) / 2,
                                  q->options.max_order);
    guess->reach.terms = length;
    guess->reach.more_order = degree > q->options.max_order && length > 2 * degree;
    guess->surplus = size_minus(length, 2 * degree);
    guess->found =
        degree <= q->options.max_order &&
        guess->surplus >= size_min(surplus_needed(q, degree, LINEAR_CHANCE_BITS), stable);
    guess->tentative = !guess->found;
    guess->found |= q->is_open && degree <= q->options.max_order &&
                    guess->surplus >= field_elements_for_bits(q->terms->field, THIN_BITS);
    return !guess->found || solver_polynomial(&guess->polynomial, q->solver, q->terms, q->work);
}
