#include "input/printout/rewrite.h"

#define NUMERAL DIGITS "+-./xXabcdefABCDEF"

typedef struct {
    printout_t *p;
    buffer_t *out;
    span_t claimed;      /* the last modulus that was checked */
    bool in_list;        /* a bracket has opened, or Julia has named its type */
    size_t literal_bits; /* the width of the first 0b literal */
} scan_t;

static span_t last_part(span_t name)
{
    const char *dot = memrchr(name.at, '.', span_size(name));
    return (span_t){dot ? dot + 1 : name.at, name.end};
}

static span_t without_size(span_t name)
{
    name = last_part(name);
    span_take_suffix(&name, "_t");
    while (name.end > name.at && (is_digit(name.end[-1]) || name.end[-1] == '_'))
        name.end--;
    return name;
}

static bool is_fraction_type(span_t name)
{
    return span_is_one_of(last_part(name), " fraction rational mpq fmpq qq ");
}

/* A closed list, since sqrt(2) and f(3) have the same form. */
bool printout_is_number_type(span_t name)
{
    return is_fraction_type(name) ||
           span_is_one_of(without_size(name),
                          " int uint intc integer long ulong longlong short byte big bigint "
                          "mpz fmpz zz float double bigfloat decimal bool any real ");
}

/* A number, perhaps in quotes, and the comma or bracket after it, which is returned. */
static char take_argument(span_t *value, span_t *rest)
{
    span_take_any(rest, BLANKS "'\"");
    if (!span_take(rest, "order="))
        span_take(rest, "mod=");
    *value = span_take_any(rest, NUMERAL "^");
    span_take_any(rest, BLANKS "'\"");
    if (span_size(*value) == 0 || span_size(*rest) == 0 || !is_one_of(*value->at, DIGITS "+-."))
        return '\0';
    return *rest->at++;
}

static bool claim(scan_t *s, span_t size, bool of_field)
{
    if (span_size(size) == span_size(s->claimed) &&
        memcmp(size.at, s->claimed.at, span_size(size)) == 0)
        return true;
    s->claimed = size;
    return rewrite_claim(s->p, size, of_field);
}

/* After a name. Leaves `text` alone unless the name wraps one term. */
static bool unwrap_call(scan_t *s, span_t name, span_t *text)
{
    span_t rest = *text, first, second = {0};
    bool fraction = is_fraction_type(name), of_field = span_is_one_of(last_part(name), " gf ");
    bool residue = of_field || span_is_one_of(last_part(name), " mod nmod zmod ");
    char closing = (char)(span_take(&rest, "(")               ? ')'
                          : fraction && span_take(&rest, "[") ? ']'
                                                              : '\0');
    char after = (char)(closing ? take_argument(&first, &rest) : '\0');
    if (after == ',' && (fraction || residue)) {
        after = take_argument(&second, &rest);
    } else if (after == ')' && residue && span_take(&rest, "(")) { /* GF(11)(3) */
        second = first;
        after = take_argument(&first, &rest);
    }
    if (!closing || after != closing || (residue ? !second.at : !printout_is_number_type(name)))
        return true;
    buffer_add_span(s->out, first);
    if (fraction && second.at) {
        buffer_add_char(s->out, '/');
        buffer_add_span(s->out, second);
    }
    *text = rest;
    return !residue || claim(s, second, of_field);
}

static bool scan_name(scan_t *s, span_t *text)
{
    span_t name = span_take_name(text), bare = without_size(name);
    const char *after = text->at;
    if (s->p->batch->terms.field->kind == FIELD_BINARY && span_is_one_of(bare, " true false ") &&
        (s->out->size == 0 || s->out->data[s->out->size - 1] != '=')) {
        buffer_add_char(s->out, span_size(bare) == strlen("true") ? '1' : '0');
        return true;
    }
    bool ok = unwrap_call(s, name, text);
    if (text->at == after)
        buffer_add_span(s->out, name);
    return ok;
}

/* Python drops leading zeros, so literals of several widths cannot be joined. */
static bool scan_bits(scan_t *s, span_t *text)
{
    text->at += strlen("0b");
    size_t before = s->out->size;
    for (span_t bits = span_take_any(text, "01_"); bits.at < bits.end; bits.at++)
        buffer_add(s->out, bits.at, *bits.at != '_');
    size_t width = s->out->size - before;
    s->literal_bits = s->literal_bits ? s->literal_bits : width;
    rewrite_imply(s->p, FORMAT_BITS);
    return width == s->literal_bits || fail(s->p->work, AMBIGUOUS_INPUT,
                                            "the 0b numbers differ in width, so leading zeros may "
                                            "be missing; write each in full");
}

static void scan_number(scan_t *s, span_t *text)
{
    bool hex = after_prefix(text->at, "0x") || format_is_hex(s->p->reading.format);
    buffer_add_span(s->out, span_take_any(text, hex ? NUMERAL : DIGITS));
    span_t rest = *text;
    if (s->in_list && span_take(&rest, "//") && is_one_of(*rest.at, "-" DIGITS)) {
        buffer_add_char(s->out, '/');
        *text = rest;
        return;
    }
    size_t suffix = span_size(span_take_any(&rest, "uUlLn"));
    bool ends = span_size(rest) == 0 || is_one_of(*rest.at, BLANKS ",;)]}");
    if (suffix <= 3 && ends && (s->in_list || suffix == 0 || *text->at != 'n'))
        *text = rest;
}

bool rewrite_terms(buffer_t *out, span_t text, printout_t *p)
{
    scan_t s = {.p = p, .out = out};
    bool ok = true,
         bits = p->batch->terms.field->kind == FIELD_BINARY && !format_is_hex(p->reading.format);
    for (const char *start = text.at; ok && text.at < text.end && work_tick(p->work);) {
        bool joined = text.at > start && (is_digit(text.at[-1]) || is_name_start(text.at[-1]));
        if (*text.at == '#') {
            start = text.at;
            span_take_line(&text);
            buffer_add_span(out, (span_t){start, text.at});
        } else if (is_name_start(*text.at) && !joined) {
            ok = scan_name(&s, &text);
        } else if (bits && !joined && after_prefix(text.at, "0b") && is_one_of(text.at[2], "01")) {
            ok = scan_bits(&s, &text);
        } else if (is_digit(*text.at)) {
            scan_number(&s, &text);
        } else {
            s.in_list |= is_one_of(*text.at, "[{(");
            buffer_add_char(out, *text.at++);
        }
    }
    return ok;
}
