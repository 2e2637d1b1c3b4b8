#include "analysis/forms.h"

#include "field/element.h"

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

static void write_magnitude(buffer_t *out, const fmpq_t value, notation_t notation)
{
    bool whole = fmpz_is_one(fmpq_denref(value)), stacked = !whole && notation == NOTATION_LATEX;
    buffer_add_string(out, stacked ? "\\frac{" : "");
    integer_write(out, fmpq_numref(value));
    if (whole)
        return;
    buffer_add_string(out, stacked ? "}{" : "/");
    integer_write(out, fmpq_denref(value));
    buffer_add_string(out, stacked ? "}" : "");
}

static void write_term(buffer_t *out, const fmpq_t magnitude, size_t power, notation_t notation)
{
    bool latex = notation == NOTATION_LATEX;
    if (power == 0 || !fmpq_is_one(magnitude)) {
        write_magnitude(out, magnitude, notation);
        if (power > 0)
            buffer_add_char(out, latex ? ' ' : '*');
    }
    if (power > 0)
        buffer_add_char(out, 'x');
    if (power > 1) {
        buffer_add_string(out, latex ? "^{" : "^");
        buffer_add_number(out, power);
        buffer_add_string(out, latex ? "}" : "");
    }
}

bool form_write(buffer_t *out, const vec_t *p, notation_t notation, work_t *work)
{
    fmpq_t c;
    fmpq_init(c);
    bool ok = true;
    for (size_t power = p->length; ok && power-- > 0;) {
        if (vec_is_zero(p, power))
            continue;
        vec_get(c, p, power);
        if (power + 1 < p->length)
            buffer_add_string(out, fmpq_sgn(c) < 0 ? " - " : " + ");
        fmpq_abs(c, c);
        write_term(out, c, power, notation);
        ok = p->field->limbs == 1 || work_spend(work, 2 * (double)fmpq_height_bits(c));
    }
    fmpq_clear(c);
    return ok;
}
