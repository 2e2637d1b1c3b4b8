/* FLINT divides by an ideal in one call, which can be neither bounded nor interrupted. So it is
 * used only where its worst case is known to be short. Otherwise the rules are applied in rounds,
 * each announced beforehand, at about a third of the speed. */
#include "paper/normal_form.h"

#include <math.h>

#include "base/util.h"

#define MAX_DIVISORS 64
/* Word operations of a division at worst: well under a second. It usually takes a hundredth. */
#define MAX_DIVISION_STEPS 1e8

static bool may_apply(const rule_t *rule, const slong *degrees, size_t variables)
{
    for (size_t i = 0; i < variables; i++) {
        if (degrees[i] < (slong)rule->exponents[i])
            return false;
    }
    return true;
}

/* Rewrites, once, every term that the rule's lead divides. */
static bool rewrite(bool *changed, fmpq_mpoly_t a, const rule_t *rule, const algebra_t *algebra,
                    work_t *work)
{
    size_t mark = work->reserved;
    double bytes = mpoly_bytes(a, algebra->ctx);
    if (!work_spend(work, 300 + 2 * bytes) || !work_reserve(work, 3 * bytes))
        return false;
    fmpq_mpoly_t quotient;
    fmpq_mpoly_init(quotient, algebra->ctx);
    fmpq_mpoly_divrem(quotient, a, a, rule->lead, algebra->ctx);
    *changed = !fmpq_mpoly_is_zero(quotient, algebra->ctx);
    bool ok = !*changed || (mpoly_multiply(quotient, quotient, rule->tail, algebra->ctx, work) &&
                            mpoly_add(a, quotient, algebra->ctx, work));
    mpoly_reduce(a, algebra->field->characteristic, algebra->ctx);
    fmpq_mpoly_clear(quotient, algebra->ctx);
    work_release_to(work, mark);
    return ok;
}

/* The rules are sorted greatest first, so a triangular basis takes a single sweep. */
static bool rewrite_in_rounds(fmpq_mpoly_t a, const algebra_t *algebra, work_t *work)
{
    slong degrees[MPOLY_MAX_VARIABLES];
    fmpq_mpoly_degrees_si(degrees, a, algebra->ctx);
    for (size_t i = 0, idle = 0; idle < algebra->rule_count;) {
        const rule_t *rule = &algebra->rules[i];
        bool changed = false;
        if (may_apply(rule, degrees, algebra->variables) &&
            !rewrite(&changed, a, rule, algebra, work))
            return false;
        if (changed)
            fmpq_mpoly_degrees_si(degrees, a, algebra->ctx);
        else
            i = (i + 1) % algebra->rule_count;
        idle = changed ? 0 : idle + 1;
    }
    return true;
}

/* The rules that a polynomial's variables can bring into play, and the most that they can do. */
typedef struct {
    fmpq_mpoly_struct *divisors[MAX_DIVISORS];
    size_t count;
    double steps, bytes;
} division_plan_t;

static uint64_t variables_in_play(const fmpq_mpoly_t a, const algebra_t *algebra)
{
    uint64_t variables = mpoly_variables(a, algebra->ctx), before;
    do {
        before = variables;
        for (size_t i = 0; i < algebra->rule_count; i++) {
            if ((algebra->rules[i].lead_variables & ~variables) == 0)
                variables |= algebra->rules[i].tail_variables;
        }
    } while (variables != before);
    return variables;
}

/* If no rule raises the degree, each monomial up to that degree is rewritten at most once, and each
 * rewriting lengthens the coefficients by at most a rule's. */
static division_plan_t plan_division(const fmpq_mpoly_t a, const algebra_t *algebra)
{
    division_plan_t plan = {.steps = INFINITY};
    uint64_t variables = variables_in_play(a, algebra);
    double terms = 1, bits = 0;
    for (size_t i = 0; i < algebra->rule_count; i++) {
        rule_t *rule = &algebra->rules[i];
        if (rule->lead_variables & ~variables)
            continue;
        if (rule->raises_degree || plan.count == MAX_DIVISORS)
            return plan;
        plan.divisors[plan.count++] = rule->whole;
        terms = fmax(terms, (double)rule->whole->zpoly->length);
        bits = fmax(bits, rule->bits);
    }
    double monomials = 1, degree = (double)fmpq_mpoly_total_degree_si(a, algebra->ctx);
    for (int i = 1; i <= __builtin_popcountll(variables); i++)
        monomials *= (degree + i) / i;
    double words = 1 + (mpoly_bits(a) + monomials * bits) / 64;
    plan.steps = monomials * terms * words * (1 + bits / 64);
    plan.bytes = 2 * monomials * (64 + 8 * words);
    return plan;
}

static void divide(fmpq_mpoly_t a, const division_plan_t *plan, const fmpq_mpoly_ctx_t ctx)
{
    fmpq_mpoly_struct held[MAX_DIVISORS + 1], *quotients[MAX_DIVISORS + 1];
    for (size_t i = 0; i <= plan->count; i++) /* the last is the remainder */
        fmpq_mpoly_init(quotients[i] = &held[i], ctx);
    fmpq_mpoly_divrem_ideal(quotients, &held[plan->count], a, plan->divisors, (slong)plan->count,
                            ctx);
    fmpq_mpoly_swap(a, &held[plan->count], ctx);
    for (size_t i = 0; i <= plan->count; i++)
        fmpq_mpoly_clear(&held[i], ctx);
}

bool normal_form(fmpq_mpoly_t a, const algebra_t *algebra, work_t *work)
{
    mpoly_reduce(a, algebra->field->characteristic, algebra->ctx);
    const division_plan_t plan = plan_division(a, algebra);
    size_t mark = work->reserved;
    if (plan.steps > MAX_DIVISION_STEPS || plan.count == 0 || !work_reserve(work, plan.bytes))
        return rewrite_in_rounds(a, algebra, work);
    bool ok = work_spend(work, 1e3 + plan.steps / 4);
    if (ok)
        divide(a, &plan, algebra->ctx);
    mpoly_reduce(a, algebra->field->characteristic, algebra->ctx);
    work_release_to(work, mark);
    return ok;
}
