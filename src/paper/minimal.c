#include "paper/minimal.h"

#include "base/util.h"
#include "engine/solver.h"
#include "field/element.h"
#include "paper/normal_form.h"

/* A candidate is tested once it has survived terms worth this many bits: one term over Q. */
#define SURVIVAL_BITS 24
#define RATIONAL_WEIGHT_BITS 16

/* A linear form: evaluation at a point, or else a weight for each monomial drawn from a seed.
 * Random points would not do: over GF(2) every point takes x^2 + x to zero. */
typedef struct {
    const vec_t *point;
    uint64_t seed;
} form_t;

typedef struct {
    const algebra_t *algebra;
    fmpq_mpoly_t a;
    work_t *work;
} element_t;

static void random_weight(fmpq_t weight, const ulong *exponents, uint64_t seed,
                          const algebra_t *algebra)
{
    for (size_t i = 0; i < algebra->variables; i++)
        seed = random_next(&seed) ^ exponents[i];
    uint64_t bits = random_next(&seed);
    fmpq_set_ui(weight,
                field_is_finite(algebra->field) ? bits : bits >> (64 - RATIONAL_WEIGHT_BITS), 1);
}

static bool point_weight(fmpq_t weight, const ulong *exponents, const vec_t *point,
                         const element_t *e)
{
    const algebra_t *algebra = e->algebra;
    fmpq_t power;
    fmpq_init(power);
    fmpq_one(weight);
    bool ok = true;
    for (size_t i = 0; ok && i < algebra->variables; i++) {
        vec_get(power, point, algebra->reversed ? algebra->variables - 1 - i : i);
        double bits = (double)(fmpq_height_bits(power) * exponents[i] + fmpq_height_bits(weight));
        if (field_is_finite(algebra->field))
            fmpz_powm_ui(fmpq_numref(power), fmpq_numref(power), exponents[i],
                         algebra->field->order);
        else if (bits <= 4 * (double)e->work->max_digits)
            fmpq_pow_si(power, power, (slong)exponents[i]);
        else
            ok = fail(e->work, LIMIT_EXCEEDED, "powers of point would pass max-term-digits (%zu)",
                      e->work->max_digits);
        fmpq_mul(weight, weight, power);
        ok = ok && work_spend(e->work, 50 + (double)fmpq_height_bits(weight));
    }
    fmpq_clear(power);
    return ok;
}

static bool append_value(vec_t *terms, const fmpq_mpoly_t b, const form_t *form, const element_t *e)
{
    ulong exponents[MPOLY_MAX_VARIABLES];
    fmpq_t value, weight;
    fmpq_init(value);
    fmpq_init(weight);
    bool ok = work_spend(e->work, 2 * mpoly_bytes(b, e->algebra->ctx));
    for (slong i = 0; ok && i < b->zpoly->length; i++) {
        fmpq_mpoly_get_term_exp_ui(exponents, b, i, e->algebra->ctx);
        if (form->point)
            ok = point_weight(weight, exponents, form->point, e);
        else
            random_weight(weight, exponents, form->seed, e->algebra);
        fmpq_mul_fmpz(weight, weight, b->zpoly->coeffs + i);
        fmpq_add(value, value, weight);
    }
    fmpq_mul(value, value, b->content);
    ok = ok && element_push(terms, value, e->work) &&
         work_reserve(e->work, 4 * (double)vec_range_bytes(terms, terms->length - 1, 1));
    fmpq_clear(value);
    fmpq_clear(weight);
    return ok;
}

/* b := normal form of ab + c */
static bool multiply_add(fmpq_mpoly_t b, const fmpq_t c, const element_t *e)
{
    if (!mpoly_multiply(b, b, e->a, e->algebra->ctx, e->work))
        return false;
    fmpq_mpoly_add_fmpq(b, b, c, e->algebra->ctx);
    return normal_form(b, e->algebra, e->work);
}

/* Feeds the engine one power of a at a time, until its candidate has survived. */
static bool find_candidate(vec_t *candidate, size_t *terms_used, const form_t *form,
                           const element_t *e)
{
    const field_t *field = e->algebra->field;
    const fmpq zero = {0, 1}, one = {1, 1};
    const size_t survival = field_elements_for_bits(field, SURVIVAL_BITS);
    vec_t terms = vec_empty(field);
    solver_t solver;
    fmpq_mpoly_t power;
    solver_init(&solver, field, SCALAR_DIMENSIONS);
    fmpq_mpoly_init(power, e->algebra->ctx);
    bool ok = true;
    while (ok && terms.length < 2 * solver_measure(&solver).degree + survival)
        ok = multiply_add(power, terms.length ? &zero : &one, e) &&
             append_value(&terms, power, form, e) && solver_advance(&solver, &terms, e->work);
    ok = ok && solver_polynomial(candidate, &solver, &terms, e->work);
    *terms_used += terms.length;
    fmpq_mpoly_clear(power, e->algebra->ctx);
    solver_clear(&solver);
    vec_clear(&terms);
    return ok;
}

/* By Horner's rule, so that no more than one element is ever held. */
static bool test_candidate(bool *vanishes, const vec_t *candidate, const element_t *e)
{
    fmpq_mpoly_t value;
    fmpq_t c;
    fmpq_mpoly_init(value, e->algebra->ctx);
    fmpq_init(c);
    bool ok = true;
    for (size_t i = candidate->length; ok && i-- > 0;) {
        vec_get(c, candidate, i);
        ok = multiply_add(value, c, e);
    }
    *vanishes = ok && fmpq_mpoly_is_zero(value, e->algebra->ctx);
    fmpq_clear(c);
    fmpq_mpoly_clear(value, e->algebra->ctx);
    return ok;
}

/* A failed candidate is dropped whole. It may have come from too few terms and divide nothing, so
 * multiplying it into the next could give a multiple of the answer. */
bool minimal_polynomial(vec_t *polynomial, size_t *terms_used, const algebra_t *algebra,
                        const char *element, const vec_t *point, work_t *work)
{
    if (point && point->length != algebra->variables)
        return fail(work, INVALID_ALGEBRA, "point has %zu coordinates for %zu variables",
                    point->length, algebra->variables);
    element_t e = {.algebra = algebra, .work = work};
    fmpq_mpoly_init(e.a, algebra->ctx);
    bool ok = (algebra_read(e.a, element, algebra,
                            &(short_powers_t){.allowed = algebra->short_powers}, work) ||
               problem_prefix(&work->problem, "element: ")) &&
              normal_form(e.a, algebra, work) && work_reserve(work, mpoly_bytes(e.a, algebra->ctx));
    *terms_used = 0;
    size_t mark = work->reserved;
    for (bool found = false; ok && !found; point = NULL) {
        form_t form = {.point = point};
        random_bytes(&form.seed, sizeof form.seed);
        work_release_to(work, mark);
        ok = find_candidate(polynomial, terms_used, &form, &e) &&
             test_candidate(&found, polynomial, &e);
    }
    fmpq_mpoly_clear(e.a, algebra->ctx);
    return ok;
}
