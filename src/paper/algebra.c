#include "paper/algebra.h"

#include "base/util.h"

#define MAX_NAME_SIZE 32

const char *const monomial_order_names[] = {"degrevlex", "grevlex", "dp", "deglex", "grlex",
                                            "Dp",        "lex",     "lp", NULL};
const ordering_t monomial_orders[] = {ORD_DEGREVLEX, ORD_DEGREVLEX, ORD_DEGREVLEX, ORD_DEGLEX,
                                      ORD_DEGLEX,    ORD_DEGLEX,    ORD_LEX,       ORD_LEX};

static bool is_name(const char *text)
{
    size_t size = 0;
    while (is_letter(text[size]) || text[size] == '_' || (size > 0 && is_digit(text[size])))
        size++;
    return size > 0 && size <= MAX_NAME_SIZE && text[size] == '\0';
}

bool algebra_set_variables(algebra_t *algebra, const field_t *field, const char *const *names,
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

bool algebra_read(fmpq_mpoly_t out, const char *text, const algebra_t *algebra,
                  short_powers_t *short_powers, work_t *work)
{
    return expression_read(out, text, (const char *const *)algebra->names, short_powers,
                           algebra->ctx, INVALID_ALGEBRA, work) &&
           (mpoly_reduce(out, algebra->field->characteristic, algebra->ctx) ||
            fail(work, INVALID_ALGEBRA, "a denominator is zero in this field"));
}

void algebra_add_rule(algebra_t *algebra, const fmpq_mpoly_t polynomial, size_t index)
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
