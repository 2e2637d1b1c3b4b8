#include "paper/groebner.h"

#include "base/util.h"
#include "paper/normal_form.h"

/* What `rule` makes of the least common multiple of its lead and the other's. */
static bool rewrite_overlap(fmpq_mpoly_t out, const rule_t *rule, const rule_t *other,
                            const algebra_t *algebra, work_t *work)
{
    ulong exponents[MPOLY_MAX_VARIABLES];
    for (size_t i = 0; i < algebra->variables; i++)
        exponents[i] = size_minus(other->exponents[i], rule->exponents[i]);
    fmpq_mpoly_zero(out, algebra->ctx);
    fmpq_mpoly_set_coeff_fmpq_ui(out, &(fmpq){1, 1}, exponents, algebra->ctx);
    return mpoly_multiply(out, out, rule->tail, algebra->ctx, work);
}

static bool check_pair(const rule_t *a, const rule_t *b, const algebra_t *algebra, work_t *work)
{
    bool coprime = true;
    for (size_t i = 0; i < algebra->variables; i++)
        coprime &= a->exponents[i] == 0 || b->exponents[i] == 0;
    if (coprime)
        return work_spend(work, 50);
    fmpq_mpoly_t s, other;
    fmpq_mpoly_init(s, algebra->ctx);
    fmpq_mpoly_init(other, algebra->ctx);
    bool ok =
        rewrite_overlap(s, a, b, algebra, work) && rewrite_overlap(other, b, a, algebra, work);
    fmpq_mpoly_neg(other, other, algebra->ctx);
    ok = ok && mpoly_add(s, other, algebra->ctx, work) && normal_form(s, algebra, work);
    if (ok && !fmpq_mpoly_is_zero(s, algebra->ctx))
        ok = fail(work, INVALID_ALGEBRA,
                  "the basis is not a Groebner basis for the order %s: the S-polynomial of "
                  "basis[%zu] and basis[%zu] does not reduce to zero",
                  monomial_order_names[fmpq_mpoly_ctx_ord(algebra->ctx)],
                  size_min(a->index, b->index), size_max(a->index, b->index));
    fmpq_mpoly_clear(s, algebra->ctx);
    fmpq_mpoly_clear(other, algebra->ctx);
    return ok;
}

bool groebner_check(const algebra_t *algebra, work_t *work)
{
    for (size_t i = 0; i < algebra->rule_count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (!check_pair(&algebra->rules[j], &algebra->rules[i], algebra, work))
                return false;
        }
    }
    return true;
}

/* Whether the lead divides the monomial that has these exponents before `variable`. */
static bool is_reached(const rule_t *rule, const ulong *exponents, size_t variable)
{
    for (size_t i = 0; i < variable; i++) {
        if (rule->exponents[i] > exponents[i])
            return false;
    }
    return true;
}

static bool is_free_from(const rule_t *rule, size_t variable, size_t variables)
{
    while (variable < variables && rule->exponents[variable] == 0)
        variable++;
    return variable == variables;
}

/* Adds `weight` for each standard monomial that starts with the given exponents. Between the
 * exponents of `variable` that leads have, the count does not change, so it goes by intervals. */
static bool count_monomials(fmpz_t total, const fmpz_t weight, ulong *exponents, size_t variable,
                            const algebra_t *algebra, work_t *work)
{
    if (variable == algebra->variables) {
        fmpz_add(total, total, weight);
        return true;
    }
    for (exponents[variable] = 0;;) {
        ulong next = UWORD_MAX;
        for (size_t i = 0; i < algebra->rule_count; i++) {
            const rule_t *rule = &algebra->rules[i];
            if (!is_reached(rule, exponents, variable))
                continue;
            if (rule->exponents[variable] > exponents[variable])
                next = size_min(next, rule->exponents[variable]);
            else if (is_free_from(rule, variable + 1, algebra->variables))
                return true;
        }
        if (next == UWORD_MAX)
            return fail(work, INVALID_ALGEBRA,
                        "the basis is not zero-dimensional: no leading monomial is a power of %s "
                        "alone",
                        algebra->names[variable]);
        fmpz_t share;
        fmpz_init(share);
        fmpz_mul_ui(share, weight, next - exponents[variable]);
        bool ok = work_spend(work, 100 + 10 * (double)algebra->rule_count) &&
                  count_monomials(total, share, exponents, variable + 1, algebra, work);
        fmpz_clear(share);
        if (!ok)
            return false;
        exponents[variable] = next;
    }
}

bool groebner_dimension(fmpz_t dimension, const algebra_t *algebra, work_t *work)
{
    ulong exponents[MPOLY_MAX_VARIABLES];
    const fmpz_t one = {1};
    fmpz_zero(dimension);
    return count_monomials(dimension, one, exponents, 0, algebra, work);
}
