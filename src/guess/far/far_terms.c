#include "guess/far/far_terms.h"

#include "analysis/probe.h"
#include "base/util.h"
#include "field/element.h"
#include "field/open.h"
#include "guess/far/splitting.h"
#include "guess/far/steps.h"

/* Takes the `order` terms from n = e->first_index on to those `count` later, modulo the prime of
 * `field`. Leaves them empty if the leading coefficient is 0 on the way, or a denominator is. */
static bool advance_modular(vec_t *out, const equation_t *e, const vec_t *terms, const fmpz_t count,
                            const field_t *field, work_t *work)
{
    const size_t r = e->order;
    equation_t image = *e;
    image.rows = vecs_new(r + 4, field);
    vec_t *start = &image.rows[r + 1], *span = start + 1, *sums = start + 2;
    for (size_t i = 0; i <= r; i++)
        elements_convert(&image.rows[i], &e->rows[i], 0, e->rows[i].length);
    multiplier_t m;
    multiplier_init(&m, field, work);
    const bool reduced = elements_convert(start, terms, 0, r);
    bool ok = span_modular(span, &image, (fmpz_t){e->first_index}, count, &m);
    if (ok && reduced && !vec_is_zero(span, r * r)) {
        vec_resize(sums, r);
        for (size_t i = 0; i < r * r; i++)
            scalar_add_product(vec_at(sums, i / r), vec_at(span, i), vec_at(start, i % r), field);
        vec_append(sums, span, r * r, 1);
        poly_normalise(sums, r);
        elements_convert(out, sums, 0, r);
    }
    multiplier_clear(&m);
    vecs_free(image.rows, r + 4);
    return ok;
}

/* Over Q the terms are found again modulo a prime, where the method is another. */
static bool advance(vec_t *state, const equation_t *e, const fmpz_t count, work_t *work)
{
    const field_t *field = state->field;
    field_t own = {0};
    if (field->kind == FIELD_BINARY)
        field_init_unpacked_bits(&own, field->kernel);
    if (field->kind == FIELD_RATIONAL)
        field_init_fresh_prime(&own, 0, field->kernel);
    vec_t found = vec_empty(field_is_finite(field) ? field : &own), reduced = found,
          first = vec_empty(field);
    poly_set(&first, state);
    bool ok =
        field_is_finite(field) ||
        advance_rational(state, e, fmpz_abs_fits_ui(count) ? fmpz_get_ui(count) : UINT64_MAX, work);
    ok = ok && advance_modular(&found, e, &first, count, own.kernel ? &own : field, work);
    if (field_is_finite(field))
        vec_swap(state, &found);
    else if (ok && found.length > 0 && elements_convert(&reduced, state, 0, state->length))
        ok = check_holds(vec_equal(&found, &reduced), "a far term", work);
    vec_clear(&found);
    vec_clear(&reduced);
    vec_clear(&first);
    field_clear(&own);
    return ok;
}

/* The n of a step matters only modulo a prime that is less than it. */
static int64_t index_after(const equation_t *e, const fmpz_t steps)
{
    fmpz_t n;
    fmpz_init(n);
    fmpz_add_si(n, steps, e->first_index);
    if (fmpz_bits(n) > 62)
        fmpz_mod(n, n, e->rows->field->order);
    const int64_t index = fmpz_get_si(n);
    fmpz_clear(n);
    return index;
}

bool far_terms(vec_t *out, const equation_t *e, const vec_t *terms, const fmpz_t from, size_t count,
               multiplier_t *m)
{
    work_t *work = m->work;
    bool holds = false;
    if (fmpz_sgn(from) < 0)
        return fail(work, INVALID_REQUEST,
                    "with an equation, from cannot lie before the first term");
    if (!equation_holds(&holds, e, terms, m) || !poly_keep(terms, work))
        return false;
    if (!holds)
        return fail(work, INVALID_REQUEST,
                    "the terms do not satisfy the equation; check first_index");
    const size_t last = terms->length - e->order;
    const size_t start = fmpz_cmp_ui(from, last) < 0 ? fmpz_get_ui(from) : last;
    equation_t later = *e;
    later.first_index += (int64_t)start;
    fmpz_t steps;
    fmpz_init(steps);
    fmpz_sub_ui(steps, from, start);
    vec_assign(out, terms, start, terms->length - start);
    bool ok = fmpz_is_zero(steps) || advance(out, &later, steps, work);
    const size_t known = out->length;
    if (ok && known > 0) {
        later.first_index = index_after(&later, steps);
        ok = equation_extend(out, &later, count, m) && equation_check(&later, out, known, work);
    }
    fmpz_clear(steps);
    ok = ok && ((known > 0 && out->length >= count) ||
                fail(work, UNDERDETERMINED,
                     "the equation's leading coefficient is 0 on the way to those terms, which "
                     "leaves them open; give the terms up to past that place"));
    vec_resize(out, size_min(out->length, count));
    return ok;
}
