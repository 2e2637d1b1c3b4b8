#include "api/reply/members.h"

#include "analysis/closed_text.h"
#include "analysis/period.h"
#include "analysis/predict.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "field/element.h"

#define DEFAULT_TEXT_DEGREE 100

typedef struct {
    buffer_t *out;
    const vec_t *p, *terms;
    solver_t *solver;
    vec_t scratch[2];
    factors_t factors; /* found once, for three of the extras */
    multiplier_t multiplier;
    work_t *work;
} answer_t;

void answer_settings(buffer_t *out, const char *field, const char *modulus, dimensions_t dimensions,
                     criteria_t criteria)
{
    write_string(out, "field", field);
    write_string(out, "modulus", modulus);
    if (criteria.degree_bound == NO_DEGREE_BOUND)
        write_literal(out, "degree_bound", "null");
    else
        write_integer(out, "degree_bound", criteria.degree_bound);
    write_integer(out, "confirmations", criteria.confirmations);
    if (!is_scalar(dimensions)) {
        write_integer(out, "rows", (int64_t)dimensions.rows);
        write_integer(out, "columns", (int64_t)dimensions.columns);
    }
}

void answer_reading(buffer_t *out, const batch_t *batch)
{
    write_string(out, "format", format_name(batch->format));
    write_open(out, "warnings", '[');
    for (size_t at = 0, size; at < batch->warnings.size; at += size + 1) {
        const char *line = batch->warnings.data + at;
        size = (size_t)((char *)memchr(line, '\n', batch->warnings.size - at) - line);
        write_bytes(out, NULL, line, size);
    }
    write_close(out, ']');
}

void answer_status(buffer_t *out, const status_t *status, dimensions_t dimensions)
{
    const verdict_t *verdict = &status->verdict;
    if (!is_scalar(dimensions))
        write_sizes(out, "degrees", status->degrees, dimensions.columns);
    write_integer(out, "degree", verdict->degree);
    write_integer(out, "surplus", verdict->surplus);
    write_string(out, "state", state_name(verdict->state));
    write_integer(out, "terms_needed", verdict->terms_needed);
}

bool answer_text(buffer_t *out, const char *key, const vec_t *p, notation_t notation, work_t *work)
{
    const double bytes_per_power = 64;
    if (!elements_announce(p, 0, p->length, work) || !work_spend(work, 100 * (double)p->length) ||
        !work_reserve(work, bytes_per_power * (double)p->length))
        return false;
    buffer_t text = {0};
    bool ok = form_write(&text, p, notation, work) && work_reserve(work, 1.5 * (double)text.size);
    if (ok)
        write_bytes(out, key, text.data, text.size);
    buffer_clear(&text);
    return ok;
}

bool prediction_check_count(size_t count, work_t *work)
{
    return count <= MAX_PREDICTED_TERMS ||
           fail(work, LIMIT_EXCEEDED, "at most %d terms are predicted at once",
                MAX_PREDICTED_TERMS);
}

bool answer_prediction(buffer_t *out, const char *key, const vec_t *p, const vec_t *terms,
                       const fmpz_t from, size_t count, work_t *work)
{
    if (!prediction_check_count(count, work))
        return false;
    vec_t predicted = vec_empty(p->field);
    multiplier_t m;
    multiplier_init(&m, p->field, work);
    bool ok = predict_terms(&predicted, p, terms, from, count, &m) &&
              write_elements(out, key, &predicted, work);
    multiplier_clear(&m);
    vec_clear(&predicted);
    return ok;
}

static bool add_text(answer_t *a)
{
    return answer_text(a->out, "text", a->p, NOTATION_TEXT, a->work);
}

static bool add_latex(answer_t *a)
{
    return answer_text(a->out, "latex", a->p, NOTATION_LATEX, a->work);
}

static bool add_recurrence(answer_t *a)
{
    form_signature(a->scratch, a->p);
    return write_elements(a->out, "recurrence", a->scratch, a->work);
}

static bool add_connection(answer_t *a)
{
    form_connection(a->scratch, a->p);
    return write_elements(a->out, "connection", a->scratch, a->work);
}

static bool add_generating_function(answer_t *a)
{
    write_open(a->out, "generating_function", '{');
    bool ok = form_fraction(&a->scratch[0], &a->scratch[1], a->p, a->terms, 0, &a->multiplier) &&
              write_polynomial(a->out, "numerator", &a->scratch[0], a->work) &&
              write_polynomial(a->out, "denominator", &a->scratch[1], a->work);
    write_close(a->out, '}');
    return ok;
}

static bool find_factors(answer_t *a)
{
    return a->factors.count > 0 || factors_find(&a->factors, a->p, &a->multiplier);
}

static bool add_factors(answer_t *a)
{
    bool ok = find_factors(a);
    write_open(a->out, "factors", '[');
    for (size_t i = 0; ok && i < a->factors.count; i++) {
        write_open(a->out, NULL, '{');
        ok = write_elements(a->out, "coefficients", &a->factors.all[i].polynomial, a->work);
        write_integer(a->out, "multiplicity", (int64_t)a->factors.all[i].multiplicity);
        write_close(a->out, '}');
    }
    write_close(a->out, ']');
    return ok;
}

static bool add_profile(answer_t *a)
{
    profile_t profile = {0};
    const double bytes_per_rise = 36;
    bool ok = solver_profile(&profile, a->solver, a->terms, a->work) &&
              work_spend(a->work, 40 * (double)profile.count) &&
              work_reserve(a->work, bytes_per_rise * (double)profile.count);
    write_open(a->out, "profile", '[');
    for (size_t i = 0; ok && i < profile.count; i++)
        write_sizes(a->out, NULL, (size_t[]){profile.rises[i].length, profile.rises[i].degree}, 2);
    write_close(a->out, ']');
    profile_clear(&profile);
    return ok;
}

static bool add_period(answer_t *a)
{
    fmpz_t period;
    fmpz_init(period);
    bool primitive = false;
    bool ok = !factors_within_reach(a->p) ||
              (find_factors(a) && period_find(period, &primitive, &a->factors, &a->multiplier));
    if (fmpz_is_zero(period)) {
        write_literal(a->out, "period", "null");
        write_literal(a->out, "primitive", "null");
    } else {
        write_open(a->out, "period", '"');
        integer_write(a->out, period);
        write_close(a->out, '"');
        write_boolean(a->out, "primitive", primitive);
    }
    fmpz_clear(period);
    return ok;
}

static bool write_part(answer_t *a, const closed_part_t *part)
{
    write_open(a->out, NULL, '{');
    bool ok = write_elements(a->out, "factor", part->factor, a->work);
    write_open(a->out, "weights", '[');
    for (size_t k = 0; ok && k < part->multiplicity; k++) {
        vec_assign(a->scratch, &part->weights[k], 0, part->factor->length - 1);
        ok = write_elements(a->out, NULL, a->scratch, a->work);
    }
    buffer_add_string(a->out, "]}");
    return ok;
}

static bool add_closed_form(answer_t *a)
{
    closed_form_t form = {0};
    buffer_t text = {0};
    bool ok =
        find_factors(a) && closed_form_find(&form, a->p, &a->factors, a->terms, &a->multiplier);
    write_open(a->out, "closed_form", '{');
    write_open(a->out, "parts", '[');
    for (size_t i = 0; ok && i < form.count; i++)
        ok = write_part(a, &form.parts[i]);
    write_close(a->out, ']');
    for (notation_t notation = NOTATION_TEXT; ok && notation <= NOTATION_LATEX; notation++) {
        text.size = 0;
        ok = closed_form_write(&text, &form, notation, a->work) &&
             work_reserve(a->work, 2 * (double)text.size);
        write_bytes(a->out, notation == NOTATION_TEXT ? "text" : "latex", text.data,
                    ok ? text.size : 0);
    }
    write_close(a->out, '}');
    buffer_clear(&text);
    closed_form_clear(&form);
    return ok;
}

const char *const include_names[] = {
    "text",    "latex",   "recurrence", "connection",  "generating_function",
    "factors", "profile", "period",     "closed_form", "randomness",
    NULL};
static bool (*const include_writers[])(answer_t *) = {
    add_text,    add_latex,   add_recurrence, add_connection, add_generating_function,
    add_factors, add_profile, add_period,     add_closed_form};

bool extras_check(extras_t extras, const field_t *field, dimensions_t dimensions, work_t *work)
{
    if (!is_scalar(dimensions) && (extras.includes || extras.next >= 0))
        return fail(work, INVALID_REQUEST,
                    "include and next are for sequences of numbers, not of matrices");
    if (extras.includes & INCLUDE_RANDOMNESS)
        return fail(work, INVALID_REQUEST,
                    "include=randomness is for /v1/solve-many, in GF(2) with split=M");
    for (size_t i = 0; i < COUNT_OF(include_writers); i++) {
        bool (*add)(answer_t *) = extras.includes >> i & 1 ? include_writers[i] : NULL;
        if (add == add_period && !field_is_finite(field))
            return fail(work, INVALID_REQUEST,
                        "include=period is for finite fields; leave it out over Q");
        if (field->is_ring && (add == add_factors || add == add_period || add == add_closed_form))
            return fail(work, INVALID_REQUEST, "include=%s needs a field, and %.80s is none",
                        include_names[i], field->name);
    }
    return true;
}

bool answer_polynomial(buffer_t *out, const vec_t *p, solver_t *solver, const vec_t *terms,
                       extras_t extras, work_t *work)
{
    const size_t n = solver->dimensions.columns;
    work->in_transit = true;
    if (!is_scalar(solver->dimensions))
        return write_matrices(out, "coefficients", p, (dimensions_t){n, n}, work);
    answer_t a = {.out = out, .p = p, .terms = terms, .solver = solver, .work = work};
    vecs_init(a.scratch, COUNT_OF(a.scratch), p->field);
    multiplier_init(&a.multiplier, p->field, work);
    bool ok = write_elements(out, "coefficients", p, work) &&
              (extras.includes == 0 || work_reserve(work, 2 * (double)vec_bytes(p)));
    work->in_transit = extras.includes <= INCLUDE_TEXT && extras.next < 0;
    write_integer(out, "preperiod", (int64_t)form_preperiod(p));
    if (p->length - 1 <= DEFAULT_TEXT_DEGREE)
        extras.includes |= INCLUDE_TEXT;
    if (!(extras.includes & INCLUDE_TEXT))
        write_literal(out, "text", "null");
    for (size_t i = 0; ok && i < COUNT_OF(include_writers); i++)
        ok = !(extras.includes >> i & 1) || include_writers[i](&a);
    const fmpz_t end = {(slong)terms->length};
    ok = ok && (extras.next < 0 ||
                answer_prediction(out, "next", p, terms, end, (size_t)extras.next, work));
    factors_clear(&a.factors);
    vecs_clear(a.scratch, COUNT_OF(a.scratch));
    multiplier_clear(&a.multiplier);
    return ok;
}
