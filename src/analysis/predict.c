#include "analysis/predict.h"

#include "analysis/forms.h"
#include "base/util.h"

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
    else
        ok = ok && leap(out, p, terms, first, distance, count, m);
    fmpz_clear(distance);
    if (ok)
        vec_resize(out, count);
    return ok && poly_check_growth(out, m->work) && poly_keep(out, m->work);
}
