#include "analysis/closed_form.h"

#include "analysis/forecast.h"
#include "analysis/forms.h"
#include "base/util.h"
#include "field/scalar.h"
#include "poly/remainders.h"
#include "poly/residue.h"

/* What is reduced modulo a power of each factor. */
enum { NUMERATOR, DERIVATIVE, WHOLE, REDUCED_COUNT };

void closed_form_clear(closed_form_t *form)
{
    for (size_t i = 0; i < form->count; i++)
        vecs_free(form->parts[i].weights, form->parts[i].multiplicity);
    free(form->parts);
    *form = (closed_form_t){0};
}

static bool weigh_simple(closed_part_t *part, vec_t *numerator, vec_t *derivative, multiplier_t *m)
{
    if (part->factor->length == 2 && m->field->kind == FIELD_WORD && numerator->length > 0) {
        scalar_invert(derivative->words, derivative->words, m->field);
        scalar_multiply(numerator->words, numerator->words, derivative->words, m->field);
        vec_swap(part->weights, numerator);
        return work_spend(m->work, 100);
    }
    return residue_invert(derivative, derivative, part->factor, m) &&
           residue_multiply(part->weights, numerator, derivative, part->factor, m);
}

/* With the root in the field, the g are a quotient of two translated polynomials. */
static bool weigh_at_root(closed_part_t *part, vec_t *numerator, vec_t *whole, multiplier_t *m)
{
    const size_t e = part->multiplicity;
    vec_t v[4], *root = &v[0], *inverse = &v[1], *power = &v[2], *rest = &v[3];
    vecs_init(v, COUNT_OF(v), m->field);
    vec_assign(root, part->factor, 0, 1);
    poly_negate(root);
    poly_monomial(power, 0);
    bool ok =
        poly_translate(numerator, numerator, root, m) && poly_translate(whole, whole, root, m);
    vec_assign(rest, whole, e, e);
    ok = ok && poly_invert_series(rest, rest, e, m) &&
         poly_multiply_window(rest, rest, numerator, 0, e, m) &&
         poly_invert_series(inverse, root, 1, m);
    for (size_t k = 0; ok && k < e; k++) {
        poly_add_multiple(&part->weights[k], power, 0, rest, e - 1 - k);
        ok = poly_multiply(power, power, inverse, m);
    }
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

/* The first `count` coefficients of a(r + t), by Horner's rule, each a polynomial in r modulo f. */
static bool expand_at_root(vec_t *series, size_t count, const vec_t *a, const vec_t *f,
                           multiplier_t *m)
{
    vec_t constant = vec_empty(m->field);
    bool ok = true;
    for (size_t i = a->length; ok && i-- > 0;) {
        vec_assign(&constant, a, i, 1);
        for (size_t j = size_min(count, a->length - i); ok && j-- > 0;) {
            poly_shift(&series[j], &series[j], 1);
            poly_add(&series[j], j ? &series[j - 1] : &constant);
            ok = residue_reduce(&series[j], f, m) && work_spend(m->work, 200);
        }
    }
    vec_clear(&constant);
    return ok;
}

/* g = top / bottom as series, in place of `top`. */
static bool divide_series(vec_t *top, vec_t *bottom, size_t count, const vec_t *f, multiplier_t *m)
{
    vec_t term = vec_empty(m->field);
    bool ok = residue_invert(&bottom[0], &bottom[0], f, m);
    for (size_t j = 0; ok && j < count; j++) {
        for (size_t i = 0; ok && i < j; i++)
            ok = poly_multiply(&term, &top[i], &bottom[j - i], m) &&
                 poly_subtract_slowly(&top[j], &term, m->work);
        ok = ok && residue_multiply(&top[j], &top[j], &bottom[0], f, m) &&
             poly_keep(&top[j], m->work);
    }
    vec_clear(&term);
    return ok;
}

static bool weigh_repeated(closed_part_t *part, const vec_t *numerator, const vec_t *whole,
                           multiplier_t *m)
{
    const size_t e = part->multiplicity;
    const vec_t *f = part->factor;
    vec_t *top = vecs_new(3 * e + 2, m->field), *bottom = top + e, *inverse = top + 3 * e,
          *power = inverse + 1;
    poly_monomial(inverse, 1);
    poly_monomial(power, 0);
    bool ok = expand_at_root(top, e, numerator, f, m) &&
              expand_at_root(bottom, 2 * e, whole, f, m) &&
              divide_series(top, bottom + e, e, f, m) && residue_invert(inverse, inverse, f, m);
    for (size_t k = 0; ok && k < e; k++)
        ok = residue_multiply(&part->weights[k], &top[e - 1 - k], power, f, m) &&
             residue_multiply(power, power, inverse, f, m);
    vecs_free(top, 3 * e + 2);
    return ok;
}

static bool weigh(closed_part_t *part, vec_t *numerator, vec_t *derivative, vec_t *whole,
                  multiplier_t *m)
{
    bool ok = part->multiplicity == 1     ? weigh_simple(part, numerator, derivative, m)
              : part->factor->length == 2 ? weigh_at_root(part, numerator, whole, m)
                                          : weigh_repeated(part, numerator, whole, m);
    for (size_t k = 0; ok && k < part->multiplicity; k++)
        ok = poly_keep(&part->weights[k], m->work);
    return ok;
}

/* A simple factor needs remainders modulo itself, and one of multiplicity e modulo its power 2e. */
static bool list_parts(closed_form_t *form, vec_t *moduli, bool *repeated, const factors_t *factors,
                       multiplier_t *m)
{
    form->parts = mem_zeroed(factors->count, sizeof *form->parts);
    for (size_t i = 0; i < factors->count; i++) {
        const factor_t *f = &factors->all[i];
        if (vec_is_zero(&f->polynomial, 0))
            continue;
        vec_t *modulus = &moduli[form->count];
        form->parts[form->count++] =
            (closed_part_t){&f->polynomial, f->multiplicity, vecs_new(f->multiplicity, m->field)};
        *repeated |= f->multiplicity > 1;
        poly_set(modulus, &f->polynomial);
        if (f->multiplicity > 1 && !poly_power(modulus, modulus, 2 * f->multiplicity, m))
            return false;
    }
    return true;
}

static bool find_parts(closed_form_t *form, const vec_t *p, const factors_t *factors,
                       const vec_t *terms, multiplier_t *m)
{
    const size_t most = factors->count, all = REDUCED_COUNT + (REDUCED_COUNT + 1) * most;
    if (!work_reserve(m->work, 400 * (double)p->length + 12 * (double)vec_bytes(p)))
        return false;
    vec_t *v = vecs_new(all, m->field), *moduli = v + REDUCED_COUNT, *reduced = moduli + most;
    bool repeated = false;
    bool ok = list_parts(form, moduli, &repeated, factors, m) &&
              form_fraction(&v[NUMERATOR], &v[WHOLE], p, terms, 0, m);
    poly_reverse(&v[NUMERATOR], &v[NUMERATOR], p->length - 1);
    vec_trim(&v[NUMERATOR]);
    poly_derivative(&v[DERIVATIVE], p);
    poly_set(&v[WHOLE], p);
    const size_t count = form->count;
    ok = ok && poly_remainders(reduced, v, repeated ? REDUCED_COUNT : WHOLE, moduli, count, m);
    for (size_t i = 0; ok && i < count; i++)
        ok = weigh(&form->parts[i], &reduced[i], &reduced[DERIVATIVE * count + i],
                   &reduced[WHOLE * count + i], m);
    vecs_free(v, all);
    return ok;
}

/* The roots other than 0 make a sequence that goes both ways, and its terms from n = 0 are used. */
bool closed_form_find(closed_form_t *form, const vec_t *p, const factors_t *factors,
                      const vec_t *terms, int64_t first_index, multiplier_t *m)
{
    const size_t preperiod = form_preperiod(p), degree = p->length - 1 - preperiod;
    vec_t v[3], *rest = v, *tail = &v[1], *from_zero = &v[2];
    vecs_init(v, COUNT_OF(v), p->field);
    bool ok = poly_keep(p, m->work);
    vec_assign(rest, p, preperiod, degree + 1);
    vec_assign(tail, terms, preperiod, degree);
    ok = ok &&
         forecast(from_zero, rest, tail, (fmpz_t){-first_index - (slong)preperiod}, degree, m) &&
         find_parts(form, rest, factors, from_zero, m) &&
         check_closed_form(form->parts, form->count, from_zero, m->work);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}
