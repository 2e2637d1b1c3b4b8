#include "analysis/forecast.h"

#include "analysis/check.h"
#include "analysis/predict.h"
#include "analysis/probe.h"
#include "base/util.h"

/* The last L terms, and `more` after them. */
static bool continue_window(vec_t *window, const vec_t *p, const vec_t *terms, size_t more,
                            multiplier_t *m)
{
    const size_t degree = p->length - 1;
    vec_t fresh = vec_empty(p->field);
    bool ok =
        predict_terms(&fresh, p, terms, (fmpz_t){(slong)terms->length}, more, m) &&
        work_reserve(m->work, (double)(vec_bytes(&fresh) +
                                       vec_range_bytes(terms, terms->length - degree, degree)));
    if (ok) {
        vec_assign(window, terms, terms->length - degree, degree);
        vec_append(window, &fresh, 0, more);
    }
    vec_clear(&fresh);
    return ok && check_recurrence(p, window, m->work);
}

static bool forecast_near(vec_t *out, const vec_t *p, const vec_t *terms, size_t from, size_t count,
                          multiplier_t *m)
{
    const size_t given = size_min(count, terms->length - from);
    vec_t window = vec_empty(p->field);
    bool ok = given == count || continue_window(&window, p, terms, count - given, m);
    ok = ok && work_reserve(m->work, (double)vec_range_bytes(terms, from, given));
    if (ok) {
        vec_assign(out, terms, from, given);
        vec_append(out, &window, p->length - 1, count - given);
    }
    vec_clear(&window);
    return ok;
}

/* Adds z^from, z^(from+1), ... to the terms, or takes them away. */
static void add_powers(vec_t *terms, uint64_t z, const fmpz_t from, bool negated)
{
    const field_t *field = terms->field;
    const uint64_t base[FIELD_MAX_LIMBS] = {z}, one[FIELD_MAX_LIMBS] = {1};
    uint64_t power[FIELD_MAX_LIMBS];
    if (field->kind == FIELD_BINARY) {
        for (size_t i = 0; i < terms->length; i += 64)
            terms->words[i / 64] ^= low_bits(terms->length - i);
        return;
    }
    scalar_power(power, base, from, field);
    if (negated)
        scalar_negate(power, power, field);
    for (size_t i = 0; i < terms->length; i++, scalar_multiply(power, power, base, field))
        scalar_add_product(vec_at(terms, i), power, one, field);
}

bool forecast_unguard(vec_t *guarded, const vec_t *p, uint64_t z, const fmpz_t from, work_t *work)
{
    if (!work_spend(work, 2 * field_multiply_ns(p->field) * (double)guarded->length))
        return false;
    add_powers(guarded, z, from, true);
    return check_recurrence(p, guarded, work);
}

/* The window that is checked ends with the terms asked for, since only P's last coefficient is sure
 * not to be zero. */
static bool forecast_guarded(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from,
                             size_t count, multiplier_t *m)
{
    const size_t degree = p->length - 1;
    const uint64_t z = random_nonzero(p->field);
    vec_t v[3], *start = v, *longer = &v[1], *window = &v[2];
    vecs_init(v, COUNT_OF(v), p->field);
    fmpz_t distance;
    fmpz_init(distance);
    fmpz_sub_ui(distance, from, terms->length);
    vec_push_word(longer, z);
    poly_negate(longer);
    vec_push_word(longer, 1);
    bool ok = continue_window(start, p, terms, 1, m) && poly_multiply(longer, longer, p, m) &&
              poly_keep(longer, m->work);
    add_powers(start, z, (fmpz_t){0}, false);
    ok = ok && predict_terms(window, longer, start, distance, degree + count, m) &&
         forecast_unguard(window, p, z, distance, m->work);
    vec_assign(out, window, degree, ok ? count : 0);
    fmpz_clear(distance);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

bool forecast_check_rational(const vec_t *far, const vec_t *p, const vec_t *terms,
                             const fmpz_t from, work_t *work)
{
    probe_t probe;
    multiplier_t m;
    probe_open(&probe, p->field, work);
    multiplier_init(&m, probe.field, work);
    vec_t v[3] = {0}, again = vec_empty(probe.field);
    bool ok = probe_take(&v[0], &probe, p, 0, p->length) &&
              probe_take(&v[1], &probe, terms, 0, terms->length) &&
              probe_take(&v[2], &probe, far, 0, far->length) &&
              (probe.blind || (predict_terms(&again, &v[0], &v[1], from, far->length, &m) &&
                               check_holds(vec_equal(&again, &v[2]), "the prediction", work)));
    vecs_clear(v, COUNT_OF(v));
    vec_clear(&again);
    multiplier_clear(&m);
    probe_close(&probe);
    return ok;
}

static bool starts_with_unit(const vec_t *p)
{
    fmpz_t common;
    fmpz_init_set_ui(common, !vec_is_zero(p, 0));
    if (p->field->is_ring) {
        vec_get_integer(common, p, 0);
        fmpz_gcd(common, common, p->field->order);
    }
    const bool unit = fmpz_is_one(common);
    fmpz_clear(common);
    return unit;
}

/* The reversed sequence follows P reversed, and gives the L terms from `from` on. */
static bool forecast_backwards(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from,
                               size_t count, multiplier_t *m)
{
    if (!starts_with_unit(p))
        return fail(m->work, INVALID_REQUEST,
                    "the terms before the first are not determined, since the polynomial's "
                    "constant term %s; ask from the first term on",
                    vec_is_zero(p, 0) ? "is 0" : "has no inverse");
    const size_t degree = p->length - 1;
    vec_t v[3], *mirror = v, *reversed = &v[1], *state = &v[2];
    vecs_init(v, COUNT_OF(v), p->field);
    fmpz_t distance;
    fmpz_init(distance);
    fmpz_neg(distance, from);
    poly_reverse(mirror, p, p->length);
    poly_normalise(mirror, degree);
    poly_reverse(reversed, terms, degree);
    bool ok = poly_keep(mirror, m->work) && poly_keep(reversed, m->work) &&
              forecast(state, mirror, reversed, distance, degree, m);
    poly_reverse(state, state, degree);
    ok = ok && forecast_near(out, p, state, 0, count, m);
    fmpz_clear(distance);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

bool forecast(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from, size_t count,
              multiplier_t *m)
{
    if (fmpz_sgn(from) < 0)
        return forecast_backwards(out, p, terms, from, count, m);
    if (fmpz_cmp_ui(from, terms->length) <= 0)
        return forecast_near(out, p, terms, fmpz_get_ui(from), count, m);
    if (field_is_finite(p->field))
        return forecast_guarded(out, p, terms, from, count, m);
    return predict_terms(out, p, terms, from, count, m) &&
           forecast_check_rational(out, p, terms, from, m->work);
}
