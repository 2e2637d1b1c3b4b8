#include "paper/presentation.h"

#include <stdio.h>

#include "base/util.h"
#include "paper/groebner.h"

bool algebra_from_basis(algebra_t *algebra, const field_t *field, const char *const *variables,
                        const char *const *basis, ordering_t order, work_t *work)
{
    if (list_length(basis) > ALGEBRA_MAX_BASIS)
        return fail(work, LIMIT_EXCEEDED, "a basis has at most %d polynomials", ALGEBRA_MAX_BASIS);
    if (!algebra_set_variables(algebra, field, variables, order, work))
        return false;
    short_powers_t powers = {.allowed = true};
    fmpq_mpoly_t read;
    fmpq_mpoly_init(read, algebra->ctx);
    bool ok = true;
    for (size_t i = 0; ok && basis[i]; i++) {
        ok = algebra_read(read, basis[i], algebra, &powers, work) ||
             problem_prefix(&work->problem, "basis[%zu]: ", i);
        if (ok && !fmpq_mpoly_is_zero(read, algebra->ctx))
            algebra_add_rule(algebra, read, i);
    }
    algebra->short_powers = powers.seen;
    fmpq_mpoly_clear(read, algebra->ctx);
    return ok && groebner_check(algebra, work) &&
           groebner_dimension(algebra->dimension, algebra, work);
}

/* The Cauchy modules of f. Dividing f(T) by T - x1 leaves the first; dividing the quotient by
 * T - x2 leaves the second, and so on. Module i leads with a power of xi if xn > ... > x1. */
static bool add_cauchy_modules(algebra_t *algebra, const fmpq_mpoly_t f,
                               const fmpq_mpoly_ctx_t f_ctx, work_t *work)
{
    const fmpq_mpoly_ctx_struct *ctx = algebra->ctx;
    size_t n = algebra->variables;
    fmpq_mpoly_struct c[ALGEBRA_MAX_SPLITTING_DEGREE + 2], *term = &c[n + 1];
    fmpq_t coefficient;
    fmpq_init(coefficient);
    for (ulong k = 0; k <= n + 1; k++) {
        fmpq_mpoly_init(&c[k], ctx);
        fmpq_mpoly_get_coeff_fmpq_ui(coefficient, f, &k, f_ctx);
        fmpq_mpoly_set_fmpq(&c[k], coefficient, ctx);
    }
    fmpq_clear(coefficient);
    bool ok = true;
    for (size_t i = 0; ok && i < n; i++) {
        for (size_t k = n; ok && k-- > i;) {
            fmpq_mpoly_gen(term, (slong)(n - 1 - i), ctx);
            ok = mpoly_multiply(term, term, &c[k + 1], ctx, work) &&
                 mpoly_add(&c[k], term, ctx, work);
        }
        ok = ok && work_reserve(work, 3 * mpoly_bytes(&c[i], ctx));
        if (ok)
            algebra_add_rule(algebra, &c[i], i);
    }
    for (size_t k = 0; k <= n + 1; k++)
        fmpq_mpoly_clear(&c[k], ctx);
    return ok;
}

static bool name_roots(algebra_t *algebra, const field_t *field, slong degree, work_t *work)
{
    if (degree < 1)
        return fail(work, INVALID_ALGEBRA, "splitting is constant; give a polynomial in x");
    if (degree > ALGEBRA_MAX_SPLITTING_DEGREE)
        return fail(work, LIMIT_EXCEEDED, "splitting has degree %ld, and the most is %d", degree,
                    ALGEBRA_MAX_SPLITTING_DEGREE);
    char text[ALGEBRA_MAX_SPLITTING_DEGREE][24];
    const char *names[ALGEBRA_MAX_SPLITTING_DEGREE + 1] = {0};
    for (slong i = 0; i < degree; i++) {
        snprintf(text[i], sizeof text[i], "x%ld", degree - i);
        names[i] = text[i];
    }
    algebra->reversed = true;
    return algebra_set_variables(algebra, field, names, ORD_LEX, work);
}

bool algebra_from_splitting(algebra_t *algebra, const field_t *field, const char *polynomial,
                            work_t *work)
{
    algebra_t line = {0};
    bool ok = algebra_set_variables(&line, field, (const char *const[]){"x", NULL}, ORD_LEX, work);
    if (ok) {
        fmpq_mpoly_t f;
        fmpq_mpoly_init(f, line.ctx);
        ok = (algebra_read(f, polynomial, &line, &(short_powers_t){.allowed = true}, work) ||
              problem_prefix(&work->problem, "splitting: ")) &&
             name_roots(algebra, field, fmpq_mpoly_degree_si(f, 0, line.ctx), work) &&
             add_cauchy_modules(algebra, f, line.ctx, work) &&
             groebner_dimension(algebra->dimension, algebra, work);
        fmpq_mpoly_clear(f, line.ctx);
    }
    algebra_clear(&line);
    return ok;
}
