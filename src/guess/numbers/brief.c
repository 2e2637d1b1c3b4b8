#include "guess/numbers/brief.h"

#include "base/util.h"

#define MOST_ORDER 8
#define MOST_DEGREE 8 /* in one polynomial */
#define MOST_UNKNOWNS 24
#define MOST_PLACES 30
#define FRACTION_BITS 24 /* against a rule that leaves the integers, or a next term open */
#define LOOK_AHEAD 6

enum { ORDER, LAG }; /* of the shape: slot j holds the term j lags back */

static bool locate(place_t *place, size_t index, const layout_t *layout)
{
    const int64_t reach = layout->shape[ORDER] * layout->shape[LAG];
    place->n = layout->first_index + (int64_t)index - reach;
    for (int64_t j = 0; j <= layout->shape[ORDER]; j++)
        place->slots[j] = (int64_t)index - j * layout->shape[LAG];
    place->slots[BRIEF_CONSTANT] = HOLDS_ONE;
    return (int64_t)index >= reach;
}

static void name(const sum_t *sum, size_t slot, const layout_t *layout)
{
    if (slot == BRIEF_CONSTANT)
        return;
    buffer_printf(sum->out, "%s(", layout->letter);
    sum_index(sum, 1, 'n', (layout->shape[ORDER] - (int64_t)slot) * layout->shape[LAG]);
    buffer_add_char(sum->out, ')');
}

layout_t brief_layout(size_t order, const sample_t *sample, const char *letter)
{
    return (layout_t){locate, name, sample->first_index, letter, {(int64_t)order, 1}, 0};
}

/* Takes it in place of the best, if it holds exactly and gains more. */
static bool consider(stencil_t *best, stencil_t *s, const sample_t *sample, size_t most_places)
{
    if (!stencil_fit(s, sample, most_places))
        return false;
    s->found &= s->surplus > 0;
    if (!s->found || (best->found && stencil_gain(s) <= stencil_gain(best)))
        return true;
    work_t *work = sample->work;
    const size_t mark = work->reserved;
    vec_t head = *sample->terms, all = vec_empty(head.field);
    head.length = sample->length;
    bool ok = rule_run(&s->found, &all, stencil_rule, s, &head, LOOK_AHEAD, work);
    if (all.length < head.length + LOOK_AHEAD ||
        (sample->is_integral && !terms_are_integers(&all, head.length)))
        s->bits += FRACTION_BITS;
    if (ok && s->found && (!best->found || stencil_gain(s) > stencil_gain(best)))
        *best = *s;
    vec_clear(&all);
    work_release_to(work, mark);
    return ok;
}

/* Either the coefficients have a given degree and the right side grows, or the other way round. */
static bool try_order(stencil_t *best, size_t order, const sample_t *sample, const char *letter)
{
    const uint64_t slots = low_bits(order + 1);
    const size_t most_degree = size_min(MOST_UNKNOWNS / (order + 1), MOST_DEGREE + 1) - 1;
    bool ok = true;
    for (size_t fixed = 0; ok && fixed <= (order < 3 ? 3 : 1); fixed++) {
        stencil_t s = {.layout = brief_layout(order, sample, letter)}, t = s;
        for (size_t power = 0; power < fixed; power++)
            stencil_offer(&s, BRIEF_CONSTANT, power, 0);
        stencil_offer_graded(&s, slots, most_degree, false);
        stencil_offer_graded(&t, slots, fixed, false);
        stencil_offer_graded(&t, 1U << BRIEF_CONSTANT, MOST_DEGREE, false);
        ok = consider(best, &s, sample, MOST_PLACES) && consider(best, &t, sample, MOST_PLACES);
    }
    return ok;
}

static bool try_period(stencil_t *best, const sample_t *sample, const char *letter)
{
    for (size_t period = 2; period + LEAST_SURPLUS <= sample->length; period++) {
        if (memcmp(sample->residues, sample->residues + period,
                   (sample->length - period) * sizeof *sample->residues) != 0)
            continue;
        stencil_t s = {.layout = brief_layout(1, sample, letter)};
        s.layout.shape[LAG] = (int64_t)period;
        stencil_offer_graded(&s, low_bits(2), 0, false);
        return consider(best, &s, sample, SAMPLE_MOST);
    }
    return true;
}

bool brief_find(stencil_t *best, const sample_t *sample, const char *letter, bool periods)
{
    best->found = false;
    bool ok = !periods || try_period(best, sample, letter);
    for (size_t order = 0; ok && order <= MOST_ORDER && 2 * order <= sample->length; order++)
        ok = try_order(best, order, sample, letter);
    return ok;
}

/* With L a = r, it is r(n) (L a)(n + 1) - r(n + 1) (L a)(n) that is zero. If L has constant
 * coefficients, differences do instead. `rows` has room for what that adds. */
static bool homogenise(vec_t *rows, size_t *order, const stencil_t *s, bool constant,
                       multiplier_t *m)
{
    vec_t v[5], *right = v, *later = &v[1], *one = &v[2], *x = &v[3], *y = &v[4];
    vecs_init(v, COUNT_OF(v), m->field);
    stencil_row(right, s, BRIEF_CONSTANT);
    poly_monomial(one, 0);
    const size_t steps = constant ? right->length : right->length > 0;
    if (constant)
        poly_set(right, one);
    bool ok = steps == 0 || poly_translate(later, right, one, m);
    for (size_t step = 0; ok && step < steps; step++) {
        for (size_t i = ++*order + 1; ok && i-- > 0;) {
            vec_resize(x, 0);
            ok = (i == 0 || rows[i - 1].length == 0 || poly_translate(x, &rows[i - 1], one, m)) &&
                 poly_multiply(x, x, right, m) && poly_multiply(y, &rows[i], later, m);
            poly_subtract(x, y);
            vec_swap(&rows[i], x);
        }
    }
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

static bool has_constant_coefficients(const stencil_t *s)
{
    bool constant = true;
    for (size_t j = 0; j < s->count; j++)
        constant &= s->monomials[j].slot == BRIEF_CONSTANT || s->monomials[j].n_power == 0 ||
                    s->coefficients[j] == 0;
    return constant;
}

static bool take_coefficients(guess_t *guess, const stencil_t *s, inquiry_t *q)
{
    const size_t room = MOST_ORDER + MOST_DEGREE + 2;
    equation_t e = {GUESS_HOLONOMIC, q->options.first_index, (size_t)s->layout.shape[ORDER], 0,
                    vecs_new(room, q->terms->field)};
    for (size_t i = 0; i <= e.order; i++)
        stencil_row(&e.rows[i], s, e.order - i);
    bool ok = homogenise(e.rows, &e.order, s, guess->kind == GUESS_LINEAR, &q->multiplier);
    equation_normalise(&e);
    for (size_t i = 0; guess->kind == GUESS_LINEAR && i <= e.order; i++)
        vec_append(&guess->polynomial, &e.rows[i], 0, 1);
    guess->found = ok && e.order <= q->options.max_order && e.degree <= q->options.max_degree;
    if (guess->kind == GUESS_LINEAR && ok)
        poly_normalise(&guess->polynomial, e.order);
    if (guess->kind == GUESS_HOLONOMIC)
        guess->equation = e;
    else
        equation_clear(&e);
    return ok;
}

bool search_brief(guess_t *linear, guess_t *holonomic, inquiry_t *q)
{
    stencil_t s;
    if (!brief_find(&s, &q->sample, "a", false))
        return false;
    if (!s.found)
        return true;
    guess_t *guess = has_constant_coefficients(&s) ? linear : holonomic;
    const double evidence = stencil_gain(&s) + sample_bits_from(&q->sample, q->sample.length);
    if (!guess->searched || (guess->found && (!guess->tentative || guess->evidence >= evidence)))
        return true;
    vec_t all = vec_empty(q->terms->field);
    bool holds,
        ok = rule_run(&holds, &all, stencil_rule, &s, q->terms, inquiry_next_count(q), q->work);
    if (ok && holds) {
        guess_reset(guess, all.field);
        guess->evidence = evidence;
        guess->surplus = s.surplus + q->terms->length - q->sample.length;
        guess_take_next(guess, &all, q);
        ok = take_coefficients(guess, &s, q);
    }
    for (notation_t n = 0; ok && holds && s.layout.shape[ORDER] > 0 && n <= NOTATION_EXPRESSION;
         n++)
        ok = stencil_write(&guess->texts[n], &s, n, q->work);
    vec_clear(&all);
    return ok;
}
