/* A formula in n for the sequence that the linear or the holonomic guess gives. */
#include "analysis/check.h"
#include "analysis/closed_text.h"
#include "analysis/forms.h"
#include "base/util.h"
#include "guess/numbers/brief.h"
#include "guess/numbers/hypergeometric.h"
#include "guess/numbers/kinds.h"

#define STUDIED_TERMS 48
#define MOST_DEGREE 16
#define MOST_CLOSED_DEGREE 32

/* The first STUDIED_TERMS of the sequence, or as many as are determined. */
static bool study(vec_t *terms, const guess_t *source, inquiry_t *q)
{
    guess_t plain = *source;
    plain.next = (vec_t){0};
    vec_t next = {0};
    bool ok =
        guess_next(&next, &plain, q->terms, size_minus(STUDIED_TERMS, q->terms->length), q->work);
    vec_assign(terms, q->terms, 0, size_min(q->terms->length, STUDIED_TERMS));
    vec_append(terms, &next, 0, ok ? next.length : 0);
    vec_clear(&next);
    return ok;
}

/* A sequence of higher order may have a recurrence of order 1 too. It is taken only if it holds for
 * all the given terms, and for far more than fix it. */
static bool find_ratio(vec_t rows[2], const guess_t *source, const vec_t *terms, inquiry_t *q)
{
    if (source->kind == GUESS_HOLONOMIC && source->equation.order == 1) {
        poly_set(&rows[0], &source->equation.rows[0]);
        poly_set(&rows[1], &source->equation.rows[1]);
        return true;
    }
    sample_t sample;
    if (!sample_derive(&sample, &q->sample, terms, q->options.first_index))
        return false;
    stencil_t s = {.layout = brief_layout(1, &sample, "a")};
    stencil_offer_graded(&s, low_bits(2), MOST_DEGREE, false);
    vec_t all = vec_empty(terms->field);
    bool ok = stencil_fit(&s, &sample, SAMPLE_MOST);
    bool holds = s.found && s.surplus >= STUDIED_TERMS / 4;
    ok =
        ok && (!holds || rule_run(&holds, &all, stencil_rule, &s,
                                  terms->length > q->terms->length ? terms : q->terms, 0, q->work));
    if (holds) {
        stencil_row(&rows[0], &s, 1);
        stencil_row(&rows[1], &s, 0);
    }
    vec_clear(&all);
    return ok;
}

static bool write_product(buffer_t texts[2], int64_t *valid_from, const guess_t *source,
                          inquiry_t *q)
{
    vec_t v[3], *terms = &v[2];
    vecs_init(v, COUNT_OF(v), q->terms->field);
    bool ok = study(terms, source, q) && find_ratio(v, source, terms, q) &&
              (v[0].length == 0 ||
               hypergeometric_write(texts, valid_from, v, terms, q->options.first_index, q->work));
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

/* Only if every root can be written: as a number, or over Q with a square root. */
static bool write_closed(buffer_t texts[2], int64_t *valid_from, const vec_t *p, inquiry_t *q)
{
    factors_t factors = {0};
    closed_form_t form = {0};
    multiplier_t *m = &q->multiplier;
    bool ok = factors_find(&factors, p, m) && check_factors(&factors, p, m), plain = true;
    for (size_t i = 0; i < factors.count; i++)
        plain &= factors.all[i].polynomial.length <= (field_is_finite(p->field) ? 2 : 3);
    if (ok && plain) {
        const int64_t first = q->options.first_index,
                      origin = closed_form_origin(&factors, p->field, first);
        ok = closed_form_find(&form, p, &factors, q->terms, first - origin, m) &&
             closed_form_write(&texts[0], &form, origin, p->field, NOTATION_EXPRESSION, q->work) &&
             closed_form_write(&texts[1], &form, origin, p->field, NOTATION_LATEX, q->work);
        *valid_from = first + (int64_t)form_preperiod(p);
    }
    closed_form_clear(&form);
    factors_clear(&factors);
    return ok;
}

static void write_texts(guess_t *guess, buffer_t texts[2], const inquiry_t *q)
{
    const char *text = buffer_string(&texts[0]);
    const bool wrapped = field_is_finite(q->terms->field);
    buffer_add_string(&guess->formula, text);
    buffer_printf(&guess->texts[NOTATION_TEXT], "a(n) = %s", text);
    buffer_printf(&guess->texts[NOTATION_LATEX], "a(n) = %s", buffer_string(&texts[1]));
    if (wrapped) /* the unknown goes inside the moduli */
        buffer_printf(&guess->texts[NOTATION_EXPRESSION], "%s-a(n) + %s",
                      q->terms->field->degree > 1 ? "Mod(Mod(" : "Mod(",
                      text + strlen("Mod(") * (q->terms->field->degree > 1 ? 2 : 1));
    else
        buffer_printf(&guess->texts[NOTATION_EXPRESSION], "a(n) - (%s)", text);
    if (guess->valid_from > q->options.first_index) {
        buffer_printf(&guess->texts[NOTATION_TEXT], ", for n >= %jd", (intmax_t)guess->valid_from);
        buffer_printf(&guess->texts[NOTATION_LATEX], "\\text{, for }n \\geq %jd",
                      (intmax_t)guess->valid_from);
    }
}

static bool try_source(guess_t *guess, const guess_t *source, inquiry_t *q)
{
    const vec_t *p = &source->polynomial;
    buffer_t forms[2][2] = {0};
    int64_t from[2] = {0};
    bool ok = (field_is_finite(p->field) || write_product(forms[0], &from[0], source, q)) &&
              (source->kind != GUESS_LINEAR || p->length - 1 > MOST_CLOSED_DEGREE ||
               !factors_within_reach(p) || write_closed(forms[1], &from[1], p, q));
    const size_t best = forms[0]->size == 0 ||
                        (forms[1]->size > 0 &&
                         (from[1] < from[0] ||
                          (from[1] == from[0] && forms[1]->size + strlen("()") < forms[0]->size)));
    guess->valid_from = from[best];
    guess->found = ok && forms[best]->size > 0 &&
                   from[best] - q->options.first_index < (int64_t)q->terms->length;
    if (guess->found) {
        write_texts(guess, forms[best], q);
        guess->evidence = source->evidence;
        guess->surplus = source->surplus;
        guess->source = source;
        ok = guess_next(&guess->next, source, q->terms, inquiry_next_count(q), q->work);
    }
    for (size_t i = 0; i < 4; i++)
        buffer_clear(&forms[i / 2][i % 2]);
    return ok;
}

bool search_formula(guess_t *guess, inquiry_t *q)
{
    const guess_t *linear = &q->earlier[GUESS_LINEAR], *holonomic = &q->earlier[GUESS_HOLONOMIC];
    const bool swapped = linear->found && holonomic->found &&
                         (linear->tentative != holonomic->tentative
                              ? linear->tentative
                              : linear->tentative && holonomic->evidence > linear->evidence);
    const guess_t *sources[] = {swapped ? holonomic : linear, swapped ? linear : holonomic};
    guess->reach.terms = q->terms->length;
    bool ok = true;
    for (size_t i = 0; ok && !guess->found && i < COUNT_OF(sources); i++)
        ok = !sources[i]->found || try_source(guess, sources[i], q);
    return ok;
}
