#include "guess/equations/search.h"

#include <math.h>

#include "base/util.h"
#include "field/element.h"
#include "guess/equations/lift.h"
#include "guess/equations/trails.h"
#include "guess/inquiry/evidence.h"

#define USUAL_ORDER TRAIL_ORDERS
#define USUAL_UNKNOWNS 2500
#define UNKNOWNS_ONCE_ANSWERED 600 /* a second equation is of use only if it is small */
#define SPARE_EQUATIONS 64
#define CHANCE_BITS 32
#define PLAINLY_LINEAR 24 /* terms of surplus */
/* Recurrences often start to bind only after some first terms. */
#define FREE_START 6

/* The work grows with the square of the unknowns, so slower fields get fewer. */
static size_t usual_unknowns(const inquiry_t *q)
{
    const field_t *field = q->reduction.terms.field;
    double slowness = field->kind == FIELD_WORD ? 1 : 4 * field_multiply_ns(field);
    return (size_t)((q->answered && q->options.kinds % ALL_KINDS == 0 ? UNKNOWNS_ONCE_ANSWERED
                                                                      : USUAL_UNKNOWNS) /
                    sqrt(slowness));
}

/* The most coefficients to a row that the terms could confirm. */
static size_t widest(guess_kind_t kind, size_t order, const inquiry_t *q)
{
    const size_t available = hermite_equations(kind, q->terms->length, order);
    return size_minus(available + 1, surplus_needed(q, 0, CHANCE_BITS)) / (order + 1);
}

/* False if the terms could confirm nothing of that order. */
static bool choose_shape(shape_t *shape, guess_kind_t kind, size_t order, const inquiry_t *q)
{
    const size_t available = hermite_equations(kind, q->terms->length, order);
    size_t width = widest(kind, order, q);
    if (q->options.max_degree != NO_LIMIT)
        width = size_min(width, q->options.max_degree + 1);
    else
        width =
            size_min(width, size_max(usual_unknowns(q) / size_min(order + 1, USUAL_ORDER + 1), 2));
    *shape =
        (shape_t){order, width - 1, size_min(available, (order + 1) * width + SPARE_EQUATIONS)};
    return width > 0;
}

/* The equations from `fixing` on, but for those in which every term is 0. */
static size_t count_confirming(const equation_t *e, size_t fixing, const vec_t *terms)
{
    const size_t ahead = e->kind == GUESS_ALGEBRAIC ? 0 : e->order;
    const size_t span = ahead + 1 + (e->kind == GUESS_HOLONOMIC ? 0 : e->degree);
    size_t count = 0;
    for (size_t k = 0, zeros = 0; k < terms->length; k++) {
        zeros = vec_is_zero(terms, k) ? zeros + 1 : 0;
        count += k >= fixing + ahead && zeros < span;
    }
    return count;
}

/* A root of the leading coefficient excuses any term at all, so a recurrence that has one must
 * explain as many terms as it took. Modulo a small prime there are roots everywhere. */
static bool is_excused(const equation_t *e, const vec_t *terms)
{
    return e->kind == GUESS_HOLONOMIC && fmpz_cmp_ui(terms->field->order, 64 * terms->length) > 0 &&
           equation_open_terms(e, FREE_START + e->order, terms->length) > 0;
}

/* Many sequences agree with a large equation for a few terms more than fix it, as truncations and
 * near relatives of its solutions do. So a large one needs a little more. */
static bool is_credible(const equation_t *image, size_t surplus, size_t fixing, const inquiry_t *q)
{
    const size_t for_size =
        size_min(image->kind == GUESS_HOLONOMIC ? image->order / 3 : ceil_div(fixing, 6), 8);
    if (surplus < size_max(surplus_needed(q, fixing + image->order, CHANCE_BITS), for_size))
        return false;
    /* Where every coefficient is 0 it says nothing, and so hides a slip or a wrong term. */
    if (image->kind == GUESS_HOLONOMIC &&
        equation_empty_places(image, FREE_START, q->terms->length) > 0)
        return false;
    return !is_excused(image, &q->reduction.terms) ||
           (!q->repetitive && surplus >= size_max(fixing, 16));
}

/* Terms that were plainly linear and then broke away have a slip or a wrong term. A large enough
 * equation can describe even that, and it would say nothing of their source. */
static bool starts_linear(bool *linear, size_t fixing, inquiry_t *q)
{
    vec_t head = q->reduction.terms, p = vec_empty(head.field);
    head.length = 3 * fixing / 4;
    const size_t needed = size_max(PLAINLY_LINEAR, surplus_needed(q, 0, CHANCE_BITS));
    bool ok = head.length < needed || solve_once(&p, &head, q->work);
    *linear = p.length > vec_leading_zeros(&p) + 1 && 2 * p.length + needed <= head.length;
    vec_clear(&p);
    return ok;
}

static bool take_exactly(guess_t *guess, const equation_t *image, size_t fixing, inquiry_t *q)
{
    equation_t *e = &guess->equation;
    bool ok = true;
    if (field_is_finite(q->terms->field)) {
        *e = *image;
        e->rows = vecs_new(e->order + 1, q->terms->field);
        for (size_t i = 0; i <= e->order; i++)
            elements_convert(&e->rows[i], &image->rows[i], 0, image->rows[i].length);
    } else {
        bool plausible = false;
        ok = equation_holds(&plausible, image, &q->reduction.terms, &q->reduction.multiplier) &&
             (!plausible || lift_equation(e, image, fixing, &q->reduction, q->terms, q->work));
    }
    ok = ok && (!e->rows || equation_holds(&guess->found, e, q->terms, &q->multiplier));
    if (!guess->found)
        equation_clear(e);
    return ok;
}

static bool try_shape(guess_t *guess, hermite_t *h, shape_t shape, inquiry_t *q)
{
    relation_t relation;
    if (q->options.trails ? !trails_solve(&relation, q->options.trails, h, shape,
                                          USUAL_UNKNOWNS / (shape.order + 1))
                          : !hermite_solve(&relation, NULL, h, shape))
        return false;
    const size_t available = hermite_equations(h->kind, q->terms->length, shape.order);
    if (!relation.unique ||
        available - relation.fixing < surplus_needed(q, relation.fixing, CHANCE_BITS))
        return true;
    equation_t image = {0};
    bool ok = hermite_solve(&relation, &image, h,
                            (shape_t){shape.order, relation.degree, relation.fixing});
    if (ok && image.rows) {
        guess->surplus = count_confirming(&image, relation.fixing, q->terms);
        guess->confirmed = (outline_t){image.kind, image.order, image.degree};
        bool broken = false;
        ok = work_spend(q->work, 5 * (double)q->terms->length * (double)(image.degree + 10)) &&
             (h->kind == GUESS_ALGEBRAIC || starts_linear(&broken, relation.fixing, q)) &&
             (broken || !is_credible(&image, guess->surplus, relation.fixing, q) ||
              take_exactly(guess, &image, relation.fixing, q));
    }
    equation_clear(&image);
    return ok;
}

static bool try_expected(guess_t *guess, inquiry_t *q)
{
    const outline_t expected = guess->confirmed = q->options.expected;
    const shape_t shape = {expected.order, expected.degree,
                           hermite_equations(expected.kind, q->terms->length, expected.order)};
    hermite_t h = {expected.kind,
                   q->options.first_index,
                   &q->reduction.terms,
                   &q->reduction.multiplier,
                   NULL,
                   0};
    equation_t image = {0};
    relation_t relation;
    bool ok = hermite_solve(&relation, &image, &h, shape);
    if (ok && image.rows && image.degree == expected.degree) {
        guess->surplus = count_confirming(&image, relation.fixing, q->terms);
        ok = guess->surplus < q->options.confirmations ||
             take_exactly(guess, &image, relation.fixing, q);
    }
    equation_clear(&image);
    hermite_clear(&h);
    return ok;
}

/* In characteristic p, the pth derivative of everything is 0. */
static size_t field_order_limit(guess_kind_t kind, const inquiry_t *q)
{
    const field_t *field = q->terms->field;
    const bool bounded = kind == GUESS_DIFFERENTIAL && field_is_finite(field) &&
                         fmpz_cmp_ui(field->order, q->terms->length) <= 0;
    return bounded ? fmpz_get_ui(field->order) - 1 : q->terms->length;
}

/* An equation of order r gives one of each higher order, at no higher degree. So the count of them
 * at twice the order shows which orders up to there have none. */
static bool look_ahead(size_t *least, size_t *seen, hermite_t *h, shape_t shape, size_t most,
                       const inquiry_t *q)
{
    shape_t ahead = shape;
    for (shape_t next; ahead.order < size_min(2 * shape.order, most) &&
                       choose_shape(&next, h->kind, ahead.order + 1, q) &&
                       next.most_degree >= shape.most_degree;)
        ahead = next;
    relation_t relation = {0};
    *seen = ahead.order;
    if (ahead.order <= shape.order + 1 || shape.equations <= USUAL_UNKNOWNS + SPARE_EQUATIONS)
        return true;
    bool ok = hermite_solve(&relation, NULL, h, ahead);
    *least = ahead.order + 1 - relation.count;
    return ok;
}

static bool search_orders(guess_t *guess, inquiry_t *q)
{
    const size_t most =
        size_min(q->options.max_order == NO_LIMIT ? USUAL_ORDER : q->options.max_order,
                 field_order_limit(guess->kind, q));
    shape_t shape;
    size_t wanted = 0;
    for (size_t order = 1; order <= most && choose_shape(&shape, guess->kind, order, q); order++)
        wanted = size_max(wanted, size_min(shape.equations + order, q->terms->length));
    vec_t first_terms = q->reduction.terms;
    first_terms.length = wanted;
    hermite_t h = {
        guess->kind, q->options.first_index, &first_terms, &q->reduction.multiplier, NULL, 0};
    bool ok = true;
    for (size_t order = 1, least = 1, seen = 0;
         ok && !guess->found && order <= most && choose_shape(&shape, guess->kind, order, q);
         order++) {
        guess->reach.order = order;
        guess->reach.degree = size_max(guess->reach.degree, shape.most_degree);
        guess->reach.terms = wanted;
        guess->reach.more_degree |= shape.most_degree + 1 < widest(guess->kind, order, q);
        ok = (order <= seen || look_ahead(&least, &seen, &h, shape, most, q)) &&
             (order < least || try_shape(guess, &h, shape, q));
    }
    guess->reach.more_order = !guess->found && most < field_order_limit(guess->kind, q) &&
                              choose_shape(&shape, guess->kind, most + 1, q);
    hermite_clear(&h);
    return ok;
}

/* Whether the recurrence's own continuation, modulo the prime, has one of lower order. */
static bool has_lower_order(bool *has, const equation_t *e, size_t length, inquiry_t *q)
{
    multiplier_t *m = &q->reduction.multiplier;
    equation_t image = *e;
    image.rows = vecs_new(e->order + 1, m->field);
    for (size_t i = 0; i <= e->order; i++)
        elements_convert(&image.rows[i], &e->rows[i], 0, e->rows[i].length);
    vec_t terms = vec_empty(m->field);
    poly_set(&terms, &q->reduction.terms);
    hermite_t h = {GUESS_HOLONOMIC, e->first_index, &terms, m, NULL, 0};
    relation_t relation = {0};
    const size_t width = (length - e->order - SPARE_EQUATIONS / 2) / e->order;
    bool ok =
        equation_extend(&terms, &image, length, m) &&
        (terms.length < length ||
         hermite_solve(&relation, NULL, &h, (shape_t){e->order - 1, width - 1, length - e->order}));
    *has = terms.length == length && relation.degree < width;
    hermite_clear(&h);
    vec_clear(&terms);
    equation_clear(&image);
    return ok;
}

/* A recurrence of the least order has the highest degree, so few terms show only a multiple of it.
 * But that multiple gives as many more terms as are wanted. */
static bool lower_order(guess_t *guess, bool *lowered, inquiry_t *q)
{
    equation_t *e = &guess->equation;
    const size_t unknowns = 2 * (e->order + 1) * (e->degree + 1),
                 length = unknowns + e->order + SPARE_EQUATIONS;
    *lowered = false;
    if (e->order < 2 || e->degree == 0 || length <= q->terms->length ||
        unknowns > usual_unknowns(q))
        return true;
    if (!has_lower_order(lowered, e, length, q))
        return false;
    if (!*lowered)
        return true;
    vec_t terms = vec_empty(q->terms->field);
    inquiry_t longer = {.options = q->options, .terms = &terms, .work = q->work};
    longer.options.max_order = e->order - 1;
    longer.options.trails = NULL;
    guess_t lower = {.kind = GUESS_HOLONOMIC};
    poly_set(&terms, q->terms);
    bool ok = poly_keep(&terms, q->work) && equation_extend(&terms, e, length, &q->multiplier);
    ok = ok && inquiry_open(&longer) && search_orders(&lower, &longer);
    *lowered = ok && lower.found;
    if (*lowered) {
        equation_clear(e);
        *e = lower.equation;
    }
    inquiry_clear(&longer);
    vec_clear(&terms);
    return ok;
}

bool search_equation(guess_t *guess, inquiry_t *q)
{
    bool ok = q->options.expected.order > 0 ? try_expected(guess, q) : search_orders(guess, q);
    if (ok && guess->found && guess->kind == GUESS_HOLONOMIC)
        evidence_weigh(guess, q); /* by the equation that the terms confirmed */
    for (bool again = guess->found && guess->kind == GUESS_HOLONOMIC; ok && again;)
        ok = lower_order(guess, &again, q);
    return ok;
}
