#include "analysis/roots.h"

#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include "analysis/graeffe.h"
#include "analysis/probe.h"
#include "base/util.h"
#include "engine/solver.h"
#include "field/scalar.h"
#include "poly/remainders.h"

#define FLINT_DEGREE 24 /* up to which FLINT takes under a millisecond */

typedef struct {
    multiplier_t *m;
    uint64_t random;
    bool splits;
} search_t;

/* The denominator of a/b in lowest terms, which is the minimal polynomial of its expansion. */
static bool denominator(vec_t *out, const vec_t *a, const vec_t *b, multiplier_t *m)
{
    const size_t degree = b->length - 1, mark = m->work->reserved;
    vec_t series = vec_empty(m->field), inverse = vec_empty(m->field);
    poly_reverse(&series, a, degree);
    poly_reverse(&inverse, b, b->length);
    bool ok = poly_invert_series(&inverse, &inverse, 2 * degree, m) &&
              poly_multiply_window(&series, &series, &inverse, 0, 2 * degree, m);
    vec_resize(&series, 2 * degree);
    ok = ok && solve_once(out, &series, m->work);
    vec_clear(&series);
    vec_clear(&inverse);
    work_release_to(m->work, mark);
    return ok;
}

static bool divide_exactly(vec_t *a, const vec_t *b, multiplier_t *m)
{
    vec_t quotient = vec_empty(m->field);
    bool ok = poly_divide(&quotient, a, a, b, m);
    vec_swap(a, &quotient);
    vec_clear(&quotient);
    return ok;
}

static vec_t *linear_factors(const vec_t *roots, size_t from)
{
    vec_t *factors = vecs_new(roots->length - from, roots->field);
    for (size_t i = from; i < roots->length; i++) {
        vec_resize(&factors[i - from], 2);
        scalar_negate(factors[i - from].words, vec_at(roots, i), roots->field);
        factors[i - from].words[1] = 1;
    }
    return factors;
}

/* (x + c)^exponent less x^power, modulo a. */
static bool power_less(vec_t *out, uint64_t c, uint64_t exponent, size_t power, const vec_t *a,
                       multiplier_t *m)
{
    vec_t monomial = vec_empty(m->field);
    fmpz_t e;
    fmpz_init_set_ui(e, exponent);
    poly_monomial(out, 1);
    out->words[0] = c;
    poly_monomial(&monomial, power);
    bool ok = poly_power_mod(out, out, e, a, m);
    poly_subtract(out, &monomial);
    vec_clear(&monomial);
    fmpz_clear(e);
    return ok;
}

static bool find_few(vec_t *roots, const vec_t *a, search_t *s)
{
    if (!work_spend(s->m->work, 2e4 * (double)a->length))
        return false;
    nmod_poly_t f;
    nmod_poly_factor_t found;
    nmod_poly_init(f, a->field->word.p);
    nmod_poly_factor_init(found);
    for (size_t i = 0; i < a->length; i++)
        nmod_poly_set_coeff_ui(f, (slong)i, a->words[i]);
    nmod_poly_roots(found, f, 0);
    s->splits &= (size_t)found->num + 1 == a->length;
    for (slong i = 0; i < found->num; i++)
        vec_push_word(roots, mod_sub(0, found->p[i].coeffs[0], a->field->word.p));
    nmod_poly_factor_clear(found);
    nmod_poly_clear(f);
    return true;
}

/* Cantor and Zassenhaus: (x + c)^((p-1)/2) is 1 at about half the roots. Overwrites a, which
 * splits. */
static bool halve(vec_t *roots, vec_t *a, search_t *s)
{
    const uint64_t p = a->field->word.p;
    vec_t half = vec_empty(a->field);
    bool ok = true;
    while (ok && a->length > FLINT_DEGREE) {
        ok = power_less(&half, random_next(&s->random) % p, p / 2, 0, a, s->m) &&
             denominator(&half, &half, a, s->m) &&
             (half.length == a->length ||
              (divide_exactly(a, &half, s->m) && halve(roots, &half, s)));
    }
    vec_clear(&half);
    return ok && find_few(roots, a, s);
}

static bool peel(vec_t *roots, vec_t *a, search_t *s)
{
    const size_t before = roots->length;
    if (!graeffe_roots(roots, a, &s->random, s->m))
        return false;
    vec_t *factors = linear_factors(roots, before), found = vec_empty(a->field);
    bool ok = poly_product(&found, factors, roots->length - before, s->m) &&
              divide_exactly(a, &found, s->m);
    vecs_free(factors, roots->length - before);
    vec_clear(&found);
    return ok;
}

/* Overwrites a, which is square-free. */
static bool find_distinct(vec_t *roots, vec_t *a, search_t *s)
{
    bool ok = true;
    for (size_t before = SIZE_MAX; ok && a->length > FLINT_DEGREE && a->length < before / 4 * 3 &&
                                   graeffe_applies(a->field, a->length);) {
        before = a->length;
        ok = peel(roots, a, s);
    }
    vec_t test = vec_empty(a->field);
    ok = ok && (a->length <= FLINT_DEGREE || power_less(&test, 0, a->field->word.p, 1, a, s->m));
    s->splits &= test.length == 0;
    vec_clear(&test);
    return ok && (!s->splits || halve(roots, a, s));
}

/* a'/a is the sum of e/(x - r), so e modulo p is a residue. v has the numerator and the derivative
 * of the denominator in lowest terms. `counts` gets the residues, and a is divided by those powers.
 */
static bool divide_out(vec_t *counts, vec_t *a, const vec_t *roots, const vec_t v[2],
                       multiplier_t *m)
{
    const size_t count = roots->length;
    vec_t *factors = linear_factors(roots, 0), *values = vecs_new(2 * count, m->field),
          product = vec_empty(m->field);
    bool ok = poly_remainders(values, v, 2, factors, count, m);
    for (size_t i = 0; ok && i < count; i++) {
        uint64_t times;
        scalar_invert(&times, values[count + i].words, m->field);
        vec_push_word(counts, times = mod_mul(times, *values[i].words, &m->field->word));
        ok = check_holds(times < a->length, "a root's multiplicity", m->work) &&
             (times == 1 || poly_power(&factors[i], &factors[i], times, m));
    }
    ok = ok && poly_product(&product, factors, count, m) && divide_exactly(a, &product, m);
    vecs_free(factors, count);
    vecs_free(values, 2 * count);
    vec_clear(&product);
    return ok;
}

/* Finds the roots whose multiplicity p does not divide, with those multiplicities modulo p. What is
 * left of a is a pth power, and is replaced by its root. */
static bool find_digits(vec_t *roots, vec_t *counts, vec_t *a, search_t *s)
{
    multiplier_t *m = s->m;
    vec_t v[3], *simple = &v[2];
    vecs_init(v, COUNT_OF(v), m->field);
    poly_derivative(&v[0], a);
    bool ok = denominator(simple, &v[0], a, m), square_free = simple->length == a->length;
    poly_derivative(&v[1], simple);
    ok = ok &&
         (square_free || (poly_multiply(&v[0], &v[0], simple, m) && divide_exactly(&v[0], a, m))) &&
         find_distinct(roots, simple, s);
    for (size_t i = 0; square_free && i < roots->length; i++)
        vec_push_word(counts, 1);
    ok = ok && (!s->splits || square_free || divide_out(counts, a, roots, v, m));
    const uint64_t p = m->field->word.p;
    size_t degree = square_free || !ok ? 0 : (a->length - 1) / p;
    for (size_t i = 0; i < degree + 1 && ok; i++)
        a->words[i] = a->words[i * p];
    vec_resize(a, degree + 1);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

typedef struct {
    uint64_t root;
    size_t multiplicity;
} found_t;

static int compare_roots(const void *left, const void *right)
{
    const uint64_t a = ((const found_t *)left)->root, b = ((const found_t *)right)->root;
    return (a < b) - (a > b);
}

static void visit_all(found_t *found, size_t count, root_fn *visit, void *visitor)
{
    qsort(found, count, sizeof *found, compare_roots);
    for (size_t i = 0; i < count; i++) {
        if (i + 1 < count && found[i + 1].root == found[i].root)
            found[i + 1].multiplicity += found[i].multiplicity;
        else
            visit(visitor, found[i].root, found[i].multiplicity);
    }
}

bool roots_find(bool *splits, const vec_t *polynomial, root_fn *visit, void *visitor,
                multiplier_t *m)
{
    const size_t mark = m->work->reserved;
    if (!work_reserve(m->work, 400 * (double)polynomial->length))
        return false;
    search_t s = {m, polynomial->words[0], true};
    found_t *found = mem_resize(NULL, polynomial->length, sizeof *found);
    vec_t v[3], *rest = &v[0], *roots = &v[1], *counts = &v[2];
    vecs_init(v, COUNT_OF(v), m->field);
    poly_set(rest, polynomial);
    size_t count = 0;
    bool ok = true;
    for (size_t weight = 1; ok && s.splits && rest->length > 1; weight *= m->field->word.p) {
        vec_resize(roots, 0);
        vec_resize(counts, 0);
        ok = find_digits(roots, counts, rest, &s);
        for (size_t i = 0; ok && s.splits && i < roots->length; i++)
            found[count++] = (found_t){roots->words[i], weight * counts->words[i]};
    }
    *splits = ok && s.splits;
    visit_all(found, *splits ? count : 0, visit, visitor);
    vecs_clear(v, COUNT_OF(v));
    free(found);
    work_release_to(m->work, mark);
    return ok;
}
