#include "analysis/forms.h"

size_t form_preperiod(const vec_t *p)
{
    return vec_leading_zeros(p);
}

void form_connection(vec_t *out, const vec_t *p)
{
    poly_reverse(out, p, p->length);
}

void form_signature(vec_t *out, const vec_t *p)
{
    poly_reverse(out, p, p->length - 1);
    poly_negate(out);
}

bool form_fraction(vec_t *numerator, vec_t *denominator, const vec_t *p, const vec_t *terms,
                   size_t first, multiplier_t *m)
{
    size_t degree = p->length - 1;
    if (!work_reserve(m->work, (double)(vec_bytes(p) + vec_range_bytes(terms, first, degree))))
        return false;
    form_connection(denominator, p);
    vec_trim(denominator);
    vec_assign(numerator, terms, first, degree);
    return poly_multiply_window(numerator, numerator, denominator, 0, degree, m) &&
           poly_keep(numerator, m->work);
}

bool form_write(buffer_t *out, const vec_t *p, notation_t notation, work_t *work)
{
    return sum_polynomial(&(sum_t){out, notation, 0}, p, "x", work);
}
