/* sum     = product { ("+" | "-") product }
 * product = signed { ("*" | "/") signed | power }      a power that follows cannot be a number
 * signed  = ("+" | "-") signed | power
 * power   = atom [ ("^" | "**") signed ]
 * atom    = number | variable | "(" sum ")" */
#include "expression/parser.h"

#include "base/util.h"

typedef struct {
    const char *text, *at;
    const char *const *names;
    const fmpq_mpoly_ctx_struct *ctx;
    problem_code_t code;
    size_t depth;
    short_powers_t short_powers;
    work_t *work;
} parser_t;

static bool read_sum(fmpq_mpoly_t out, parser_t *p);
static bool read_signed(fmpq_mpoly_t out, parser_t *p);

static char peek(parser_t *p)
{
    while (is_space(*p->at))
        p->at++;
    return *p->at;
}

static bool take(parser_t *p, const char *token)
{
    peek(p);
    bool found = strncmp(p->at, token, strlen(token)) == 0;
    p->at += found ? strlen(token) : 0;
    return found;
}

static bool syntax_error(parser_t *p, const char *what)
{
    size_t position = (size_t)(p->at - p->text) + 1;
    if (*p->at == '\0')
        return fail(p->work, p->code, "%s at position %zu, the end", what, position);
    return fail(p->work, p->code, "%s at position %zu (\"%s\")", what, position,
                excerpt(p->at, strnlen(p->at, 12)).text);
}

static bool starts_name(char c)
{
    return is_letter(c) || c == '_' || (c & 0x80);
}

static bool read_number(fmpq_mpoly_t out, parser_t *p)
{
    size_t size = strspn(p->at, "0123456789");
    if (p->at[size] == '.')
        size += 1 + strspn(p->at + size + 1, "0123456789");
    bool alone = !p->names[0]; /* with no variable, 0x1f and 1e9 can be nothing else */
    if (alone && size == 1 && *p->at == '0' && is_one_of(p->at[1], "xXbB"))
        size = 2 + strspn(p->at + 2, "0123456789abcdefABCDEF");
    fmpq_t number;
    fmpq_init(number);
    bool ok = numeral_read(number, p->at, size, p->work);
    if (alone && is_one_of(p->at[size], "eE") && is_digit(p->at[size + 1])) {
        size_t digits = size_min(strspn(p->at + size + 1, "0123456789"), 4), exponent = 0;
        for (size++; digits--; size++)
            exponent = 10 * exponent + (size_t)(p->at[size] - '0');
        while (exponent--)
            fmpq_mul_ui(number, number, 10);
    }
    if (ok)
        fmpq_mpoly_set_fmpq(out, number, p->ctx);
    p->at += size;
    fmpq_clear(number);
    return ok;
}

/* The longest name that fits, so that xy is x times y unless xy is a variable itself. */
static bool read_variable(fmpq_mpoly_t out, parser_t *p)
{
    size_t longest = 0;
    for (slong i = 0; p->names[i]; i++) {
        size_t size = strlen(p->names[i]);
        if (size > longest && strncmp(p->at, p->names[i], size) == 0 &&
            (p->short_powers.allowed || !is_digit(p->at[size]))) {
            longest = size;
            fmpq_mpoly_gen(out, i, p->ctx);
        }
    }
    p->at += longest;
    return longest > 0 || syntax_error(p, "unknown variable");
}

static bool read_atom(fmpq_mpoly_t out, parser_t *p)
{
    char next = peek(p);
    if (is_digit(next) || (next == '.' && is_digit(p->at[1])))
        return read_number(out, p);
    if (starts_name(next))
        return read_variable(out, p);
    if (!take(p, "("))
        return syntax_error(p, "expected a number, a variable or (");
    return read_sum(out, p) && (take(p, ")") || syntax_error(p, "expected )"));
}

static bool multiply(fmpq_mpoly_t out, const fmpq_mpoly_t factor, parser_t *p)
{
    slong degree = fmpq_mpoly_total_degree_si(out, p->ctx);
    if (degree + fmpq_mpoly_total_degree_si(factor, p->ctx) > EXPRESSION_MAX_DEGREE)
        return fail(p->work, LIMIT_EXCEEDED, "a polynomial's degree is at most %d",
                    EXPRESSION_MAX_DEGREE);
    return mpoly_multiply(out, out, factor, p->ctx, p->work);
}

static bool raise_to(fmpq_mpoly_t out, const fmpz_t exponent, parser_t *p)
{
    const ulong most = fmpq_mpoly_is_fmpq(out, p->ctx) ? UINT32_MAX : EXPRESSION_MAX_DEGREE;
    if (fmpz_cmp_ui(exponent, most) > 0)
        return fail(p->work, LIMIT_EXCEEDED, "an exponent is at most %lu", most);
    fmpq_mpoly_t base;
    fmpq_mpoly_init(base, p->ctx);
    fmpq_mpoly_swap(base, out, p->ctx);
    fmpq_mpoly_one(out, p->ctx);
    bool ok = true;
    for (ulong bit = fmpz_bits(exponent); ok && bit-- > 0;)
        ok = multiply(out, out, p) && (!fmpz_tstbit(exponent, bit) || multiply(out, base, p));
    fmpq_mpoly_clear(base, p->ctx);
    return ok;
}

/* Reads the constant after a ^ or a /, and leaves the parser before it if `wanted` refuses it. */
static bool read_constant(fmpq_t out, bool (*wanted)(const fmpq *), const char *error, parser_t *p)
{
    peek(p);
    const char *start = p->at;
    fmpq_mpoly_t read;
    fmpq_mpoly_init(read, p->ctx);
    bool ok = read_signed(read, p), constant = fmpq_mpoly_is_fmpq(read, p->ctx);
    if (ok && constant)
        fmpq_mpoly_get_fmpq(out, read, p->ctx);
    fmpq_mpoly_clear(read, p->ctx);
    if (!ok || (constant && wanted(out)))
        return ok;
    p->at = start;
    return syntax_error(p, error);
}

static bool is_natural(const fmpq *value)
{
    return fmpz_is_one(fmpq_denref(value)) && fmpq_sgn(value) >= 0;
}

static bool is_nonzero(const fmpq *value)
{
    return !fmpq_is_zero(value);
}

static bool read_short_power(fmpq_mpoly_t out, parser_t *p)
{
    size_t size = size_min(strspn(p->at, "0123456789"), 20);
    fmpz_t exponent;
    fmpz_init(exponent);
    integer_read(exponent, p->at, size, 10);
    bool doubtful = fmpz_cmp_ui(exponent, 2) < 0; /* more likely a variable that was not declared */
    bool ok = doubtful ? syntax_error(p, "unknown variable") : raise_to(out, exponent, p);
    p->at += size;
    p->short_powers.seen = true;
    fmpz_clear(exponent);
    return ok;
}

static bool read_power(fmpq_mpoly_t out, parser_t *p)
{
    if (!read_atom(out, p))
        return false;
    bool bare = p->short_powers.allowed && is_letter(p->at[-1]) && is_digit(*p->at);
    if (bare)
        return read_short_power(out, p);
    if (!take(p, "^") && !take(p, "**"))
        return true;
    fmpq_t exponent;
    fmpq_init(exponent);
    bool ok = read_constant(exponent, is_natural, "expected a whole exponent of 0 or more", p) &&
              raise_to(out, fmpq_numref(exponent), p);
    fmpq_clear(exponent);
    return ok;
}

/* Every cycle of the grammar passes through here, so this is where depth and memory are held. */
static bool read_signed(fmpq_mpoly_t out, parser_t *p)
{
    if (p->depth > p->work->max_nesting)
        return fail(p->work, LIMIT_EXCEEDED, "the expression nests deeper than max-nesting (%zu)",
                    p->work->max_nesting);
    p->depth++;
    size_t mark = p->work->reserved;
    bool negative = take(p, "-");
    bool ok = negative || take(p, "+") ? read_signed(out, p) : read_power(out, p);
    if (negative)
        fmpq_mpoly_neg(out, out, p->ctx);
    p->depth--;
    work_release_to(p->work, mark);
    return ok && work_reserve(p->work, 2 * mpoly_bytes(out, p->ctx));
}

static bool read_factor(fmpq_mpoly_t out, parser_t *p)
{
    if (!take(p, "/")) {
        take(p, "*");
        return read_signed(out, p);
    }
    fmpq_t divisor;
    fmpq_init(divisor);
    bool ok = read_constant(divisor, is_nonzero, "expected a nonzero number to divide by", p);
    if (ok) {
        fmpq_inv(divisor, divisor);
        fmpq_mpoly_set_fmpq(out, divisor, p->ctx);
    }
    fmpq_clear(divisor);
    return ok;
}

static bool read_product(fmpq_mpoly_t out, parser_t *p)
{
    fmpq_mpoly_t factor;
    fmpq_mpoly_init(factor, p->ctx);
    bool ok = read_signed(out, p);
    while (ok && (is_one_of(peek(p), "*/(") || starts_name(peek(p))))
        ok = read_factor(factor, p) && multiply(out, factor, p) &&
             work_reserve(p->work, mpoly_bytes(out, p->ctx));
    fmpq_mpoly_clear(factor, p->ctx);
    return ok;
}

static bool read_sum(fmpq_mpoly_t out, parser_t *p)
{
    fmpq_mpoly_t term;
    fmpq_mpoly_init(term, p->ctx);
    bool ok = read_product(out, p);
    while (ok && is_one_of(peek(p), "+-")) /* the sign is read with the term */
        ok = read_product(term, p) && mpoly_add(out, term, p->ctx, p->work);
    fmpq_mpoly_clear(term, p->ctx);
    return ok;
}

bool expression_read(fmpq_mpoly_t out, const char *text, const char *const *names,
                     short_powers_t *short_powers, const fmpq_mpoly_ctx_t ctx, problem_code_t code,
                     work_t *work)
{
    parser_t p = {text, text, names, ctx, code, 0, *short_powers, work};
    for (size_t i = 0; names[i]; i++)
        p.short_powers.allowed &= names[i][1] == '\0';
    size_t mark = work->reserved;
    bool ok = read_sum(out, &p) && (peek(&p) == '\0' || syntax_error(&p, "expected an operator"));
    work_release_to(work, mark);
    short_powers->seen = p.short_powers.seen;
    return ok && work_reserve(work, mpoly_bytes(out, ctx));
}

/* Reads a polynomial in at most one variable, with integer coefficients once reduced modulo p. */
static bool read_univariate(fmpz_poly_t out, const char *text, const char *name, const fmpz_t p,
                            problem_code_t code, work_t *work)
{
    const char *const names[] = {name, NULL};
    fmpq_mpoly_ctx_t ctx;
    fmpq_mpoly_t read;
    fmpq_mpoly_ctx_init(ctx, 1, ORD_LEX);
    fmpq_mpoly_init(read, ctx);
    bool ok =
        expression_read(read, text, names, &(short_powers_t){.allowed = true}, ctx, code, work);
    if (ok && (!mpoly_reduce(read, p, ctx) || !fmpz_is_one(fmpq_denref(read->content))))
        ok = fail(work, code, "it has a fraction that cannot be cleared");
    if (ok) {
        fmpz_mpoly_get_fmpz_poly(out, read->zpoly, 0, ctx->zctx);
        fmpz_poly_scalar_mul_fmpz(out, out, fmpq_numref(read->content));
    }
    fmpq_mpoly_clear(read, ctx);
    fmpq_mpoly_ctx_clear(ctx);
    return ok;
}

bool expression_read_integer(fmpz_t out, const char *text, problem_code_t code, work_t *work)
{
    const fmpz_t zero = {0};
    fmpz_poly_t constant;
    fmpz_poly_init(constant);
    bool ok = read_univariate(constant, text, NULL, zero, code, work);
    fmpz_poly_get_coeff_fmpz(out, constant, 0);
    fmpz_poly_clear(constant);
    return ok;
}

bool expression_read_modular(fmpz_poly_t out, const char *text, const fmpz_t p, problem_code_t code,
                             work_t *work)
{
    const char *first = text;
    while (*first && !starts_name(*first))
        first++;
    size_t size = 0;
    while (starts_name(first[size]) || (size > 0 && is_digit(first[size])))
        size++;
    bool in_x = *first == 'x' && (size == 1 || first[1] == 'x' || !strpbrk(text, "^*"));
    char *name = mem_string(first, in_x ? 1 : size);
    bool ok = read_univariate(out, text, size ? name : NULL, p, code, work);
    free(name);
    return ok;
}
