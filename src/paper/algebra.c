#include "paper/algebra.h"

#include <stdio.h>

#include "base/util.h"
#include "field/expression.h"
#include "paper/groebner.h"

#define MAX_NAME_SIZE 32

const char *const monomial_order_names[] = {
    [ORD_LEX] = "lex", [ORD_DEGLEX] = "deglex", [ORD_DEGREVLEX] = "degrevlex", NULL};

static size_t list_length(const char *const *list)
{
    size_t length = 0;
    while (list[length])
        length++;
    return length;
}

static bool is_name(const char *text)
{
    size_t size = 0;
    while (is_letter(text[size]) || text[size] == '_' || (size > 0 && is_digit(text[size])))
        size++;
    return size > 0 && size <= MAX_NAME_SIZE && text[size] == '\0';
}

static bool set_variables(algebra_t *algebra, const field_t *field, const char *const *names,
                          ordering_t order, work_t *work)
{
    size_t count = list_length(names);
    if (field->degree > 1)
        return fail(work, INVALID_FIELD, "an algebra is over Q or a prime field, not an extension");
    if (count == 0)
        return fail(work, INVALID_ALGEBRA, "variables is empty; name at least one");
    if (count > MPOLY_MAX_VARIABLES)
        return fail(work, LIMIT_EXCEEDED, "an algebra has at most %d variables",
                    MPOLY_MAX_VARIABLES);
    for (size_t i = 0; i < count; i++) {
        if (!is_name(names[i]))
            return fail(
                work, INVALID_ALGEBRA,
                "\"%s\" cannot name a variable; use a letter, then up to %d letters, digits "
                "and _",
                excerpt_string(names[i]).text, MAX_NAME_SIZE - 1);
        for (size_t j = 0; j < i; j++) {
            if (same_string(names[i], names[j]))
                return fail(work, INVALID_ALGEBRA, "the variable %s is named twice", names[i]);
        }
        algebra->names[i] = mem_string(names[i], strlen(names[i]));
    }
    algebra->field = field;
    algebra->variables = count;
    fmpq_mpoly_ctx_init(algebra->ctx, (slong)count, order);
    return true;
}

bool algebra_read(fmpq_mpoly_t out, const char *text, const algebra_t *algebra, work_t *work)
{
    return expression_read(out, text, (const char *const *)algebra->names, algebra->ctx,
                           INVALID_ALGEBRA, work) &&
           (mpoly_reduce(out, algebra->field->characteristic, algebra->ctx) ||
            fail(work, INVALID_ALGEBRA, "a denominator is zero in this field"));
}

/* Adds a nonzero polynomial, keeping the greatest lead first. */
static void add_rule(algebra_t *algebra, const fmpq_mpoly_t polynomial, size_t index)
{
    const fmpq_mpoly_ctx_struct *ctx = algebra->ctx;
    rule_t rule = {.index = index};
    fmpq_mpoly_init(rule.lead, ctx);
    fmpq_mpoly_init(rule.tail, ctx);
    fmpq_mpoly_init(rule.whole, ctx);
    fmpq_mpoly_get_term_monomial(rule.lead, polynomial, 0, ctx);
    fmpq_mpoly_get_term_exp_ui(rule.exponents, polynomial, 0, ctx);
    fmpq_mpoly_make_monic(rule.tail, polynomial, ctx);
    fmpq_mpoly_sub(rule.tail, rule.lead, rule.tail, ctx);
    mpoly_reduce(rule.tail, algebra->field->characteristic, ctx);
    fmpq_mpoly_sub(rule.whole, rule.lead, rule.tail, ctx);
    rule.lead_variables = mpoly_variables(rule.lead, ctx);
    rule.tail_variables = mpoly_variables(rule.tail, ctx);
    rule.raises_degree =
        fmpq_mpoly_total_degree_si(rule.tail, ctx) > fmpq_mpoly_total_degree_si(rule.lead, ctx);
    rule.bits = mpoly_bits(rule.whole);

    size_t at = algebra->rule_count++;
    algebra->rules = mem_resize(algebra->rules, algebra->rule_count, sizeof rule);
    for (; at > 0 && fmpq_mpoly_cmp(algebra->rules[at - 1].lead, rule.lead, ctx) < 0; at--)
        algebra->rules[at] = algebra->rules[at - 1];
    algebra->rules[at] = rule;
}

bool algebra_from_basis(algebra_t *algebra, const field_t *field, const char *const *variables,
                        const char *const *basis, ordering_t order, work_t *work)
{
    if (list_length(basis) > ALGEBRA_MAX_BASIS)
        return fail(work, LIMIT_EXCEEDED, "a basis has at most %d polynomials", ALGEBRA_MAX_BASIS);
    if (!set_variables(algebra, field, variables, order, work))
        return false;
    fmpq_mpoly_t read;
    fmpq_mpoly_init(read, algebra->ctx);
    bool ok = true;
    for (size_t i = 0; ok && basis[i]; i++) {
        ok = algebra_read(read, basis[i], algebra, work) ||
             problem_prefix(&work->problem, "basis[%zu]: ", i);
        if (ok && !fmpq_mpoly_is_zero(read, algebra->ctx))
            add_rule(algebra, read, i);
    }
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
            add_rule(algebra, &c[i], i);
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
    return set_variables(algebra, field, names, ORD_LEX, work);
}

bool algebra_from_splitting(algebra_t *algebra, const field_t *field, const char *polynomial,
                            work_t *work)
{
    algebra_t line = {0};
    bool ok = set_variables(&line, field, (const char *const[]){"x", NULL}, ORD_LEX, work);
    if (ok) {
        fmpq_mpoly_t f;
        fmpq_mpoly_init(f, line.ctx);
        ok = (algebra_read(f, polynomial, &line, work) ||
              problem_prefix(&work->problem, "splitting: ")) &&
             name_roots(algebra, field, fmpq_mpoly_degree_si(f, 0, line.ctx), work) &&
             add_cauchy_modules(algebra, f, line.ctx, work) &&
             groebner_dimension(algebra->dimension, algebra, work);
        fmpq_mpoly_clear(f, line.ctx);
    }
    algebra_clear(&line);
    return ok;
}

void algebra_clear(algebra_t *algebra)
{
    for (size_t i = 0; i < algebra->rule_count; i++) {
        fmpq_mpoly_clear(algebra->rules[i].lead, algebra->ctx);
        fmpq_mpoly_clear(algebra->rules[i].tail, algebra->ctx);
        fmpq_mpoly_clear(algebra->rules[i].whole, algebra->ctx);
    }
    free(algebra->rules);
    for (char **name = algebra->names; *name; name++)
        free(*name);
    if (algebra->variables > 0)
        fmpq_mpoly_ctx_clear(algebra->ctx);
    fmpz_clear(algebra->dimension);
}
