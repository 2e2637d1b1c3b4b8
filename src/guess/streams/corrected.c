#include "guess/streams/corrected.h"

#include <math.h>

#include "base/util.h"
#include "guess/equations/trails.h"
#include "guess/streams/damage.h"
#include "guess/streams/window.h"

#define USUAL_ORDER 4096
#define MOST_WINDOWS 64 /* of one size; all of so many are unclean once in 10^11 times */
#define CHANCE_BITS 32
/* The least, unasked. They were set on the OEIS samples of docs/performance.md. */
#define TERMS_PER_ERROR 8
#define REPETITIVE_TERMS_PER_ERROR 20
#define FEW_ERRORS 2
#define LONG_START 8 /* a constant after so many other terms is a sparse sequence too */

static bool try_window(trial_t *t, const vec_t *terms, window_t w, multiplier_t *m)
{
    vec_t window = vec_empty(m->field);
    vec_assign(&window, terms, w.start, w.size);
    bool ok = window_try(t, &window, w.start, terms, NULL, m);
    vec_clear(&window);
    return ok;
}

static bool is_unique(const trial_t *t)
{
    return 2 * size_max(t->p.length - 1, 1) * (2 * t->errors + 1) <= t->implied.length;
}

/* A term that agrees is worth what it would cost to name among the others, so the zeros of a sparse
 * sequence are worth next to nothing. */
static double evidence_bits(const trial_t *t, const inquiry_t *q)
{
    const field_t *field = q->terms->field;
    const double n = (double)t->implied.length, errors = (double)t->errors;
    const double most = q->repetitive            ? 1
                        : field_is_finite(field) ? fmpz_dlog(field->order) / M_LN2
                                                 : 4;
    const double each = t->errors <= FEW_ERRORS ? most : fmin(most, 2 * q->entropy);
    return (n - 2 * (double)(t->p.length - 1) - errors) * each - errors * log2(M_E * n / errors);
}

/* A sequence that ends in zeros has no wrong terms: it is sparse. Unasked, a guess must also be
 * beyond chance, and much shorter than a linear one. */
static bool is_credible(const trial_t *t, const inquiry_t *q)
{
    const size_t order = t->p.length - 1, length = t->implied.length,
                 plain = solver_measure(q->solver).degree;
    if (t->errors == 0 || t->errors == SIZE_MAX || order >= plain || order > q->options.max_order ||
        vec_leading_zeros(&t->p) == order || 2 * order * (t->errors + 1) > length ||
        2 * (order + t->errors) + 1 > length)
        return false;
    if (q->options.kinds & KIND(CORRECTED))
        return is_unique(t) || evidence_bits(t, q) >= 2 * CHANCE_BITS;
    const bool constant =
        vec_agreement(&t->implied, order, &t->implied, order - 1, length - order) == length - order;
    if (constant && order > LONG_START)
        return false;
    const size_t terms_per_error = q->repetitive ? REPETITIVE_TERMS_PER_ERROR : TERMS_PER_ERROR;
    return evidence_bits(t, q) >= (is_unique(t) ? CHANCE_BITS : 2 * CHANCE_BITS) &&
           TERMS_PER_ERROR * t->errors <= length && (!q->answered || 2 * order <= plain) &&
           (t->errors <= FEW_ERRORS || (!constant && terms_per_error * t->errors <= length));
}

/* Over Q a window is tried modulo a prime first. */
static bool consider(guess_t *guess, bool *unique, window_t w, inquiry_t *q)
{
    const bool rational = !field_is_finite(q->terms->field);
    const size_t mark = q->work->reserved;
    trial_t image = {vec_empty(q->reduction.terms.field), vec_empty(q->reduction.terms.field),
                     .errors = 0};
    trial_t t = {vec_empty(q->terms->field), vec_empty(q->terms->field), .errors = SIZE_MAX};
    bool ok = !rational || try_window(&image, &q->reduction.terms, w, &q->reduction.multiplier);
    if (ok && (!rational || is_credible(&image, q)))
        ok = try_window(&t, q->terms, w, &q->multiplier);
    const size_t surplus = q->terms->length - 2 * (t.p.length - 1 + t.errors);
    if (ok && is_credible(&t, q) && (!guess->found || is_unique(&t) || surplus > guess->surplus)) {
        vec_swap(&guess->polynomial, &t.p);
        vec_swap(&guess->terms, &t.implied);
        guess->surplus = surplus;
        guess->found = true;
        /* A power of x may stand in for wrong terms at the start, which a later window would name.
         */
        *unique = is_unique(&(trial_t){guess->polynomial, guess->terms, .errors = t.errors}) &&
                  !vec_is_zero(&guess->polynomial, 0);
    } else {
        work_release_to(q->work, mark);
    }
    trial_clear(&image);
    trial_clear(&t);
    return ok;
}

/* Moves the frontier past the windows that are lost. */
static bool pass_lost_windows(size_t *frontier, size_t size, inquiry_t *q)
{
    const bool rational = !field_is_finite(q->terms->field);
    const vec_t *terms = rational ? &q->reduction.terms : q->terms;
    multiplier_t *m = rational ? &q->reduction.multiplier : &q->multiplier;
    const size_t mark = q->work->reserved;
    trial_t t = {vec_empty(terms->field), vec_empty(terms->field), .is_lost = true};
    bool ok = true;
    while (ok && t.is_lost && *frontier + size <= terms->length) {
        ok = try_window(&t, terms, (window_t){*frontier, size}, m);
        *frontier += ok && t.is_lost ? size : 0;
        work_release_to(q->work, mark);
    }
    trial_clear(&t);
    return ok;
}

bool search_corrected(guess_t *guess, inquiry_t *q)
{
    if (q->options.unknown)
        return search_damaged(guess, q);
    if (!solver_advance(q->solver, q->terms, q->work))
        return false;
    const size_t length = q->terms->length, plain = solver_measure(q->solver).degree;
    const size_t asked = q->options.max_order == NO_LIMIT ? USUAL_ORDER : q->options.max_order;
    const size_t most = size_min(size_min(asked, length / 4), size_max(size_minus(plain, 1), 1));
    guess->reach.more_order = most == asked && asked < length / 4;
    uint64_t seed = length;
    bool ok = true, unique = false;
    for (size_t order = 0, step = 0; ok && !unique && order < most; step++) {
        order = size_min(order + 1 + order / 3, most);
        guess->reach.order = order;
        guess->reach.terms = length;
        const size_t size = 2 * order, count = length / size, tries = size_min(count, MOST_WINDOWS);
        size_t unkept = 0, *frontier = trails_frontier(order < most ? q->options.trails : NULL,
                                                       SCAN_TILES, step, &unkept);
        ok = frontier == &unkept || pass_lost_windows(frontier, size, q);
        for (size_t i = 0; ok && !unique && i < tries; i++) {
            const size_t which = count == tries || i == 0 ? i : random_next(&seed) % count;
            ok = which * size < *frontier ||
                 consider(guess, &unique, (window_t){which * size, size}, q);
        }
    }
    const bool goes_further =
        field_is_finite(q->terms->field) && q->options.kinds & (ALL_KINDS | KIND(CORRECTED));
    return ok && (unique || !goes_further || search_damaged(guess, q));
}
