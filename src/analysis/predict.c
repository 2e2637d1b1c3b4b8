#include "analysis/predict.h"

#include "analysis/forms.h"
#include "base/util.h"
#include "field/block.h"

#define MOST_HALVINGS 256

/* Terms first+skip .. first+skip+count-1, by expanding the generating function from `first`. */
static bool expand(vec_t *out, const vec_t *p, const vec_t *terms, size_t first, size_t skip,
                   size_t count, multiplier_t *m)
{
    vec_t series = vec_empty(m->field);
    bool ok = work_reserve(m->work, field_vector_bytes(m->field, 4 * (double)(skip + count))) &&
              form_fraction(out, &series, p, terms, first, m) &&
              poly_invert_series(&series, &series, skip + count, m) &&
              poly_keep(&series, m->work) &&
              poly_multiply_window(out, out, &series, skip, count, m);
    vec_clear(&series);
    return ok;
}

/* If x^n mod P is the sum of r[i] x^i, then a(k + n) is the sum of r[i] a(k + i) for every k. */
static bool leap(vec_t *out, const vec_t *p, const vec_t *terms, size_t first,
                 const fmpz_t distance, size_t count, multiplier_t *m)
{
    size_t degree = p->length - 1;
    vec_t weights = vec_empty(m->field);
    poly_monomial(&weights, 1);
    bool ok = poly_power_mod(&weights, &weights, distance, p, m) && poly_keep(&weights, m->work);
    poly_reverse(&weights, &weights, degree);
    double each = (double)vec_bytes(&weights) / (double)degree;
    ok = ok && work_reserve(m->work, each * (double)count) &&
         expand(out, p, terms, first, 0, degree + count - 1, m) &&
         poly_multiply_window(out, &weights, out, degree - 1, count, m);
    vec_clear(&weights);
    return ok;
}

/* Coefficients from .. from+count-1 of 1/q, after Bostan and Mori. With q = e(x^2) + x o(x^2), 1/q
 * is (e - x o)(x^2) over (e^2 - x o^2)(x^2), so half as far along another series is enough. */
static bool slice_of_inverse(vec_t *out, const vec_t *q, const fmpz_t from, size_t count,
                             multiplier_t *m)
{
    if (fmpz_cmp_ui(from, 2 * q->length) <= 0) {
        vec_t series = vec_empty(m->field);
        bool ok = poly_invert_series(&series, q, fmpz_get_ui(from) + count, m);
        vec_assign(out, &series, fmpz_get_ui(from), count);
        vec_clear(&series);
        return ok;
    }
    vec_t v[8], *halves = v, *column = v + 2, *parts = v + 4, *next = &v[6], *slice = &v[7];
    vecs_init(v, COUNT_OF(v), m->field);
    poly_split_parity(halves, q);
    poly_set(&column[0], &halves[0]);
    poly_shift(&column[1], &halves[1], 1);
    poly_negate(&halves[1]);
    const size_t lead = q->length / 2, odd = fmpz_is_odd(from), pairs = (count + odd + 1) / 2;
    fmpz_t half;
    fmpz_init(half);
    fmpz_fdiv_q_2exp(half, from, 1);
    fmpz_sub_ui(half, half, lead);
    bool ok = product_compute(m, (product_t){.out = next,
                                             .a = halves,
                                             .x = column,
                                             .rows = 1,
                                             .inner = 2,
                                             .columns = 1,
                                             .count = q->length});
    vecs_clear(column, 2);
    ok = ok && slice_of_inverse(slice, next, half, lead + pairs, m) &&
         product_compute(m, (product_t){.out = parts,
                                        .a = halves,
                                        .x = slice,
                                        .rows = 2,
                                        .inner = 1,
                                        .columns = 1,
                                        .from = lead,
                                        .count = pairs});
    vec_resize(&parts[0], pairs);
    vec_resize(&parts[1], pairs);
    vec_resize(slice, 0);
    block_join(slice, parts, 2);
    vec_assign(out, slice, odd, count);
    fmpz_clear(half);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

/* Each halving keeps two polynomials until the way back. */
static double halving_bytes(const vec_t *p, const fmpz_t distance, size_t count)
{
    return field_vector_bytes(p->field, 2.0 * (double)fmpz_bits(distance) * (double)p->length +
                                            6 * (double)(p->length + count));
}

static bool leap_by_halving(vec_t *out, const vec_t *p, const vec_t *terms, size_t first,
                            fmpz_t distance, size_t count, multiplier_t *m)
{
    const size_t lead = p->length - 2;
    vec_t series = vec_empty(m->field), denominator = vec_empty(m->field);
    fmpz_sub_ui(distance, distance, lead);
    bool ok = work_reserve(m->work, halving_bytes(p, distance, count)) &&
              form_fraction(out, &denominator, p, terms, first, m) &&
              slice_of_inverse(&series, &denominator, distance, lead + count, m) &&
              poly_multiply_window(out, out, &series, lead, count, m);
    vec_clear(&series);
    vec_clear(&denominator);
    return ok;
}

static bool may_halve(const vec_t *p, const fmpz_t distance, size_t count, const work_t *work)
{
    return field_is_finite(p->field) && fmpz_bits(distance) <= MOST_HALVINGS &&
           halving_bytes(p, distance, count) < (double)work_room(work) / 4;
}

bool predict_terms(vec_t *out, const vec_t *p, const vec_t *terms, const fmpz_t from, size_t count,
                   multiplier_t *m)
{
    size_t degree = p->length - 1, first = terms->length - degree;
    if (fmpz_cmp_ui(from, first) < 0)
        first = fmpz_get_ui(from);
    fmpz_t distance;
    fmpz_init(distance);
    fmpz_sub_ui(distance, from, first);
    bool ok = work_reserve(m->work, field_vector_bytes(m->field, (double)count));
    if (degree == 0 || count == 0)
        vec_resize(out, 0);
    else if (fmpz_cmp_ui(distance, 2 * degree) <= 0)
        ok = ok && expand(out, p, terms, first, fmpz_get_ui(distance), count, m);
    else if (may_halve(p, distance, count, m->work))
        ok = ok && leap_by_halving(out, p, terms, first, distance, count, m);
    else
        ok = ok && leap(out, p, terms, first, distance, count, m);
    fmpz_clear(distance);
    if (ok)
        vec_resize(out, count);
    return ok && poly_check_growth(out, m->work) && poly_keep(out, m->work);
}
