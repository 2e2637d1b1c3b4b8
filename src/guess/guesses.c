#include "guess/guesses.h"

#include "analysis/check.h"
#include "analysis/forecast.h"
#include "analysis/predict.h"
#include "base/util.h"
#include "field/open.h"
#include "guess/equations/search.h"
#include "guess/streams/corrected.h"
#include "guess/streams/modular.h"

#define LINEAR_CHANCE_BITS 16

const char *const guess_kind_names[] = {"linear",  "holonomic", "algebraic", "differential",
                                        "modular", "corrected", NULL};

/* It is believed once it is stable, but for a margin where the terms are repetitive. */
static bool search_linear(guess_t *guess, inquiry_t *q)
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
    return !guess->found || solver_polynomial(&guess->polynomial, q->solver, q->terms, q->work);
}

static bool (*const searches[GUESS_KINDS])(guess_t *, inquiry_t *) = {
    search_linear,   search_equation, search_equation,
    search_equation, search_modular,  search_corrected};

static bool can_apply(guess_kind_t kind, const field_t *field)
{
    if (kind == GUESS_LINEAR)
        return true;
    return !field->is_ring && (kind == GUESS_CORRECTED || field->degree <= 1);
}

static bool check_kinds(uint64_t kinds, const field_t *field, work_t *work)
{
    for (guess_kind_t kind = 0; kind < GUESS_KINDS; kind++) {
        if (kinds >> kind & 1 && !can_apply(kind, field))
            return fail(work, INVALID_REQUEST, "%s guesses are for %s, not for %.80s",
                        guess_kind_names[kind],
                        kind == GUESS_CORRECTED ? "fields" : "Q and prime fields", field->name);
    }
    return true;
}

/* Unasked, there is no more to say of a sequence that is surely linear, unless a term is wrong. */
static bool is_wanted(guess_kind_t kind, const guess_t *linear, const inquiry_t *q)
{
    if (q->options.kinds)
        return q->options.kinds >> kind & 1;
    if (kind == GUESS_MODULAR && (field_is_finite(q->terms->field) || q->answered))
        return false;
    return can_apply(kind, q->terms->field) &&
           !(is_equation(kind) && linear->found &&
             linear->surplus >= size_max(q->options.confirmations, 16));
}

/* An equation restates a linear guess if it holds for that guess's continuation too. */
static bool drop_restatement(guess_t *guess, const guess_t *linear, inquiry_t *q)
{
    const size_t length = q->terms->length;
    vec_t longer = vec_empty(q->terms->field);
    bool restates = false;
    bool ok = predict_terms(&longer, &linear->polynomial, q->terms, (fmpz_t){0}, 2 * length,
                            &q->multiplier) &&
              equation_holds(&restates, &guess->equation, &longer, &q->multiplier);
    guess->found = !restates;
    vec_clear(&longer);
    return ok;
}

/* A guess leads if it explains more terms. But the three kinds of equation keep their order, and
 * pass a linear guess only by far. An irrational algebraic series has no wrong terms. */
static bool is_more_useful(const guess_t *later, const guess_t *earlier)
{
    if (is_equation(later->kind))
        return earlier->kind == GUESS_LINEAR && later->surplus > 2 * earlier->surplus;
    if (earlier->kind == GUESS_ALGEBRAIC && earlier->equation.order > 1)
        return false;
    return later->surplus > earlier->surplus;
}

static void add_found(guesses_t *guesses, const guess_t *guess)
{
    size_t at = guesses->count++;
    for (; at > 0 && is_more_useful(guess, guesses->found[at - 1]); at--)
        guesses->found[at] = guesses->found[at - 1];
    guesses->found[at] = guess;
}

bool guesses_find(guesses_t *guesses, const vec_t *terms, solver_t *solver, guess_options_t options,
                  work_t *work)
{
    if (!check_kinds(options.kinds, terms->field, work))
        return false;
    inquiry_t q = {.options = options, .terms = terms, .solver = solver, .work = work};
    const guess_t *linear = &guesses->of_kind[GUESS_LINEAR];
    bool ok = inquiry_open(&q);
    for (guess_kind_t kind = 0; ok && kind < GUESS_KINDS; kind++) {
        guess_t *guess = &guesses->of_kind[kind];
        *guess = (guess_t){
            .kind = kind, .polynomial = vec_empty(terms->field), .terms = vec_empty(terms->field)};
        guess->searched = is_wanted(kind, linear, &q);
        if (!guess->searched)
            continue;
        ok = searches[kind](guess, &q);
        if (ok && guess->found && is_equation(kind) && linear->found && !options.kinds)
            ok = drop_restatement(guess, linear, &q);
        if (ok && guess->found && !is_equation(kind))
            ok = check_recurrence(&guess->polynomial, kind == GUESS_LINEAR ? terms : &guess->terms,
                                  work);
        if (guess->found)
            add_found(guesses, guess);
        q.answered |= guess->found;
    }
    inquiry_clear(&q);
    return ok;
}

void guesses_clear(guesses_t *guesses)
{
    for (guess_t *guess = guesses->of_kind; guess < guesses->of_kind + GUESS_KINDS; guess++) {
        equation_clear(&guess->equation);
        vec_clear(&guess->polynomial);
        vec_clear(&guess->terms);
        vec_clear(&guess->affine);
        field_clear(&guess->ring);
    }
}

bool guess_next(vec_t *next, const guess_t *guess, const vec_t *terms, size_t count, work_t *work)
{
    const size_t length = terms->length;
    terms = guess->kind >= GUESS_MODULAR ? &guess->terms : terms;
    vec_t all = *next = vec_empty(terms->field);
    multiplier_t m;
    multiplier_init(&m, terms->field, work);
    bool ok;
    if (is_equation(guess->kind)) {
        ok = poly_keep(terms, work);
        if (ok)
            vec_assign(&all, terms, 0, length);
        ok = ok && equation_extend(&all, &guess->equation, length + count, &m) &&
             poly_keep(&all, work) && equation_check(&guess->equation, &all, length, work);
        vec_assign(next, &all, length, ok ? all.length - length : 0);
    } else {
        ok = forecast(next, &guess->polynomial, terms, (fmpz_t){(slong)length}, count, &m);
    }
    multiplier_clear(&m);
    vec_clear(&all);
    return ok;
}
