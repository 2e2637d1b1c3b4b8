#include "residues/shadow.h"

#include "base/util.h"
#include "field/open.h"

#define CONFIRMING_BITS 64
#define MOST_PRECEDENTS_TRIED 8

void shadow_init(shadow_t *shadow, uint64_t prime, const kernel_t *kernel)
{
    *shadow = (shadow_t){.prime = prime};
    work_t unlimited;
    work_init(&unlimited, NULL);
    field_open_prime(&shadow->field, prime, kernel, &unlimited);
    shadow->terms = shadow->coefficients = vec_empty(&shadow->field);
}

void shadow_rest(shadow_t *shadow)
{
    if (shadow->solver)
        solver_clear(shadow->solver);
    free(shadow->solver);
    shadow->solver = NULL;
    trails_clear(&shadow->trails);
}

void shadow_reset(shadow_t *shadow)
{
    shadow_rest(shadow);
    vec_clear(&shadow->coefficients);
    shadow->is_studied = shadow->is_witnessed = false;
}

void shadow_clear(shadow_t *shadow)
{
    shadow_reset(shadow);
    field_clear(&shadow->field);
}

size_t shadow_bytes(const shadow_t *shadow)
{
    return vec_bytes(&shadow->coefficients) + trails_bytes(&shadow->trails) +
           (shadow->solver ? sizeof(solver_t) + solver_bytes(shadow->solver) : 0);
}

size_t shadow_least_surplus(const shadow_t *shadow)
{
    return field_elements_for_bits(&shadow->field, CONFIRMING_BITS);
}

criteria_t shadow_criteria(const shadow_t *shadow, quest_t quest)
{
    return (criteria_t){
        quest.criteria.degree_bound,
        (int64_t)size_max((size_t)quest.criteria.confirmations, shadow_least_surplus(shadow))};
}

int form_compare(form_t a, form_t b)
{
    const size_t left[] = {a.outline.kind, a.outline.order, a.outline.degree, a.lead},
                 right[] = {b.outline.kind, b.outline.order, b.outline.degree, b.lead};
    size_t i = 0;
    while (i + 1 < COUNT_OF(left) && left[i] == right[i])
        i++;
    return (left[i] > right[i]) - (left[i] < right[i]);
}

static bool take_recurrence(shadow_t *s, work_t *work)
{
    const outline_t outline = {GUESS_LINEAR, (size_t)s->verdict.degree, 0};
    s->found = (precedent_t){{outline, 1}, outline, 2 * outline.order};
    return solver_polynomial(&s->coefficients, s->solver, &s->terms, work);
}

static bool take_guess(shadow_t *s, const guess_t *guess, work_t *work)
{
    const equation_t *e = &guess->equation;
    if (guess->kind == GUESS_LINEAR)
        return take_recurrence(s, work);
    if (!work_reserve(work, 12 * (double)((e->order + 1) * (e->degree + 1))))
        return false;
    s->found = (precedent_t){{{e->kind, e->order, e->degree}, e->rows[e->order].length},
                             guess->confirmed,
                             s->terms.length - guess->surplus};
    for (size_t i = 0; i <= e->order; i++)
        vec_append(&s->coefficients, &e->rows[i], 0, e->degree + 1);
    return true;
}

static bool search(shadow_t *s, quest_t quest, guess_options_t options, work_t *work)
{
    const size_t mark = work->reserved;
    guesses_t guesses = {0};
    options.max_order = options.max_degree = NO_LIMIT;
    bool ok = guesses_find(&guesses, &s->terms, s->solver, options, work);
    const guess_t *best =
        outlook_of(&s->guess, &guesses, (size_t)shadow_criteria(s, quest).confirmations);
    ok = ok && (!best || best->surplus < shadow_least_surplus(s) || take_guess(s, best, work));
    guesses_clear(&guesses);
    work_release_to(work, mark);
    return ok && work_reserve(work, (double)shadow_bytes(s));
}

static bool follow(shadow_t *s, quest_t quest, const precedent_t *precedent, work_t *work)
{
    const outline_t expected = precedent->confirmed;
    const size_t least = shadow_least_surplus(s);
    if (s->terms.length < precedent->fixing + least ||
        (expected.kind == GUESS_LINEAR && s->verdict.degree != (int64_t)expected.order))
        return true;
    const guess_options_t options = {(uint64_t)1 << expected.kind, .confirmations = least,
                                     .expected = expected};
    if (!search(s, quest, options, work))
        return false;
    if (form_compare(s->found.form, precedent->form) != 0)
        vec_resize(&s->coefficients, 0);
    return true;
}

static bool study_guesses(shadow_t *s, quest_t quest, const precedent_t *precedents, size_t count,
                          work_t *work)
{
    const guess_options_t options = {
        quest.kinds & ALL_KINDS ? LIFTABLE_KINDS : quest.kinds,
        .confirmations = (size_t)shadow_criteria(s, quest).confirmations, .trails = &s->trails};
    bool ok = true;
    for (size_t i = 0;
         ok && s->coefficients.length == 0 && i < size_min(count, MOST_PRECEDENTS_TRIED); i++)
        ok = follow(s, quest, &precedents[i], work);
    ok = ok && (s->coefficients.length > 0 || search(s, quest, options, work));
    s->verdict.state = s->guess.state;
    s->verdict.terms_needed = s->guess.terms_needed;
    return ok;
}

bool shadow_study(shadow_t *s, quest_t quest, const precedent_t *precedents, size_t count,
                  work_t *work)
{
    s->is_studied = s->is_witnessed = false;
    s->with_lift = NOT_COMPARED;
    vec_clear(&s->coefficients);
    if (!s->solver) {
        s->solver = mem_zeroed(1, sizeof *s->solver);
        solver_init(s->solver, &s->field, SCALAR_DIMENSIONS);
    }
    if (!solver_advance(s->solver, &s->terms, work))
        return false;
    s->verdict =
        verdict_of(solver_measure(s->solver), SCALAR_DIMENSIONS, shadow_criteria(s, quest));
    const bool is_confirmed = s->verdict.state == STATE_PROVEN ||
                              (s->verdict.state != STATE_BOUND_EXCEEDED &&
                               s->verdict.surplus >= (int64_t)shadow_least_surplus(s));
    s->is_studied = quest.kinds ? study_guesses(s, quest, precedents, count, work)
                                : !is_confirmed || take_recurrence(s, work);
    return s->is_studied;
}
