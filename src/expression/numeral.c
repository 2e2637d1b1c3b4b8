#include "expression/numeral.h"

#include "base/util.h"

typedef struct {
    const char *at, *end;
} cursor_t;

static bool take(cursor_t *c, const char *any_of)
{
    bool found = c->at < c->end && is_one_of(*c->at, any_of);
    c->at += found;
    return found;
}

/* True for a minus. */
static bool take_sign(cursor_t *c)
{
    return take(c, "+-") && c->at[-1] == '-';
}

void integer_read(fmpz_t out, const char *digits, size_t size, int base)
{
    char *text = mem_string(digits, size);
    if (size == 0)
        fmpz_zero(out);
    else
        fmpz_set_str(out, text, base);
    free(text);
}

/* Returns how many digits it took. */
static size_t take_digits(fmpz_t out, cursor_t *c, int base)
{
    const char *start = c->at;
    while (c->at < c->end && hex_value(*c->at) < (unsigned)base)
        c->at++;
    integer_read(out, start, (size_t)(c->at - start), base);
    return (size_t)(c->at - start);
}

static size_t take_decimals(fmpq_t value, cursor_t *c)
{
    fmpz_t decimals;
    fmpz_init(decimals);
    size_t count = take_digits(decimals, c, 10);
    fmpz_set_ui(fmpq_denref(value), 10);
    fmpz_pow_ui(fmpq_denref(value), fmpq_denref(value), count);
    fmpz_addmul(decimals, fmpq_numref(value), fmpq_denref(value));
    fmpz_swap(fmpq_numref(value), decimals);
    fmpz_clear(decimals);
    return count;
}

/* Takes the longest number at the cursor, not in lowest terms; false if there is none. */
static bool take_number(fmpq_t value, cursor_t *c)
{
    bool negative = take_sign(c), found;
    if (c->end - c->at > 2 && c->at[0] == '0' && is_one_of(c->at[1], "xXbB")) {
        c->at += 2;
        found = take_digits(fmpq_numref(value), c, is_one_of(c->at[-1], "xX") ? 16 : 2) > 0;
    } else {
        found = take_digits(fmpq_numref(value), c, 10) > 0;
        if (take(c, ".")) {
            found |= take_decimals(value, c) > 0;
        } else if (take(c, "/")) {
            negative ^= take_sign(c);
            found &= take_digits(fmpq_denref(value), c, 10) > 0;
        }
    }
    if (negative)
        fmpz_neg(fmpq_numref(value), fmpq_numref(value));
    return found;
}

static bool is_exponent(cursor_t c)
{
    if (!take(&c, "eE"))
        return false;
    take_sign(&c);
    const char *digits = c.at;
    while (take(&c, "0123456789"))
        continue;
    return c.at > digits && c.at == c.end;
}

/* Applies the exponent at the cursor if the digits go on past the units, and show a number that a
 * double holds exactly: a whole one, or a short binary fraction padded with zeros. */
static bool apply_exponent(fmpq_t value, cursor_t c)
{
    const long most = 400, double_bits = 53;
    fmpz *numerator = fmpq_numref(value), *denominator = fmpq_denref(value);
    const char *point = c.at;
    while (fmpz_cmp_ui(denominator, 1) > 0 && is_digit(point[-1]))
        point--;
    long decimals = point < c.at && point[-1] == '.' ? c.at - point : 0;
    long exponent = c.end - c.at < 6 ? strtol(c.at + 1, NULL, 10) : most;
    if (decimals == 0 || labs(exponent) >= most || decimals <= exponent)
        return false;
    bool padded = decimals > 15 && strncmp(c.at - 3, "000", 3) == 0;
    fmpz_set_ui(denominator, 10);
    fmpz_pow_ui(denominator, denominator, (ulong)(decimals - exponent));
    fmpq_canonicalise(value);
    return (long)fmpz_bits(numerator) <= double_bits &&
           (fmpz_is_one(denominator) || (padded && fmpz_popcnt(denominator) == 1));
}

static bool parse_number(fmpq_t value, const char *text, size_t size, work_t *work)
{
    cursor_t c = {text, text + size};
    bool found = take_number(value, &c);
    if (found && is_exponent(c))
        return apply_exponent(value, c) ||
               fail(work, INEXACT_TERM,
                    "\"%s\" is in exponent notation, which is nearly always rounded; write out "
                    "every digit",
                    excerpt(text, size).text);
    if (!found || c.at != c.end)
        return fail(
            work, INVALID_TERM,
            "\"%s\" is not a number; write an integer, a decimal or a fraction such as -3/7",
            excerpt(text, size).text);
    if (fmpz_is_zero(fmpq_denref(value)))
        return fail(work, INVALID_TERM, "\"%s\" divides by zero", excerpt(text, size).text);
    fmpq_canonicalise(value);
    return true;
}

static bool within_digit_limit(const char *text, size_t size, work_t *work)
{
    size_t digits = 0;
    for (size_t i = 0; size > work->max_digits && i < size; i++)
        digits += strchr("+-./", text[i]) == NULL;
    if (digits <= work->max_digits && size <= work->max_digits + 4)
        return true;
    return fail(work, LIMIT_EXCEEDED, "it has %zu characters, and max-term-digits is %zu", size,
                work->max_digits);
}

bool numeral_read(fmpq_t value, const char *text, size_t size, work_t *work)
{
    fmpq_zero(value);
    return within_digit_limit(text, size, work) &&
           work_spend(work, 200 + (double)size * bit_length(size)) &&
           parse_number(value, text, size, work);
}

void integer_write(buffer_t *out, const fmpz_t n)
{
    char *text = buffer_room(out, fmpz_sizeinbase(n, 10) + 2);
    out->size += strlen(fmpz_get_str(text, 10, n));
}

bool rational_reduce(fmpq_t value, const fmpz_t modulus)
{
    fmpz *numerator = fmpq_numref(value), *denominator = fmpq_denref(value);
    if (!fmpz_is_one(denominator)) {
        if (!fmpz_invmod(denominator, denominator, modulus))
            return false;
        fmpz_mul(numerator, numerator, denominator);
        fmpz_one(denominator);
    }
    fmpz_mod(numerator, numerator, modulus);
    return true;
}
