#include "guess/inquiry/evidence.h"

#include <math.h>

#include "base/util.h"

#define FINITE_BITS 32 /* chance fakes that much once in some billions of tries */

/* Over Q. They were set on one half of the OEIS sample of docs/performance.md. */
#define BELIEVED_BITS 13.5
#define BELIEVED_SURPLUS 12 /* makes up for small terms, in the first six kinds */
#define SHOWN_BITS (-3)
/* The later kinds have more ways to fit by chance. */
#define LATER_SURPLUS 3
#define LATER_SHOWN_BITS 4

double evidence_per_term(const inquiry_t *q)
{
    const double most = fmpz_dlog(q->terms->field->order) / M_LN2;
    return q->repetitive || q->entropy < fmin(most, 4) - 0.1 ? fmin(most, q->entropy) : most;
}

static double coefficient_bits(const vec_t *rows, size_t count)
{
    double bits = 0;
    for (const vec_t *row = rows; row < rows + count; row++) {
        for (size_t j = 0; j < row->length; j++)
            bits += rational_bits(vec_rational(row, j));
    }
    return bits;
}

void evidence_weigh(guess_t *guess, const inquiry_t *q)
{
    const equation_t *e = &guess->equation;
    const vec_t *p = &guess->polynomial;
    if (guess->evidence != 0 || guess->kind >= GUESS_FORMULA)
        return;
    if (guess->kind == GUESS_MODULAR)
        guess->evidence = (double)guess->surplus * fmpz_dlog(p->field->order) / M_LN2;
    else if (field_is_finite(q->terms->field))
        guess->evidence = (double)guess->surplus * evidence_per_term(q);
    else if (is_equation(guess->kind))
        guess->evidence = sample_bits_from(&q->sample, e->kind == GUESS_ALGEBRAIC ? 1 : e->order) -
                          coefficient_bits(e->rows, e->order + 1);
    else
        guess->evidence =
            sample_bits_from(&q->sample, q->terms->length - guess->surplus - (p->length - 1)) -
            coefficient_bits(p, 1);
}

void evidence_judge(guess_t *guess, const vec_t *next, const inquiry_t *q)
{
    const bool is_later = guess->kind > GUESS_FORMULA;
    const bool is_piecewise = guess->kind == GUESS_SEGMENTS; /* as many a sequence of numbers is */
    if (guess->source) {
        guess->tentative = guess->source->tentative;
    } else if (field_is_finite(guess->polynomial.field)) {
        guess->tentative = guess->evidence < FINITE_BITS;
    } else {
        const bool believed =
            is_later
                ? guess->evidence >= BELIEVED_BITS &&
                      guess->surplus >= (is_piecewise ? q->terms->length * 3 / 4 : LATER_SURPLUS)
                : guess->evidence >= BELIEVED_BITS ||
                      (guess->surplus >= BELIEVED_SURPLUS && guess->evidence >= -BELIEVED_BITS);
        guess->tentative = !believed || (q->sample.is_integral && !terms_are_integers(next, 0));
        guess->found = believed || guess->evidence >= (is_later ? LATER_SHOWN_BITS : SHOWN_BITS) ||
                       (!is_later && guess->surplus >= LEAST_SURPLUS);
    }
}
