#include "field/element.h"

#include <ctype.h>
#include <math.h>

#include "base/util.h"

#define WORD_DIGITS 20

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
    while (c->at < c->end && (base == 16 ? isxdigit((unsigned char)*c->at) : is_digit(*c->at)))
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
    if (c->end - c->at > 2 && c->at[0] == '0' && is_one_of(c->at[1], "xX")) {
        c->at += 2;
        found = take_digits(fmpq_numref(value), c, 16) > 0;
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

static bool parse_number(fmpq_t value, const char *text, size_t size, work_t *work)
{
    cursor_t c = {text, text + size};
    bool found = take_number(value, &c);
    if (found && is_exponent(c))
        return fail(work, INEXACT_TERM,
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

bool rational_reduce(fmpq_t value, const fmpz_t p)
{
    fmpz *numerator = fmpq_numref(value), *denominator = fmpq_denref(value);
    if (!fmpz_is_one(denominator)) {
        if (!fmpz_invmod(denominator, denominator, p))
            return false;
        fmpz_mul(numerator, numerator, denominator);
        fmpz_one(denominator);
    }
    fmpz_mod(numerator, numerator, p);
    return true;
}

bool element_push(vec_t *v, fmpq_t value, work_t *work)
{
    const field_t *field = v->field;
    if (field->degree > 1) {
        if (!fmpz_is_one(fmpq_denref(value)) || fmpq_sgn(value) < 0 ||
            fmpz_cmp(fmpq_numref(value), field->order) >= 0)
            return fail(work, INVALID_TERM,
                        "not an element of %s: write the integer from 0 to q-1 whose base-p digits "
                        "are its coefficients",
                        excerpt_string(field->name).text);
    } else if (field_is_finite(field) && !rational_reduce(value, field->characteristic)) {
        return fail(work, INVALID_TERM, "the denominator is zero in %s",
                    excerpt_string(field->name).text);
    }
    vec_resize(v, v->length + 1);
    vec_set(v, v->length - 1, value);
    return true;
}

bool element_push_word(vec_t *v, uint64_t value, work_t *work)
{
    const field_t *field = v->field;
    if (field->kind == FIELD_WORD) {
        value = value < field->word.p ? value : value % field->word.p;
    } else if (field->kind == FIELD_BINARY) {
        value &= 1;
    } else if (field->degree > 1 && fmpz_cmp_ui(field->order, value) <= 0) {
        fmpq outside = {-1, 1};
        return element_push(v, &outside, work);
    }
    vec_push_word(v, value);
    return true;
}

/* Plain digits that fit a word: nearly every term. */
static bool parse_word(uint64_t *out, const char *text, size_t size)
{
    if (size == 0 || size > WORD_DIGITS)
        return false;
    uint64_t value = 0;
    bool digits = is_digit(text[size - 1]);
    for (size_t i = 0; i + 1 < size; i++) {
        digits &= is_digit(text[i]);
        value = 10 * value + (uint64_t)(text[i] - '0');
    }
    return digits && !__builtin_mul_overflow(value, 10, &value) &&
           !__builtin_add_overflow(value, text[size - 1] - '0', out);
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

bool element_read(vec_t *v, const char *text, size_t size, work_t *work)
{
    uint64_t word;
    if (size <= work->max_digits && parse_word(&word, text, size))
        return element_push_word(v, word, work);
    if (!within_digit_limit(text, size, work) ||
        !work_spend(work, 200 + (double)size * bit_length(size)))
        return false;
    fmpq_t value;
    fmpq_init(value);
    bool ok = parse_number(value, text, size, work) && element_push(v, value, work);
    fmpq_clear(value);
    return ok;
}

/* A rational's digits take under half a byte each, twice for a decimal; its two mpz take about 100
 * bytes, but only beyond 18 digits. The rest is GMP's scratch for the longest term. */
double element_read_bytes(const field_t *field, size_t count, size_t size)
{
    double slots = 1.5 * field_vector_bytes(field, (double)count);
    double owned = (double)size + 100 * (double)size_min(count, size / 18);
    double scratch = 4 * (double)size_min(size, DEFAULT_MAX_TERM_DIGITS);
    return slots + scratch + (field_is_finite(field) ? 0 : owned);
}

void integer_write(buffer_t *out, const fmpz_t n)
{
    char *text = buffer_room(out, fmpz_sizeinbase(n, 10) + 2);
    out->size += strlen(fmpz_get_str(text, 10, n));
}

void element_write(buffer_t *out, const vec_t *v, size_t i)
{
    if (v->field->limbs == 1) {
        buffer_add_number(out, vec_word(v, i));
        return;
    }
    fmpq_t value;
    fmpq_init(value);
    vec_get(value, v, i);
    integer_write(out, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        buffer_add_char(out, '/');
        integer_write(out, fmpq_denref(value));
    }
    fmpq_clear(value);
}

bool elements_announce(const vec_t *v, size_t from, size_t count, work_t *work)
{
    const double digits_per_bit = 0.302, punctuation = 4;
    double bits = field_is_finite(v->field) ? (double)count * (double)fmpz_bits(v->field->order)
                                            : 8 * (double)vec_range_bytes(v, from, count);
    double bytes = bits * digits_per_bit + (double)count * punctuation;
    return work_spend(work, bytes * log2(2 + bytes / (double)(count + 1))) &&
           work_reserve(work, 1.5 * bytes);
}
