/* The ratio a(n + 1)/a(n) is factored. Factorials, chosen by the fractional parts of its roots,
 * take out all but factors that differ by whole shifts, and those make the rational function. Each
 * way to shift and to join the factorials is written out, and the shortest text wins. */
#include "guess/numbers/hypergeometric.h"

#include <flint/ulong_extras.h>

#include "base/util.h"
#include "guess/numbers/product_form.h"

#define MOST_DEGREE 24
#define MOST_BITS 256
#define MOST_PARTS 12 /* the denominator of a root */
#define MOST_SHIFT 24
#define MOST_INDEX 1000
#define CHECKED_TERMS 12

typedef struct {
    product_form_t ratio; /* with only a constant and factors */
    const vec_t *terms;
    int64_t first_index;
    size_t anchor; /* a term that is not 0, after every root of the ratio */
} task_t;

static bool factor_row(product_form_t *ratio, const vec_t *row, slong sign)
{
    fmpz_poly_t p;
    fmpz_poly_factor_t found;
    fmpz_poly_init(p);
    fmpz_poly_factor_init(found);
    for (size_t j = 0; j < row->length; j++)
        fmpz_poly_set_coeff_fmpz(p, (slong)j, fmpq_numref(vec_rational(row, j)));
    const bool small = row->length - 1 <= MOST_DEGREE && labs(fmpz_poly_max_bits(p)) <= MOST_BITS;
    if (small) {
        fmpz_poly_factor(found, p);
        (sign > 0 ? fmpq_mul_fmpz : fmpq_div_fmpz)(ratio->constant, ratio->constant,
                                                   fmpz_poly_lead(p));
    }
    for (slong i = 0; i < found->num; i++)
        factors_multiply(ratio->factors, &found->p[i], sign * found->exp[i]);
    fmpz_poly_factor_clear(found);
    fmpz_poly_clear(p);
    return small;
}

/* The net exponent of the factors parts n + j, for all j of that remainder. */
static slong class_exponent(const fmpz_poly_factor_t factors, ulong parts, ulong remainder)
{
    slong exponent = 0;
    for (slong i = 0; i < factors->num; i++) {
        const fmpz_poly_struct *p = &factors->p[i];
        if (p->length == 2 && fmpz_equal_ui(&p->coeffs[1], parts) &&
            fmpz_fdiv_ui(p->coeffs, parts) == remainder)
            exponent += factors->exp[i];
    }
    return exponent;
}

/* Multiplies the form by (slope n + offset)!^power, and takes its share out of the ratio. */
static bool take_factorial(product_form_t *f, fmpz_poly_factor_t rest, affine_t top, slong power)
{
    fmpq_t growth = {{top.slope, 1}};
    for (int64_t j = 1; j <= top.slope; j++)
        factors_multiply_line(rest, (affine_t){top.slope, top.offset + j}, -power);
    fmpq_pow_si(growth, growth, top.slope * power);
    fmpq_div(f->ratio, f->ratio, growth);
    fmpq_clear(growth);
    return power == 0 || product_form_add(f, (atom_t){.top = top, .parts = 1, .power = power});
}

/* A factorial of parts n covers every remainder alike. What is left of a remainder r is a product
 * of the n + r/parts, which is n! binomial(n + r/parts - 1, n). */
static bool take_classes(product_form_t *f, fmpz_poly_factor_t rest, int64_t parts, int64_t shift)
{
    slong common = class_exponent(rest, (ulong)parts, 1 % (ulong)parts);
    for (int64_t r = 2; r < parts; r++) {
        const slong other = n_gcd((ulong)r, (ulong)parts) == 1
                                ? class_exponent(rest, (ulong)parts, (ulong)r)
                                : common;
        common = other * common <= 0 ? 0 : labs(other) < labs(common) ? other : common;
    }
    bool fits = take_factorial(f, rest, (affine_t){parts, parts * shift}, common);
    for (int64_t r = 1; fits && r < parts; r++) {
        const slong power =
            n_gcd((ulong)r, (ulong)parts) == 1 ? class_exponent(rest, (ulong)parts, (ulong)r) : 0;
        factors_multiply_line(rest, (affine_t){parts, parts * shift + r}, -power);
        factors_multiply_line(rest, (affine_t){1, shift + 1}, power);
        fits = power == 0 ||
               product_form_add(
                   f, (atom_t){true, {1, parts * (shift - 1) + r}, {1, shift}, parts, power});
    }
    return fits;
}

/* p(n + 1)/p(n) is the ratio of p. So a factor moves up a step if the form is divided by it. */
static bool move_up(product_form_t *f, fmpz_poly_factor_t rest, slong i)
{
    fmpz_poly_t p;
    fmpz_poly_init(p);
    fmpz_poly_set(p, &rest->p[i]);
    slong steps = 0;
    for (bool met = false; !met && steps < MOST_SHIFT; steps += !met) {
        fmpz_poly_taylor_shift(p, p, &(fmpz){1});
        for (slong j = 0; j < rest->num; j++)
            met |= rest->exp[j] != 0 && fmpz_poly_equal(&rest->p[j], p);
    }
    const slong power = rest->exp[i];
    fmpz_poly_set(p, &rest->p[i]);
    for (slong step = 0; steps < MOST_SHIFT && step <= steps; step++) {
        factors_multiply(f->factors, p, -power);
        factors_multiply(rest, p, -power);
        fmpz_poly_taylor_shift(p, p, &(fmpz){1});
        factors_multiply(rest, p, power);
    }
    fmpz_poly_clear(p);
    return steps < MOST_SHIFT;
}

static bool take_rational_function(product_form_t *f, fmpz_poly_factor_t rest)
{
    for (slong i = 0; i < rest->num; i++) {
        if (rest->exp[i] != 0 && move_up(f, rest, i))
            i = -1;
    }
    bool cancelled = true;
    for (slong i = 0; i < rest->num; i++)
        cancelled &= rest->exp[i] == 0;
    return cancelled;
}

/* (n + 1) n! is (n + 1)!, and n!/n is (n - 1)!. Only the constant changes besides. */
static void widen_factorials(product_form_t *f)
{
    for (size_t i = 0; i < f->atom_count; i++) {
        atom_t *a = &f->atoms[i], moved = *a;
        const slong sign = a->power > 0 ? 1 : -1;
        const affine_t above = {a->top.slope, a->top.offset + 1};
        const bool rises = sign * factors_exponent(f->factors, above) > 0;
        if (a->is_binomial || a->power == 0 ||
            !(rises || sign * factors_exponent(f->factors, a->top) < 0))
            continue;
        moved.top.offset += rises ? 1 : -1;
        moved.power = sign;
        if (!product_form_add(f, moved))
            return;
        factors_multiply_line(f->factors, rises ? above : a->top, rises ? -sign : sign);
        a->power -= sign;
        i = SIZE_MAX;
    }
}

static bool join(product_form_t *f, atom_t *whole, atom_t *x, atom_t *y)
{
    const slong sign = whole->power > 0 ? 1 : -1;
    if (whole->is_binomial || x->is_binomial || y->is_binomial || whole->power == 0 ||
        sign * x->power > -1 - (x == y) || sign * y->power >= 0 || x->top.slope > y->top.slope ||
        whole->top.slope != x->top.slope + y->top.slope ||
        whole->top.offset != x->top.offset + y->top.offset ||
        !product_form_add(f, (atom_t){true, whole->top, x->top, 1, sign}))
        return false;
    whole->power -= sign;
    x->power += sign;
    y->power += sign;
    return true;
}

/* (3n)!/n!^3 needs a (2n)! above and below, and is left as it is. */
static void join_binomials(product_form_t *f)
{
    const size_t count = f->atom_count;
    for (size_t i = 0; i < count * count * count; i++) {
        while (join(f, &f->atoms[i / count / count], &f->atoms[i / count % count],
                    &f->atoms[i % count]))
            continue;
    }
}

static bool has_later_pole(const product_form_t *f, int64_t n)
{
    bool found = false;
    for (slong i = 0; i < f->factors->num; i++) {
        const fmpz_poly_struct *p = &f->factors->p[i];
        found |= f->factors->exp[i] < 0 && p->length == 2 && fmpz_is_one(&p->coeffs[1]) &&
                 fmpz_cmp_si(p->coeffs, -n) <= 0;
    }
    return found;
}

static bool gives_term(const product_form_t *f, const task_t *p, size_t index)
{
    fmpq_t value;
    fmpq_init(value);
    const bool same = product_form_evaluate(value, f, p->first_index + (int64_t)index) &&
                      fmpq_equal(value, vec_rational(p->terms, index));
    fmpq_clear(value);
    return same;
}

/* Sets the constant. Returns the first index from which it gives the terms, or SIZE_MAX. */
static size_t anchor(product_form_t *f, const task_t *p)
{
    fmpq_t value;
    fmpq_init(value);
    const int64_t n = p->first_index + (int64_t)p->anchor;
    bool holds =
        !has_later_pole(f, n) && product_form_evaluate(value, f, n) && !fmpq_is_zero(value);
    if (holds)
        fmpq_div(f->constant, vec_rational(p->terms, p->anchor), value);
    fmpq_clear(value);
    for (size_t i = p->anchor; holds && i < size_min(p->anchor + CHECKED_TERMS, p->terms->length);
         i++)
        holds = gives_term(f, p, i);
    size_t from = p->anchor;
    while (holds && from > 0 && gives_term(f, p, from - 1))
        from--;
    return holds ? from : SIZE_MAX;
}

/* `style` says in which order the factorials are widened and joined. */
static size_t build(product_form_t *f, const task_t *p, int64_t shift, size_t style)
{
    fmpz_poly_factor_t rest;
    fmpz_poly_factor_init(rest);
    for (slong i = 0; i < p->ratio.factors->num; i++)
        factors_multiply(rest, &p->ratio.factors->p[i], p->ratio.factors->exp[i]);
    fmpq_set(f->ratio, p->ratio.constant);
    bool fits = true;
    for (int64_t parts = MOST_PARTS; fits && parts > 0; parts--)
        fits = take_classes(f, rest, parts, shift);
    fits = fits && take_rational_function(f, rest) &&
           (labs(p->first_index) <= MOST_INDEX || (f->atom_count == 0 && fmpq_is_pm1(f->ratio)));
    fmpz_poly_factor_clear(rest);
    if (style == 1)
        widen_factorials(f);
    join_binomials(f);
    if (style == 2)
        widen_factorials(f);
    return fits ? anchor(f, p) : SIZE_MAX;
}

static bool find_anchor(task_t *p, const vec_t rows[2])
{
    const equation_t sides[] = {{GUESS_HOLONOMIC, p->first_index, 0, 0, (vec_t *)&rows[0]},
                                {GUESS_HOLONOMIC, p->first_index, 0, 0, (vec_t *)&rows[1]}};
    p->anchor = 0;
    while (p->anchor + CHECKED_TERMS <= p->terms->length &&
           equation_open_terms(&sides[0], p->anchor, p->terms->length) +
                   equation_open_terms(&sides[1], p->anchor, p->terms->length) >
               0)
        p->anchor++;
    p->anchor += CHECKED_TERMS / 2; /* so that every factorial is defined there */
    return p->anchor + CHECKED_TERMS / 2 <= p->terms->length && !vec_is_zero(p->terms, p->anchor);
}

/* The word "binomial" is read at a glance. */
static size_t length_to_read(const buffer_t *text, const product_form_t *f)
{
    size_t length = text->size;
    for (const atom_t *a = f->atoms; a < f->atoms + f->atom_count; a++)
        length -= a->is_binomial && a->power != 0 && length > 0 ? strlen("binomial") : 0;
    return length;
}

bool hypergeometric_write(buffer_t texts[2], int64_t *valid_from, const vec_t rows[2],
                          const vec_t *terms, int64_t first_index, work_t *work)
{
    static const int64_t shifts[] = {0, 1, -1, 2, -2, 3};
    task_t p = {.terms = terms, .first_index = first_index};
    product_form_init(&p.ratio);
    fmpq_neg(p.ratio.constant, p.ratio.constant);
    bool ok = work_spend(work, 1e6);
    const bool may = ok && factor_row(&p.ratio, &rows[0], 1) &&
                     factor_row(&p.ratio, &rows[1], -1) && find_anchor(&p, rows);
    buffer_t text = {0};
    for (size_t i = 0, best = SIZE_MAX, shortest = 0; ok && may && i < 3 * COUNT_OF(shifts); i++) {
        product_form_t f;
        product_form_init(&f);
        const size_t from = build(&f, &p, shifts[i / 3], i % 3);
        text.size = 0;
        ok = work_spend(work, 1e6) &&
             (from == SIZE_MAX || product_form_write(&text, &f, NOTATION_TEXT, work));
        if (ok && (from < best || (from == best && length_to_read(&text, &f) < shortest))) {
            best = from;
            shortest = length_to_read(&text, &f);
            buffer_swap(&text, &texts[NOTATION_TEXT]);
            texts[NOTATION_LATEX].size = 0;
            ok = product_form_write(&texts[NOTATION_LATEX], &f, NOTATION_LATEX, work);
            *valid_from = first_index + (int64_t)from;
        }
        product_form_clear(&f);
    }
    buffer_clear(&text);
    product_form_clear(&p.ratio);
    return ok;
}
