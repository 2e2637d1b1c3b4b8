/* A power series as algebra systems print it, up to its O() or its dots, becomes its coefficients.
 */
#include "expression/numeral.h"
#include "input/printout/rewrite.h"

#define MOST_DEPTH 8
#define MOST_FACTORIAL 10000

typedef struct {
    span_t rest, variable;
    work_t *work;
    bool refused; /* for a limit, as against for its form */
} reader_t;

/* c x^power */
typedef struct {
    fmpq_t c;
    int64_t power;
} monomial_t;

static bool take_exponent(int64_t *exponent, span_t *rest)
{
    uint64_t size = 1;
    *exponent = 1;
    if (!span_take(rest, "^") && !span_take(rest, "**"))
        return true;
    const char *closing = span_take(rest, "(") ? ")" : span_take(rest, "{") ? "}" : "";
    const bool negative = span_take(rest, "-");
    const bool found =
        span_take_count(&size, rest) && size <= INT32_MAX && span_take(rest, closing);
    *exponent = negative ? -(int64_t)size : (int64_t)size;
    return found;
}

static bool take_variable(reader_t *r)
{
    const span_t name = span_take_name(&r->rest);
    r->variable = r->variable.at ? r->variable : name;
    return span_size(name) > 0 && span_size(name) == span_size(r->variable) &&
           memcmp(name.at, r->variable.at, span_size(name)) == 0 && span_take(&r->rest, "");
}

static bool take_number(fmpq_t value, reader_t *r)
{
    const span_t digits = span_take_any(&r->rest, DIGITS ".");
    r->refused = !work_spend(r->work, 30 * (double)span_size(digits));
    if (r->refused || !numeral_read(value, digits.at, span_size(digits), r->work)) {
        r->refused |= r->work->problem.code == LIMIT_EXCEEDED;
        return false;
    }
    if (!span_take(&r->rest, "!"))
        return span_take(&r->rest, "");
    const bool small = fmpz_is_one(fmpq_denref(value)) && fmpq_cmp_ui(value, MOST_FACTORIAL) <= 0;
    if (small)
        fmpz_fac_ui(fmpq_numref(value), fmpz_get_ui(fmpq_numref(value)));
    return small;
}

static bool take_product(monomial_t *out, reader_t *r, size_t depth);

static bool take_factor(monomial_t *out, reader_t *r, size_t depth)
{
    fmpq_one(out->c);
    out->power = 0;
    if (span_take(&r->rest, "("))
        return depth < MOST_DEPTH && take_product(out, r, depth + 1) && span_take(&r->rest, ")");
    if (is_digit(*r->rest.at))
        return take_number(out->c, r);
    return take_variable(r) && take_exponent(&out->power, &r->rest);
}

static bool take_product(monomial_t *out, reader_t *r, size_t depth)
{
    monomial_t factor = {{{0, 1}}, 0};
    fmpq_set_si(out->c, span_take(&r->rest, "-") ? -1 : 1, 1);
    out->power = 0;
    bool ok = true, divides = false;
    for (size_t count = 1; (ok = take_factor(&factor, r, depth) &&
                                 !(divides && fmpq_is_zero(factor.c)) && count <= MOST_DEPTH);
         count++) {
        (divides ? fmpq_div : fmpq_mul)(out->c, out->c, factor.c);
        out->power += divides ? -factor.power : factor.power;
        r->refused = !work_spend(r->work, 100 + 30 * (double)fmpq_height_bits(out->c));
        divides = span_take(&r->rest, "/");
        const bool joined =
            r->rest.at < r->rest.end && (is_name_start(*r->rest.at) || *r->rest.at == '(');
        if (r->refused || !(divides || span_take(&r->rest, "*") || joined))
            break;
    }
    fmpq_clear(factor.c);
    return ok && !r->refused;
}

/* O(x^3), O[x]^3, or dots, after which the series ends with its last term. */
static bool take_end(bool *found, int64_t *end, reader_t *r)
{
    *found = true;
    if (span_take(&r->rest, "..."))
        return true;
    if (span_take(&r->rest, "O["))
        return take_variable(r) && span_take(&r->rest, "]") && take_exponent(end, &r->rest);
    *found = span_take(&r->rest, "O(");
    return !*found ||
           (take_variable(r) && take_exponent(end, &r->rest) && span_take(&r->rest, ")"));
}

/* Rows of an index and a term, up to `end`. Those that the series leaves out are 0. */
static bool add_zeros(buffer_t *out, int64_t *next, int64_t end, reader_t *r)
{
    const double bytes = 16 * (double)(end - *next);
    r->refused =
        end > *next && !(work_reserve(r->work, 2 * bytes) && work_spend(r->work, 4 * bytes));
    for (; !r->refused && *next < end; ++*next) {
        buffer_printf(out, "%jd 0\n", (intmax_t)*next);
        r->refused = !work_tick(r->work);
    }
    return !r->refused && *next == end;
}

static bool add_term(buffer_t *out, int64_t *next, const monomial_t *term, reader_t *r)
{
    *next = out->size == 0 && term->power < 0 ? term->power : *next;
    if (!add_zeros(out, next, term->power, r) ||
        (r->refused = !work_reserve(r->work, (double)fmpq_height_bits(term->c))))
        return false;
    buffer_printf(out, "%jd ", (intmax_t)(*next)++);
    integer_write(out, fmpq_numref(term->c));
    if (!fmpz_is_one(fmpq_denref(term->c))) {
        buffer_add_char(out, '/');
        integer_write(out, fmpq_denref(term->c));
    }
    buffer_add_char(out, '\n');
    return true;
}

static bool write_series(buffer_t *out, reader_t *r)
{
    monomial_t term = {{{0, 1}}, 0};
    int64_t next = 0, end = 0;
    bool ok = true, ended = false;
    while (ok && (end = next, ok = take_end(&ended, &end, r)) && !ended)
        ok = take_product(&term, r, 0) && add_term(out, &next, &term, r) &&
             (span_take(&r->rest, "+") || *r->rest.at == '-');
    fmpq_clear(term.c);
    span_take_any(&r->rest, BLANKS ".;");
    return ok && r->variable.at && r->rest.at == r->rest.end && add_zeros(out, &next, end, r);
}

bool rewrite_series(buffer_t *out, span_t text, printout_t *p)
{
    reader_t r = {span_trimmed(text), .work = p->work};
    for (const char *at = r.rest.at; at < r.rest.end; at++) /* past any prompt or label */
        r.rest.at = is_one_of(*at, "=:>") ||
                            (at[0] == ')' && at > r.rest.at + 3 && after_prefix(r.rest.at, "(%"))
                        ? at + 1
                        : r.rest.at;
    r.rest = span_trimmed(r.rest);
    if (r.rest.at < r.rest.end && write_series(out, &r)) {
        p->reading.format = FORMAT_INDEXED;
        p->by_lines = false;
        return true;
    }
    out->size = 0;
    buffer_add_span(out, text);
    return !r.refused;
}
