#include "analysis/closed_part.h"

#include "analysis/probe.h"
#include "base/util.h"

#define CLOSED_FORM_PRODUCTS 1e7 /* that the check may take, beyond the first few terms */
#define LEAST_CLOSED_FORM_TERMS 3

/* Of the roots of f, from the 0th power to below its degree, by Newton's identities. */
static void power_sums(vec_t *sums, const vec_t *f)
{
    const field_t *field = f->field;
    const size_t d = f->length - 1;
    const uint64_t one[FIELD_MAX_LIMBS] = {1};
    uint64_t k[FIELD_MAX_LIMBS] = {0};
    vec_resize(sums, 0);
    vec_resize(sums, d);
    for (size_t i = 1; i <= d; i++) {
        scalar_add_product(k, one, one, field);
        uint64_t *sum = vec_at(sums, i % d);
        scalar_add_product(sum, k, i < d ? vec_at(f, d - i) : one, field);
        for (size_t j = 1; i < d && j < i; j++)
            scalar_add_product(sum, vec_at(f, d - j), vec_at(sums, i - j), field);
        if (i < d)
            scalar_negate(sum, sum, field);
    }
}

/* Adds a part's share to each of the values. The weights w, one after another, are those of the
 * sequence from n on, so a step makes w[k] into r (w[k] + w[k+1]), and the value is a trace. */
static void add_part(vec_t *values, vec_t *w, const vec_t *f, const vec_t *sums)
{
    const field_t *field = f->field;
    const size_t d = f->length - 1;
    const uint64_t one[FIELD_MAX_LIMBS] = {1};
    uint64_t top[FIELD_MAX_LIMBS];
    for (size_t n = 0; n < values->length; n++) {
        for (size_t i = 0; i < d; i++)
            scalar_add_product(vec_at(values, n), vec_at(w, i), vec_at(sums, i), field);
        for (size_t at = 0; at < size_min(w->length, (values->length - 1 - n) * d); at += d) {
            if (at + d < w->length)
                field->arithmetic->addmul(vec_at(w, at), vec_at(w, at + d), d, one, field);
            scalar_negate(top, vec_at(w, at + d - 1), field);
            words_copy(vec_at(w, at + 1), vec_at(w, at), (d - 1) * field->limbs);
            words_zero(vec_at(w, at), field->limbs);
            field->arithmetic->addmul(vec_at(w, at), f->words, d, top, field);
        }
    }
}

static bool evaluate_part(vec_t *values, const closed_part_t *part, probe_t *probe)
{
    const size_t d = part->factor->length - 1, mark = probe->work->reserved;
    vec_t v[4], *f = v, *weights = &v[1], *one_weight = &v[2], *sums = &v[3];
    vecs_init(v, COUNT_OF(v), probe->field);
    bool ok = probe_take(f, probe, part->factor, 0, d + 1) &&
              work_spend(probe->work, (double)(d * (d + part->multiplicity * values->length)) *
                                          (4 + field_multiply_ns(probe->field)));
    for (size_t k = 0; ok && k < part->multiplicity; k++) {
        ok = probe_take(one_weight, probe, &part->weights[k], 0, d);
        vec_append(weights, one_weight, 0, d);
        vec_clear(one_weight);
    }
    if (ok) {
        power_sums(sums, f);
        add_part(values, weights, f, sums);
    }
    vecs_clear(v, COUNT_OF(v));
    work_release_to(probe->work, mark);
    return ok;
}

/* A wrong part shows within as many terms as it has roots. */
static size_t telling_terms(const closed_part_t *parts, size_t count, size_t length)
{
    size_t widest = 0;
    for (const closed_part_t *part = parts; part != END_OF(parts, count); part++)
        widest = size_max(widest, part->multiplicity * (part->factor->length - 1));
    widest = size_min(widest, (size_t)(CLOSED_FORM_PRODUCTS / (double)(length + 1)));
    return size_min(length, size_max(widest, LEAST_CLOSED_FORM_TERMS));
}

bool check_closed_form(const closed_part_t *parts, size_t count, const vec_t *terms, work_t *work)
{
    probe_t probe;
    probe_open(&probe, terms->field, work);
    vec_t due, values = vec_empty(probe.field);
    bool ok = probe_take(&due, &probe, terms, 0, telling_terms(parts, count, terms->length));
    vec_resize(&values, due.length);
    for (size_t i = 0; ok && i < count; i++)
        ok = evaluate_part(&values, &parts[i], &probe);
    ok = ok && check_holds(probe.blind || vec_equal(&values, &due), "the closed form", work);
    vec_clear(&due);
    vec_clear(&values);
    probe_close(&probe);
    return ok;
}
