#include "api/handlers/guessing.h"

#include <math.h>

#include "api/handlers/subject.h"
#include "api/reply/writer.h"
#include "field/element.h"
#include "guess/guesses.h"
#include "guess/inquiry/guess_text.h"
#include "guess/streams/window.h"
#include "residues/lifted.h"

typedef struct {
    buffer_t *out;
    const vec_t *terms;
    guess_options_t options;
    int64_t next; /* negative for none */
    work_t *work;
} guessing_t;

static void write_element(buffer_t *out, const char *key, const vec_t *v, size_t i)
{
    write_open(out, key, '"');
    element_write(out, v, i);
    write_close(out, '"');
}

static bool write_texts(const guessing_t *g, const guess_t *guess)
{
    static const char *const keys[] = {"equation", "latex", "text"};
    buffer_t text = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(keys); i++) {
        text.size = 0;
        ok = guess_write(&text, guess, (notation_t)i, g->work) &&
             work_reserve(g->work, 1.5 * (double)text.size);
        write_bytes(g->out, keys[i], text.data, ok ? text.size : 0);
    }
    buffer_clear(&text);
    return ok;
}

static bool write_equation(const guessing_t *g, const equation_t *e)
{
    vec_t row = vec_empty(g->terms->field);
    write_integer(g->out, "order", (int64_t)e->order);
    write_integer(g->out, "degree", (int64_t)e->degree);
    write_open(g->out, "coefficients", '[');
    bool ok = true;
    for (size_t i = 0; ok && i <= e->order; i++) {
        vec_assign(&row, &e->rows[i], 0, e->degree + 1);
        ok = write_elements(g->out, NULL, &row, g->work);
    }
    write_close(g->out, ']');
    vec_clear(&row);
    return ok;
}

static bool write_corrections(const guessing_t *g, const vec_t *implied)
{
    const vec_t *unknown = g->options.unknown;
    bool ok = true;
    write_open(g->out, "corrections", '[');
    for (size_t i = 0;
         ok && (i = unknown ? i : next_correction(g->terms, implied, i)) < implied->length; i++) {
        const bool is_known = !unknown || !vec_word(unknown, i);
        if (is_known && vec_agreement(g->terms, i, implied, i, 1))
            continue;
        ok = elements_announce(g->terms, i, 1, g->work) &&
             elements_announce(implied, i, 1, g->work) && work_reserve(g->work, 96);
        write_open(g->out, NULL, '{');
        write_integer(g->out, "index", g->options.first_index + (int64_t)i);
        if (is_known)
            write_element(g->out, "given", g->terms, i);
        else
            write_literal(g->out, "given", "null");
        write_element(g->out, "implied", implied, i);
        write_close(g->out, '}');
    }
    write_close(g->out, ']');
    return ok;
}

static void write_stretches(const guessing_t *g, const buffer_t *stretches)
{
    const size_t *ends = (const size_t *)stretches->data;
    write_open(g->out, "segments", '[');
    for (size_t i = 0; i < stretches->size / sizeof *ends; i += 2) {
        write_open(g->out, NULL, '[');
        write_integer(g->out, NULL, g->options.first_index + (int64_t)ends[i]);
        write_integer(g->out, NULL, g->options.first_index + (int64_t)ends[i + 1]);
        write_close(g->out, ']');
    }
    write_close(g->out, ']');
}

static bool write_recurrence(const guessing_t *g, const guess_t *guess)
{
    if (guess->kind == GUESS_MODULAR)
        write_string(g->out, "field", guess->polynomial.field->name);
    if (guess->kind == GUESS_PACKED)
        write_string(g->out, "bit_order", guess->is_low_first ? "low-first" : "high-first");
    if (guess->kind == GUESS_SEGMENTS)
        write_stretches(g, &guess->stretches);
    if (guess->affine.length > 0) {
        write_element(g->out, "multiplier", &guess->affine, 0);
        write_element(g->out, "increment", &guess->affine, 1);
    }
    return write_elements(g->out, "coefficients", &guess->polynomial, g->work) &&
           (guess->kind != GUESS_CORRECTED || write_corrections(g, &guess->terms));
}

static bool write_next(const guessing_t *g, const guess_t *guess)
{
    vec_t next = {0};
    bool ok = guess_next(&next, guess, g->terms, (size_t)g->next, g->work);
    if (ok && next.length < (size_t)g->next)
        write_integer(g->out, "undetermined",
                      g->options.first_index + (int64_t)(g->terms->length + next.length));
    else
        ok = ok && write_elements(g->out, "next", &next, g->work);
    vec_clear(&next);
    return ok;
}

static bool write_guess(const guessing_t *g, const guess_t *guess)
{
    write_open(g->out, NULL, '{');
    write_string(g->out, "kind", guess_kind_names[guess->kind]);
    write_integer(g->out, "surplus", (int64_t)guess->surplus);
    write_string(g->out, "state", guess_state_name(guess, g->options.confirmations));
    write_integer(g->out, "evidence", llround(guess->evidence));
    if (guess->kind == GUESS_FORMULA)
        write_bytes(g->out, "formula", guess->formula.data, guess->formula.size);
    if (guess->kind == GUESS_FORMULA || guess->kind == GUESS_DIVIDE_AND_CONQUER)
        write_integer(g->out, "valid_from", guess->valid_from);
    bool ok =
        write_texts(g, guess) &&
        (is_equation(guess->kind) ? write_equation(g, &guess->equation)
                                  : guess->polynomial.length == 0 || write_recurrence(g, guess)) &&
        (g->next < 0 || write_next(g, guess));
    write_close(g->out, '}');
    return ok;
}

static void write_searched(buffer_t *out, const guesses_t *guesses)
{
    write_open(out, "searched", '{');
    for (const guess_t *guess = guesses->of_kind; guess < guesses->of_kind + GUESS_KINDS; guess++) {
        if (!guess->searched)
            continue;
        write_open(out, guess_kind_names[guess->kind], '{');
        write_integer(out, "order", (int64_t)guess->reach.order);
        write_integer(out, "degree", (int64_t)guess->reach.degree);
        write_integer(out, "terms", (int64_t)guess->reach.terms);
        write_open(out, "limited_by", '[');
        if (guess->reach.more_order)
            write_string(out, NULL, "max_order");
        if (guess->reach.more_degree)
            write_string(out, NULL, "max_degree");
        write_close(out, ']');
        write_close(out, '}');
    }
    write_close(out, '}');
}

static guess_options_t requested_options(const call_t *call, criteria_t criteria)
{
    const params_t *params = &call->params;
    return (guess_options_t){
        .kinds = (uint64_t)param_or(params, PARAM_KINDS,
                                    call->session ? (int64_t)call->session->kinds : 0),
        .max_order = (size_t)param_or(params, PARAM_MAX_ORDER, (int64_t)NO_LIMIT),
        .max_degree = (size_t)param_or(params, PARAM_MAX_DEGREE, (int64_t)NO_LIMIT),
        .first_index = requested_extras(call).first_index,
        .confirmations = (size_t)criteria.confirmations,
        .next = (size_t)param_or(params, PARAM_NEXT, 0),
        .unknown = call->batch.unknown.length > 0 ? &call->batch.unknown : NULL,
        .first_row = call->batch.first_row,
        .row_step = call->batch.row_step};
}

/* An image that another has settled has too few terms for a search of its own. */
static bool find_in_image(guesses_t *guesses, guessing_t *g, subject_t s)
{
    const outline_t expected = s.image->found.confirmed;
    if (s.image->is_settled && s.image->verdict.terms_needed > 0 &&
        (g->options.kinds == s.survey->quest.kinds || g->options.kinds >> expected.kind & 1)) {
        g->options.kinds = (uint64_t)1 << expected.kind;
        g->options.confirmations = shadow_least_surplus(s.image);
        g->options.expected = expected;
    }
    return guesses_find(guesses, s.terms, s.solver, g->options, g->work);
}

static bool find_in_lift(guesses_t *guesses, guessing_t *g, subject_t s)
{
    guess_t *guess = guesses->of_kind;
    if (!lifted_guess(guess, s.survey, g->options.first_index, g->work))
        return false;
    if (g->next >= 0 && guess->kind != GUESS_LINEAR)
        return fail(
            g->work, INVALID_REQUEST,
            "next needs the terms over Q; give /v1/predict this equation and the first ones");
    g->options.confirmations = s.survey->state == STATE_STABLE ? 0 : SIZE_MAX;
    guesses->found[0] = guess;
    guesses->count = g->options.kinds == 0 || g->options.kinds & (ALL_KINDS | 1U << guess->kind);
    return g->next < 0 || lifted_terms(s.lifted_terms, &guess->polynomial, s.survey, g->work);
}

static bool give_guesses(call_t *call, subject_t s)
{
    guessing_t g = {call_begin_json(call, 200), s.terms, requested_options(call, s.criteria),
                    requested_extras(call).next, &call->work};
    if (g.next >= 0 && !prediction_check_count((size_t)g.next, g.work))
        return false;
    guesses_t guesses = {0};
    bool ok = s.survey ? (s.image ? find_in_image : find_in_lift)(&guesses, &g, s)
                       : guesses_find(&guesses, s.terms, s.solver, g.options, g.work);
    answer_settings(g.out, s.terms->field->name, s.terms->field->modulus, SCALAR_DIMENSIONS,
                    s.criteria);
    write_integer(g.out, "length", (int64_t)(s.summary ? s.summary->length : s.terms->length));
    write_integer(g.out, "first_index", g.options.first_index);
    write_searched(g.out, &guesses);
    write_open(g.out, "guesses", '[');
    for (size_t i = 0; ok && i < guesses.count; i++)
        ok = write_guess(&g, guesses.found[i]);
    write_close(g.out, ']');
    if (!s.summary)
        answer_reading(g.out, &call->batch);
    guesses_clear(&guesses);
    return call_end_json(call, ok);
}

bool reply_guesses(call_t *call)
{
    return with_subject(call, give_guesses);
}
