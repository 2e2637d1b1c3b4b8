/* Each check passes a right answer, and refuses it once it is corrupted. */
#include "analysis/check.h"
#include "analysis/closed_form.h"
#include "analysis/forecast.h"
#include "analysis/forms.h"
#include "analysis/period.h"
#include "analysis/predict.h"
#include "guess/inquiry/equation.h"
#include "support.h"

static const char *const names[] = {"Q",       "GF(2)",   "GF(7)",       "GF(998244353)",
                                    "GF(2^8)", "GF(3^5)", "GF(2^127-1)", "GF(29*2^57+1)"};

typedef struct {
    bench_t b;
    multiplier_t m;
    vec_t terms, p, scratch[2];
    factors_t factors;
} solved_t;

/* The terms of (x - 1)^2 (x^3 - x - 1), which has a repeated factor and a longer one. */
static void solve_sample(solved_t *s, int i)
{
    static const int signature[] = {2, 0, -1, -1, 1};
    int values[24] = {0, 0, 0, 0, 1};
    *s = (solved_t){0};
    bench_open(&s->b, names[i], test_kernels[0], i);
    const field_t *field = &s->b.field;
    s->terms = s->p = s->scratch[0] = s->scratch[1] = vec_empty(field);
    for (size_t n = 0; n < COUNT_OF(values); n++) {
        for (size_t j = 0; n >= COUNT_OF(signature) && j < COUNT_OF(signature); j++)
            values[n] += signature[j] * values[n - 1 - j];
        const bool small = field_is_finite(field) && fmpz_cmp_ui(field->characteristic, 1000) < 0;
        vec_push_word(&s->terms, (uint64_t)values[n] %
                                     (small ? fmpz_get_ui(field->characteristic) : UINT64_MAX));
    }
    multiplier_init(&s->m, field, &s->b.work);
    ck_assert(solve_once(&s->p, &s->terms, &s->b.work) && s->p.length == 6);
    ck_assert(factors_find(&s->factors, &s->p, &s->m));
}

static void clear_sample(solved_t *s)
{
    factors_clear(&s->factors);
    vecs_clear(s->scratch, 2);
    vec_clear(&s->terms);
    vec_clear(&s->p);
    multiplier_clear(&s->m);
    bench_close(&s->b);
}

/* Adds 1 to an element, or takes it away again. */
static void nudge(vec_t *v, size_t i, bool back)
{
    vec_t unit = vec_empty(v->field);
    const size_t length = size_max(v->length, i + 1);
    poly_monomial(&unit, i);
    (back ? poly_subtract : poly_add)(v, &unit);
    vec_resize(v, length);
    vec_clear(&unit);
}

#define GUARDS(check, v, from, to)                                                                 \
    for (size_t at = (from); at < (to); at++) {                                                    \
        ck_assert(check);                                                                          \
        nudge(v, at, false);                                                                       \
        ck_assert(!(check) && s.b.work.problem.code == INTERNAL_ERROR);                            \
        nudge(v, at, true);                                                                        \
    }

START_TEST(forms_are_checked)
{
    solved_t s;
    solve_sample(&s, _i);
    work_t *work = &s.b.work;
    vec_t *v = s.scratch;
    form_signature(v, &s.p);
    GUARDS(check_reversal(v, true, &s.p, work), v, 0, 5)
    form_connection(v, &s.p);
    GUARDS(check_reversal(v, false, &s.p, work), v, 0, 6)
    ck_assert(form_fraction(&v[0], &v[1], &s.p, &s.terms, 0, &s.m));
    GUARDS(check_fraction(&v[0], &v[1], &s.terms, work), v, 0, 5)
    GUARDS(check_recurrence(&s.p, &s.terms, work), &s.terms, 23, 24)
    rise_t rise = {5, 5};
    ck_assert(check_profile(&(profile_t){&rise, 1}, &s.p, 24, work));
    rise.length++;
    ck_assert(!check_profile(&(profile_t){&rise, 1}, &s.p, 24, work));
    clear_sample(&s);
}

START_TEST(factors_and_closed_forms_are_checked)
{
    solved_t s;
    solve_sample(&s, _i);
    for (factor_t *f = s.factors.all; f < s.factors.all + s.factors.count; f++) {
        GUARDS(check_factors(&s.factors, &s.p, &s.m), &f->polynomial, 0, f->polynomial.length - 1)
        f->multiplicity++;
        ck_assert(!check_factors(&s.factors, &s.p, &s.m));
        f->multiplicity--;
    }
    closed_form_t form = {0};
    ck_assert(closed_form_find(&form, &s.p, &s.factors, &s.terms, 0, &s.m));
    for (closed_part_t *part = form.parts; part < form.parts + form.count; part++) {
        for (size_t k = 0; k < part->multiplicity; k++)
            GUARDS(check_closed_form(form.parts, form.count, &s.terms, &s.b.work),
                   &part->weights[k], 0, part->factor->length - 1)
    }
    closed_form_clear(&form);
    clear_sample(&s);
}

START_TEST(periods_are_checked)
{
    solved_t s;
    solve_sample(&s, _i);
    fmpz_t period;
    fmpz_init(period);
    bool primitive;
    ck_assert(period_find(period, &primitive, &s.factors, &s.m) && !fmpz_is_zero(period));
    ck_assert(check_period(period, &s.p, &s.terms, &s.m));
    fmpz_mul_ui(period, period, 2);
    ck_assert(!check_period(period, &s.p, &s.terms, &s.m));
    fmpz_add_ui(period, period, 1);
    ck_assert(!check_period(period, &s.p, &s.terms, &s.m));
    fmpz_clear(period);
    clear_sample(&s);
}

/* With a guard of 1, the guarded terms are the true ones plus 1. */
static bool passes_far_check(const vec_t *window, solved_t *s, const fmpz_t from)
{
    if (!field_is_finite(window->field))
        return forecast_check_rational(window, &s->p, &s->terms, from, &s->b.work);
    poly_set(&s->scratch[1], window);
    for (size_t i = 0; i < window->length; i++)
        nudge(&s->scratch[1], i, false);
    return forecast_unguard(&s->scratch[1], &s->p, 1, from, &s->b.work);
}

START_TEST(far_terms_are_checked)
{
    solved_t s;
    solve_sample(&s, _i);
    const fmpz_t from = {1000};
    ck_assert(predict_terms(s.scratch, &s.p, &s.terms, from, 6, &s.m));
    GUARDS(passes_far_check(s.scratch, &s, from), s.scratch, 5, 6)
    clear_sample(&s);
}

/* F = 1/(1 - x), as a recurrence, as a root and by its derivative. */
START_TEST(continued_equations_are_checked)
{
    static const int rows[][4] = {{-1, 0, 1, 0}, {-1, 0, 1, -1}, {-1, 0, 1, -1}};
    solved_t s;
    solve_sample(&s, _i < 3 ? 0 : 3);
    equation_t e = {GUESS_HOLONOMIC + _i % 3, 0, 1, 1, vecs_new(2, &s.b.field)};
    for (size_t j = 0; j < 4; j++) {
        if (rows[_i % 3][j])
            nudge(&e.rows[j / 2], j % 2, rows[_i % 3][j] < 0);
    }
    while (s.scratch->length < 12)
        vec_push_word(s.scratch, 1);
    GUARDS(equation_check(&e, s.scratch, 8, &s.b.work), s.scratch, 8, 12)
    equation_clear(&e);
    clear_sample(&s);
}

TCase *check_tests(void)
{
    TCase *tests = tcase_create("checks");
    tcase_add_loop_test(tests, forms_are_checked, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, factors_and_closed_forms_are_checked, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, periods_are_checked, 1, 6);
    tcase_add_loop_test(tests, far_terms_are_checked, 0, COUNT_OF(names));
    tcase_add_loop_test(tests, continued_equations_are_checked, 0, 6);
    return tests;
}
