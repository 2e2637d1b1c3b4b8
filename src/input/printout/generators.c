/* The name stands for the class of x modulo the field's polynomial, as it does in Sage and Magma.
 */
#include "field/element.h"
#include "field/open.h"
#include "field/scalar.h"
#include "input/printout/rewrite.h"

#define LONGEST_NUMBER 1300 /* digits: no coefficient or exponent needs more */

typedef struct {
    span_t name;
    const field_t *field;
    vec_t sum; /* one element */
    fmpz_t coefficient, exponent;
    bool any_named, any_operator; /* among the elements */
    bool any_large;               /* among the plain numbers, one of p or more */
    work_t *work;
} reader_t;

/* One letter, perhaps with a number, as in a, z8 and F.1; or the name of a Greek one. */
static bool can_be_generator(span_t name)
{
    span_t rest = {name.at + size_max(utf8_length(name.at, span_size(name)), 1), name.end};
    span_take_any(&rest, "._" DIGITS);
    return span_size(rest) == 0 || span_is_one_of(name, " alpha beta gamma zeta theta omega ");
}

/* The last that is used as a value. */
static span_t find_generator(span_t text, work_t *work)
{
    span_t found = {0};
    for (const char *start = text.at; text.at < text.end && work_tick(work);) {
        bool is_literal = text.at > start && text.at[-1] == '0' && is_one_of(*text.at, "xXbB");
        span_t name = span_take_name(&text);
        if (span_size(name) == 0 && *text.at == '#')
            span_take_line(&text);
        else if (span_size(name) == 0)
            text.at++;
        else if (!is_literal && can_be_generator(name) &&
                 !is_one_of(text.at[strspn(text.at, " ")], "=:([|"))
            found = name;
    }
    return found;
}

static bool take_integer(fmpz_t out, span_t *text)
{
    span_t digits = span_take_any(text, DIGITS);
    integer_read(out, digits.at, size_min(span_size(digits), LONGEST_NUMBER), 10);
    return span_size(digits) > 0 && span_size(digits) <= LONGEST_NUMBER;
}

static bool take_generator(const reader_t *r, span_t *text)
{
    span_t rest = *text;
    rest.at += *rest.at == '\\'; /* as LaTeX has it */
    const span_t name = span_take_name(&rest);
    bool found = span_size(name) == span_size(r->name) &&
                 memcmp(name.at, r->name.at, span_size(name)) == 0 &&
                 !is_one_of(rest.at[strspn(rest.at, " ")], "=:([|");
    *text = found ? rest : *text;
    return found;
}

/* ^12, **12, ^{12}, ^(12) or ^-1. It is 1 if there is none. */
static void take_exponent(reader_t *r, span_t *text)
{
    span_t rest = *text;
    if (!span_take(&rest, "^") && !span_take(&rest, "**"))
        return;
    const char *closing = span_take(&rest, "{") ? "}" : span_take(&rest, "(") ? ")" : "";
    const bool negative = span_take(&rest, "-");
    if (!take_integer(r->exponent, &rest) || (*closing && *rest.at != *closing)) {
        fmpz_one(r->exponent);
        return;
    }
    if (negative) { /* a^-1 is a^(q-2) */
        fmpz_t inverse;
        fmpz_init(inverse);
        fmpz_sub_ui(inverse, r->field->order, 2);
        fmpz_mul(r->exponent, r->exponent, inverse);
        fmpz_clear(inverse);
    }
    text->at = rest.at + strlen(closing);
}

/* 2, a, 2*a, 2a^3. Sets *named if the generator is in it. */
static bool take_monomial(reader_t *r, span_t *text, bool *named)
{
    span_t rest = *text;
    bool numbered = take_integer(r->coefficient, &rest);
    *text = numbered ? rest : *text;
    fmpz_zero(r->exponent);
    if (!numbered)
        fmpz_one(r->coefficient);
    rest.at += numbered && rest.at[strspn(rest.at, " ")] == '*' ? strspn(rest.at, " *") : 0;
    if (fmpz_cmp(r->coefficient, r->field->characteristic) >= 0 || !take_generator(r, &rest))
        return numbered;
    *named = true;
    *text = rest;
    fmpz_one(r->exponent);
    take_exponent(r, text);
    return true;
}

static bool add_monomial(reader_t *r, bool negative)
{
    const field_t *field = r->field;
    if (!work_spend(r->work, 2 * field_multiply_ns(field) * (double)(1 + fmpz_bits(r->exponent))))
        return false;
    uint64_t x[FIELD_MAX_LIMBS], power[FIELD_MAX_LIMBS], c[FIELD_MAX_LIMBS];
    if (negative)
        fmpz_neg(r->coefficient, r->coefficient);
    fmpz_t residue;
    fmpz_init(residue);
    fmpz_mod(residue, r->coefficient, field->characteristic);
    fmpz_get_ui_array(c, (slong)field->limbs, residue);
    fmpz_clear(residue);
    fmpz_get_ui_array(x, (slong)field->limbs, field->characteristic);
    scalar_power(power, x, r->exponent, field);
    field->arithmetic->addmul(r->sum.words, power, 1, c, field);
    return true;
}

/* Takes the longest sum into r->sum. One may go on past a line end that follows its sign. */
static bool take_sum(reader_t *r, span_t *text, bool *named)
{
    words_zero(r->sum.words, r->field->limbs);
    span_t rest = *text;
    for (bool negative = span_take(&rest, "-"); take_monomial(r, &rest, named);) {
        if (!add_monomial(r, negative))
            return false;
        *text = rest;
        span_take_any(&rest, " ");
        negative = span_take(&rest, "-");
        if (!negative && !span_take(&rest, "+"))
            break;
    }
    return true;
}

/* In a list with commas, "2 a" would be one element to Mathematica and two to us. */
static bool follows_number(const buffer_t *out, bool commas)
{
    return commas && out->size >= 2 && out->data[out->size - 1] == ' ' &&
           is_digit(out->data[out->size - 2]);
}

static bool rewrite_all(buffer_t *out, span_t text, reader_t *r)
{
    const bool commas = memchr(text.at, ',', span_size(text)) != NULL;
    while (text.at < text.end && work_tick(r->work)) {
        span_t rest = text;
        bool named = false;
        if (*text.at != '#' && !take_sum(r, &rest, &named))
            return false;
        if (named && is_one_of(*rest.at, "^*")) { /* the plain reader will quote it as it is */
            buffer_add_span(out, (span_t){text.at, rest.at});
        } else if (named && !follows_number(out, commas)) {
            r->any_named = true;
            r->any_operator |= (size_t)(rest.at - text.at) > span_size(r->name);
            element_write(out, &r->sum, 0);
        } else {
            r->any_large |=
                rest.at > text.at && fmpz_cmp(r->coefficient, r->field->characteristic) >= 0;
            if (*text.at == '#')
                span_take_line(&rest);
            span_take_any(&rest, DIGITS);
            span_take_name(&rest);
            rest.at += rest.at == text.at;
            buffer_add_span(out, (span_t){text.at, rest.at});
        }
        text = rest;
    }
    return true;
}

bool rewrite_generators(buffer_t *out, span_t text, printout_t *p)
{
    reader_t r = {.field = p->batch->terms.field, .work = p->work};
    if (r.field->degree > 1 && !format_is_hex(p->reading.format))
        r.name = find_generator(text, p->work);
    bool ok = true;
    if (r.name.at) {
        r.sum = vec_empty(r.field);
        vec_resize(&r.sum, 1);
        ok = work_reserve(p->work, 15.0 * (double)(span_size(text) * r.field->limbs)) &&
             rewrite_all(out, text, &r);
        vec_clear(&r.sum);
        fmpz_clear(r.coefficient);
        fmpz_clear(r.exponent);
    }
    if (!r.name.at || (r.any_large && !r.any_operator)) { /* more likely a hexadecimal digit */
        out->size = 0;
        buffer_add_span(out, text);
    } else if (ok && r.any_named && field_assumes_conway(r.field)) {
        batch_doubt(p->batch,
                    "%s was read as a root of Conway's polynomial %s, as in Sage and Magma; PARI "
                    "and many standards use another, so give yours as modulus",
                    span_excerpt(r.name).text, excerpt_string(r.field->modulus).text);
    }
    return ok;
}
