#include "guess/inquiry/equation.h"

#include "analysis/probe.h"
#include "base/util.h"
#include "field/element.h"
#include "field/scalar.h"

#define LEAST_VECTOR_DEGREE 16

void equation_clear(equation_t *e)
{
    vecs_free(e->rows, e->order + 1);
    e->rows = NULL;
}

void equation_normalise(equation_t *e)
{
    const vec_t *last = &e->rows[e->order];
    const bool integers = !field_is_finite(last->field) && last->length > 0;
    fmpz_t common;
    fmpz_init(common);
    e->degree = 0;
    for (const vec_t *row = e->rows; row <= last; row++) {
        e->degree = size_max(e->degree, size_minus(row->length, 1));
        for (size_t j = 0; integers && j < row->length; j++)
            fmpz_gcd(common, common, fmpq_numref(vec_rational(row, j)));
    }
    if (integers && fmpq_sgn(vec_rational(last, last->length - 1)) < 0)
        fmpz_neg(common, common);
    for (const vec_t *row = e->rows; integers && row <= last; row++) {
        for (size_t j = 0; j < row->length; j++)
            fmpq_div_fmpz(vec_rational(row, j), vec_rational(row, j), common);
    }
    fmpz_clear(common);
}

/* ---- Recurrences and differential equations: each term is a combination of earlier ones ---- */

static void reduce(fmpz_t x, const field_t *field)
{
    if (field_is_finite(field))
        fmpz_mod(x, x, field->order);
}

static void evaluate(fmpz_t out, const vec_t *p, int64_t n)
{
    const field_t *field = p->field;
    fmpz_t c;
    fmpz_init_set_si(c, n);
    fmpz_zero(out);
    if (field->kind == FIELD_WORD) {
        uint64_t value = 0, point = mod_scale_up(fmpz_fdiv_ui(c, field->word.p), &field->word);
        for (size_t j = p->length; j-- > 0;)
            value = mod_add(mod_reduce((wide_t)value * point, &field->word), p->words[j],
                            field->word.p);
        fmpz_set_ui(out, value);
    }
    for (size_t j = p->length; field->kind != FIELD_WORD && j-- > 0;) {
        vec_get_integer(c, p, j);
        fmpz_mul_si(out, out, n);
        fmpz_add(out, out, c);
    }
    reduce(out, field);
    fmpz_clear(c);
}

/* Equation t ends at the term t + reach, which may be before t. */
static int64_t reach_of(const equation_t *e)
{
    int64_t reach = e->kind == GUESS_HOLONOMIC ? (int64_t)e->order : INT64_MIN;
    for (size_t i = 0; e->kind == GUESS_DIFFERENTIAL && i <= e->order; i++) {
        int64_t shift = (int64_t)i - (int64_t)vec_leading_zeros(&e->rows[i]);
        reach = e->rows[i].length > 0 && shift > reach ? shift : reach;
    }
    return reach;
}

/* The coefficient of term k in equation t. The ith derivative of x^k is k (k-1) ... x^(k-i). */
static void coefficient_of(fmpz_t out, const equation_t *e, size_t t, size_t k)
{
    if (e->kind == GUESS_HOLONOMIC) {
        evaluate(out, &e->rows[k - t], e->first_index + (int64_t)t);
        return;
    }
    fmpz_t c;
    fmpz_init(c);
    fmpz_zero(out);
    for (size_t i = size_min(e->order, k) + 1; i-- > 0;) {
        fmpz_mul_ui(out, out, k - i);
        if (t + i >= k) {
            vec_get_integer(c, &e->rows[i], t + i - k);
            fmpz_add(out, out, c);
        }
    }
    reduce(out, e->rows->field);
    fmpz_clear(c);
}

/* The part of equation t that the terms below `end` make up. */
static bool sum_below(fmpq_t sum, const equation_t *e, size_t t, size_t end, const vec_t *terms,
                      work_t *work)
{
    fmpq_t c, term;
    fmpq_init(c);
    fmpq_init(term);
    fmpq_zero(sum);
    double ns = 0, size = (double)(e->kind == GUESS_HOLONOMIC ? e->degree : e->order) + 1;
    for (size_t k = e->kind == GUESS_HOLONOMIC ? t : size_minus(t, e->degree); k < end; k++) {
        coefficient_of(fmpq_numref(c), e, t, k);
        vec_get(term, terms, k);
        fmpq_addmul(sum, c, term);
        ns +=
            (size + (double)fmpq_height_bits(term) / 64) * (20 + (double)fmpq_height_bits(c) / 32);
    }
    reduce(fmpq_numref(sum), terms->field);
    fmpq_clear(c);
    fmpq_clear(term);
    return work_spend(work, ns);
}

/* Of the equations that end at the term `from` or later. */
static bool combinations_hold(bool *holds, const equation_t *e, const vec_t *terms, size_t from,
                              work_t *work)
{
    const int64_t reach = reach_of(e);
    fmpq_t sum;
    fmpq_init(sum);
    bool ok = true;
    *holds = true;
    for (int64_t t = (int64_t)from > reach ? (int64_t)from - reach : 0;
         ok && *holds && t + reach < (int64_t)terms->length; t++) {
        ok = sum_below(sum, e, (size_t)t, (size_t)(t + reach) + 1, terms, work);
        *holds = fmpq_is_zero(sum);
    }
    fmpq_clear(sum);
    return ok;
}

/* In a word field, all the equations of a large guess are checked by vectors and products. */
static bool recurrence_holds(bool *holds, const equation_t *e, const vec_t *terms, work_t *work)
{
    const field_t *field = terms->field;
    const size_t width = e->degree + 1;
    vec_t powers = vec_empty(field);
    vec_resize(&powers, width);
    powers.words[width - 1] = 1;
    uint64_t n = fmpz_fdiv_ui((fmpz_t){e->first_index}, field->word.p);
    bool ok = *holds = true;
    for (size_t t = 0; ok && *holds && t + e->order < terms->length; t++) {
        uint64_t sum = 0, value;
        scalars_extend_down(powers.words, width, 1, &(uint64_t){n}, field);
        for (size_t i = 0; i <= e->order; i++) {
            const vec_t *row = &e->rows[i];
            scalars_dot_reversed(&value, row->words, powers.words + width - row->length,
                                 row->length, field);
            scalar_add_product(&sum, &value, terms->words + t + i, field);
        }
        *holds = sum == 0;
        n = mod_add(n, 1, field->word.p);
        ok = work_spend(work, (double)((e->order + 2) * (width + 30)) / 2);
    }
    vec_clear(&powers);
    return ok;
}

static bool derivatives_hold(bool *holds, const equation_t *e, const vec_t *terms, multiplier_t *m)
{
    const int64_t count = (int64_t)terms->length - reach_of(e);
    vec_t v[3], *derivative = v, *part = v + 1, *sum = v + 2;
    vecs_init(v, COUNT_OF(v), m->field);
    bool ok = work_reserve(m->work, 4 * (double)vec_bytes(terms));
    vec_assign(derivative, terms, 0, ok ? terms->length : 0);
    for (size_t i = 0; ok && count > 0 && i <= e->order; i++) {
        vec_trim(derivative);
        ok = poly_multiply_window(part, &e->rows[i], derivative, 0, (size_t)count, m) &&
             work_spend(m->work, 10 * (double)terms->length);
        poly_add(sum, part);
        poly_derivative(derivative, derivative);
    }
    *holds = sum->length == 0;
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

static bool extend_by_combinations(vec_t *terms, const equation_t *e, size_t length, work_t *work)
{
    const int64_t reach = reach_of(e);
    vec_t fresh = vec_empty(terms->field);
    fmpz_t lead;
    fmpq_t term;
    fmpz_init(lead);
    fmpq_init(term);
    bool ok = true;
    for (size_t k = terms->length; ok && k < length; k++) {
        const size_t t = (size_t)((int64_t)k - reach);
        coefficient_of(lead, e, t, k);
        if (fmpz_is_zero(lead))
            break;
        ok = sum_below(term, e, t, k, terms, work);
        fmpz_neg(lead, lead);
        fmpq_div_fmpz(term, term, lead);
        vec_resize(&fresh, 0);
        ok = ok && element_push(&fresh, term, work) && poly_check_growth(&fresh, work) &&
             work_reserve(work, 2 * (double)vec_range_bytes(&fresh, 0, 1));
        vec_append(terms, &fresh, 0, 1);
    }
    fmpz_clear(lead);
    fmpq_clear(term);
    vec_clear(&fresh);
    return ok;
}

size_t equation_open_terms(const equation_t *e, size_t from, size_t length)
{
    size_t count = 0;
    fmpz_t lead;
    fmpz_init(lead);
    for (size_t k = size_max(from, e->order); k < length; k++) {
        coefficient_of(lead, e, k - e->order, k);
        count += fmpz_is_zero(lead);
    }
    fmpz_clear(lead);
    return count;
}

size_t equation_empty_places(const equation_t *e, size_t from, size_t length)
{
    size_t count = 0;
    fmpz_t c;
    fmpz_init(c);
    for (size_t t = from; t + e->order < length; t++) {
        fmpz_zero(c);
        for (size_t i = e->order + 1; fmpz_is_zero(c) && i-- > 0;)
            coefficient_of(c, e, t, t + i);
        count += fmpz_is_zero(c);
    }
    fmpz_clear(c);
    return count;
}

/* ---- Algebraic equations P(x, F) = 0. If dP/dF starts at x^v, term k shows at x^(k+v). ---- */

/* P(x, f), or dP/dF there, modulo x^count. */
static bool substitute(vec_t *out, const equation_t *e, bool derived, const vec_t *f, size_t count,
                       multiplier_t *m)
{
    vec_t factor = vec_empty(m->field);
    vec_resize(out, 0);
    bool ok = true;
    for (size_t i = e->order + 1; ok && i-- > derived;) {
        ok = poly_multiply_window(out, out, f, 0, count, m) &&
             element_push_word(&factor, derived ? i : 1, m->work);
        if (ok)
            poly_add_multiple(out, &e->rows[i], 0, &factor, factor.length - 1);
        vec_resize(out, size_min(out->length, count));
        vec_trim(out);
    }
    vec_clear(&factor);
    return ok;
}

/* v, or the number of terms if they do not show it. */
static bool find_lag(size_t *lag, const equation_t *e, const vec_t *terms, multiplier_t *m)
{
    vec_t f = vec_empty(m->field), slope = vec_empty(m->field);
    bool ok = true;
    for (size_t count = 0; ok && slope.length == 0 && count < terms->length;) {
        count = size_min(2 * count + 4, terms->length);
        vec_assign(&f, terms, 0, count);
        vec_trim(&f);
        ok = substitute(&slope, e, true, &f, count, m);
    }
    *lag = slope.length > 0 ? vec_leading_zeros(&slope) : terms->length;
    vec_clear(&f);
    vec_clear(&slope);
    return ok;
}

static bool root_holds(bool *holds, const equation_t *e, const vec_t *terms, multiplier_t *m)
{
    vec_t f = vec_empty(m->field), value = vec_empty(m->field);
    size_t lag = 0;
    bool ok = work_reserve(m->work, 4 * (double)vec_bytes(terms)) && find_lag(&lag, e, terms, m);
    poly_set(&f, terms);
    vec_trim(&f);
    ok = ok && substitute(&value, e, false, &f, terms->length + lag, m);
    *holds = value.length == 0 && lag < terms->length;
    vec_clear(&f);
    vec_clear(&value);
    return ok;
}

/* Newton's step takes k terms to 2k - v. */
static bool newton_step(vec_t *terms, const equation_t *e, size_t lag, size_t more, multiplier_t *m)
{
    const size_t k = terms->length;
    vec_t v[4], *f = v, *whole = &v[1], *value = &v[2], *slope = &v[3];
    vecs_init(v, COUNT_OF(v), m->field);
    poly_set(f, terms);
    vec_trim(f);
    bool ok = work_reserve(m->work, 8 * (double)vec_bytes(terms)) &&
              substitute(whole, e, false, f, k + lag + more, m);
    vec_assign(value, whole, k + lag, more);
    ok = ok && substitute(whole, e, true, f, lag + more, m);
    vec_assign(slope, whole, lag, more);
    vec_trim(value);
    vec_trim(slope);
    ok = ok && poly_invert_series(slope, slope, more, m) &&
         poly_multiply_window(value, value, slope, 0, more, m) && poly_check_growth(value, m->work);
    poly_negate(value);
    vec_append(terms, value, 0, more);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

static bool extend_root(vec_t *terms, const equation_t *e, size_t length, multiplier_t *m)
{
    size_t lag;
    bool ok = find_lag(&lag, e, terms, m);
    while (ok && terms->length < length)
        ok = newton_step(terms, e, lag, size_min(terms->length - lag, length - terms->length), m);
    return ok;
}

bool equation_holds(bool *holds, const equation_t *e, const vec_t *terms, multiplier_t *m)
{
    if (e->kind == GUESS_ALGEBRAIC)
        return root_holds(holds, e, terms, m);
    if (terms->field->kind != FIELD_WORD || e->degree < LEAST_VECTOR_DEGREE)
        return combinations_hold(holds, e, terms, 0, m->work);
    return e->kind == GUESS_HOLONOMIC ? recurrence_holds(holds, e, terms, m->work)
                                      : derivatives_hold(holds, e, terms, m);
}

bool equation_extend(vec_t *terms, const equation_t *e, size_t length, multiplier_t *m)
{
    return e->kind == GUESS_ALGEBRAIC ? extend_root(terms, e, length, m)
                                      : extend_by_combinations(terms, e, length, m->work);
}

/* Over Q it is checked modulo a prime, which is cheap however large the terms have grown. */
bool equation_check(const equation_t *e, const vec_t *terms, size_t from, work_t *work)
{
    const bool as_they_are = field_is_finite(terms->field);
    probe_t probe;
    probe_open(&probe, terms->field, work);
    multiplier_t m;
    multiplier_init(&m, as_they_are ? terms->field : probe.field, work);
    equation_t image = *e;
    vec_t *v = vecs_new(e->order + 2, m.field), *reduced = &v[e->order + 1];
    bool holds = false, ok = as_they_are || probe_take(reduced, &probe, terms, 0, terms->length);
    for (size_t i = 0; ok && !as_they_are && i <= e->order; i++)
        ok = probe_take(&v[i], &probe, &e->rows[i], 0, e->rows[i].length);
    image.rows = as_they_are ? e->rows : v;
    terms = as_they_are ? terms : reduced;
    ok = ok &&
         (e->kind == GUESS_ALGEBRAIC ? root_holds(&holds, &image, terms, &m)
                                     : combinations_hold(&holds, &image, terms, from, work)) &&
         check_holds(holds || probe.blind, "the continuation of an equation", work);
    vecs_free(v, e->order + 2);
    multiplier_clear(&m);
    probe_close(&probe);
    return ok;
}
