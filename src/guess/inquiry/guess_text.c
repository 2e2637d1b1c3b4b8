#include "guess/inquiry/guess_text.h"

#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>

#include "base/util.h"
#include "field/element.h"

/* Longer coefficients are no easier to read in factors, and FLINT cannot be interrupted. */
#define MOST_FACTORED_DEGREE 24
#define MOST_FACTORED_BITS 256

bool write_integer_polynomial(const sum_t *sum, const fmpz_poly_t p, size_t power,
                              const char *variable, work_t *work)
{
    vec_t v = vec_empty(&field_of_rationals);
    vec_resize(&v, (size_t)p->length);
    for (size_t j = 0; j < v.length; j++)
        fmpz_set(fmpq_numref(vec_rational(&v, j)), &p->coeffs[j]);
    const bool bare = vec_leading_zeros(&v) + 1 == v.length && (power == 1 || v.length == 2);
    sum_put(sum, bare ? "" : "(", bare ? "" : "\\left(");
    bool ok = sum_polynomial(&(sum_t){sum->out, sum->notation, 0}, &v, variable, work);
    sum_put(sum, bare ? "" : ")", bare ? "" : "\\right)");
    sum_power(sum, "", power);
    vec_clear(&v);
    return ok;
}

static void split_up(fmpz_poly_factor_t factors, const vec_t *row)
{
    fmpz_poly_t p;
    fmpz_poly_init(p);
    for (size_t j = 0; j < row->length; j++)
        fmpz_poly_set_coeff_fmpz(p, (slong)j, fmpq_numref(vec_rational(row, j)));
    if (row->length == 2 || (row->length <= MOST_FACTORED_DEGREE + 1 &&
                             labs(fmpz_poly_max_bits(p)) <= MOST_FACTORED_BITS)) {
        fmpz_poly_factor(factors, p);
    } else {
        fmpz_poly_content(&factors->c, p);
        fmpz_mul_si(&factors->c, &factors->c, fmpz_sgn(fmpz_poly_lead(p)));
        fmpz_poly_scalar_divexact_fmpz(p, p, &factors->c);
        fmpz_poly_factor_insert(factors, p, 1);
    }
    fmpz_poly_clear(p);
}

bool factor_precedes(const fmpz_poly_t a, const fmpz_poly_t b)
{
    slong j = a->length - 1;
    while (a->length == b->length && j > 0 && fmpz_equal(&a->coeffs[j], &b->coeffs[j]))
        j--;
    return a->length == b->length ? fmpz_cmp(&a->coeffs[j], &b->coeffs[j]) < 0
                                  : a->length < b->length;
}

bool sum_factored(sum_t *sum, const vec_t *row, const char *variable, work_t *work)
{
    if (!work_spend(work, 2e4 * (double)row->length))
        return false;
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    split_up(factors, row);
    sum_coefficient(sum, &(fmpq){factors->c, 1}, true);
    bool ok = true;
    for (slong done = 0; ok && done < factors->num; done++) {
        slong first = -1;
        for (slong i = 0; i < factors->num; i++)
            first = factors->exp[i] > 0 &&
                            (first < 0 || factor_precedes(&factors->p[i], &factors->p[first]))
                        ? i
                        : first;
        ok = write_integer_polynomial(sum, &factors->p[first], (size_t)factors->exp[first],
                                      variable, work);
        sum_put(sum, "*", " ");
        factors->exp[first] = 0;
    }
    fmpz_poly_factor_clear(factors);
    return ok;
}

static void write_unknown(const sum_t *sum, guess_kind_t kind, size_t i)
{
    if (kind == GUESS_ALGEBRAIC) {
        sum_power(sum, "F", i);
    } else if (kind != GUESS_DIFFERENTIAL) {
        buffer_printf(sum->out, i > 0 ? "a(n + %zu)" : "a(n)", i);
    } else if (is_latex(sum)) {
        buffer_printf(sum->out, i > 3 ? "F^{(%d)}(x)" : "F%.*s(x)", (int)i, "'''");
    } else {
        buffer_add_string(sum->out, i > 0 ? "diff(F(x)" : "F(x)");
        for (size_t left = i; left > 0; left--)
            buffer_add_string(sum->out, left > 1 ? ", x" : ", x)");
    }
}

/* Adds row times unknown i, or minus that. An empty row adds nothing. */
static bool add_term(sum_t *sum, guess_kind_t kind, vec_t *row, size_t i, bool negated,
                     work_t *work)
{
    const char *variable = kind == GUESS_HOLONOMIC ? "n" : "x";
    vec_trim(row);
    if (negated)
        poly_negate(row);
    if (row->length == 0 || !elements_announce(row, 0, row->length, work) ||
        !work_reserve(work, 64 * (double)row->length))
        return row->length == 0;
    if (kind == GUESS_ALGEBRAIC && i == 0)
        return sum_polynomial(sum, row, variable, work);
    const bool factored = !field_is_finite(row->field) && row->length > 1;
    bool ok =
        factored ? sum_factored(sum, row, variable, work) : sum_factor(sum, row, variable, work);
    write_unknown(sum, kind, i);
    return ok;
}

/* The terms of unknowns from .. to-1, the last first. */
static bool add_terms(sum_t *sum, const guess_t *guess, size_t from, size_t to, bool negated,
                      work_t *work)
{
    const bool affine = guess->affine.length > 0;
    vec_t row = vec_empty(guess->polynomial.field);
    bool ok = true;
    for (size_t i = to; ok && i-- > from;) {
        if (is_equation(guess->kind))
            poly_set(&row, &guess->equation.rows[i]);
        else if (affine && i == 0)
            vec_assign(&row, &guess->affine, 0, 1);
        else
            vec_assign(&row, &guess->polynomial, affine ? guess->polynomial.length - 1 : i, 1);
        ok = add_term(sum, guess->kind, &row, i, negated != (affine && i == 0), work);
    }
    if (ok && affine && from == 0) {
        vec_assign(&row, &guess->affine, 1, 1);
        ok = add_term(sum, GUESS_ALGEBRAIC, &row, 0, !negated, work);
    }
    vec_clear(&row);
    return ok;
}

static size_t order_of(const guess_t *guess)
{
    if (is_equation(guess->kind))
        return guess->equation.order;
    return guess->affine.length > 0 ? 1 : guess->polynomial.length - 1;
}

static bool write_expression(buffer_t *out, const guess_t *guess, work_t *work)
{
    const field_t *field = guess->polynomial.field;
    expression_open(out, field);
    bool ok = add_terms(&(sum_t){out, NOTATION_EXPRESSION, 0}, guess, 0, order_of(guess) + 1, false,
                        work);
    expression_close(out, field);
    return ok;
}

static bool write_equation(buffer_t *out, const guess_t *guess, notation_t notation, work_t *work)
{
    const size_t order = order_of(guess);
    const size_t split =
        guess->kind == GUESS_ALGEBRAIC || guess->kind == GUESS_DIFFERENTIAL ? 0 : order;
    sum_t left = {out, notation, 0}, right = left;
    bool ok = add_terms(&left, guess, split, order + 1, false, work);
    buffer_add_string(out, " = ");
    ok = ok && add_terms(&right, guess, 0, split, true, work);
    sum_end(&right);
    if (guess->kind == GUESS_MODULAR) {
        sum_put(&right, " (mod ", " \\pmod{");
        integer_write(out, guess->polynomial.field->order);
        sum_put(&right, ")", "}");
    }
    return ok;
}

bool guess_write(buffer_t *out, const guess_t *guess, notation_t notation, work_t *work)
{
    const buffer_t *own = &guess->texts[notation];
    buffer_add(out, own->data, own->size);
    return own->size > 0 ||
           (notation == NOTATION_EXPRESSION ? write_expression(out, guess, work)
                                            : write_equation(out, guess, notation, work));
}
