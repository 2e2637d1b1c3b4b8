#include "input/json.h"

#include "base/util.h"
#include "input/decode.h"
#include "input/doubts.h"
#include "input/notation.h"

#define JANSSON_SWELL 80 /* bytes of memory for a byte of JSON, at worst */

static const bool is_structural[256] = {
    ['"'] = true, ['['] = true, [']'] = true, ['{'] = true, ['}'] = true};
static const bool ends_number[256] = {[','] = true,  [']'] = true,  ['}'] = true, [' '] = true,
                                      ['\t'] = true, ['\n'] = true, ['\r'] = true};

typedef struct {
    span_t rest;
    work_t *work;
    cell_reader_t cells;
} scanner_t;

static char peek(scanner_t *s)
{
    while (s->rest.at < s->rest.end && is_space(*s->rest.at))
        s->rest.at++;
    return (char)(s->rest.at < s->rest.end ? *s->rest.at : '\0');
}

static bool take(scanner_t *s, char wanted)
{
    bool found = peek(s) == wanted;
    s->rest.at += found;
    return found;
}

static bool expected(scanner_t *s, const char *what)
{
    if (peek(s) == '\0')
        return fail(s->work, INVALID_JSON, "expected %s, but the JSON ends; it may be cut short",
                    what);
    return fail(s->work, INVALID_JSON, "expected %s at \"%s\"", what,
                excerpt(s->rest.at, size_min(span_size(s->rest), 20)).text);
}

/* The scanner is at the opening quote. */
static bool take_string(span_t *content, bool *escaped, scanner_t *s)
{
    const char *at = content->at = s->rest.at + 1;
    for (*escaped = false; at < s->rest.end && *at != '"'; at++) {
        if (*at == '\\' && at + 1 < s->rest.end) {
            *escaped = true;
            at++;
        }
    }
    content->end = at;
    s->rest.at = at;
    return take(s, '"') || expected(s, "a closing quote");
}

static span_t take_bare(scanner_t *s)
{
    span_t token = {s->rest.at, s->rest.at};
    while (token.end < s->rest.end && !ends_number[(unsigned char)*token.end])
        token.end++;
    s->rest.at = token.end;
    return token;
}

/* Finds only where a value ends; whoever reads it checks it. */
static bool skip_value(scanner_t *s)
{
    if (!is_structural[(unsigned char)peek(s)])
        return span_size(take_bare(s)) > 0 || expected(s, "a value");
    for (int depth = 0;;) {
        span_t content;
        bool escaped;
        if (s->rest.at == s->rest.end)
            return expected(s, "a closing bracket");
        if (*s->rest.at != '"')
            depth += is_one_of(*s->rest.at++, "[{") ? 1 : -1;
        else if (!take_string(&content, &escaped, s))
            return false;
        if (depth > (int)s->work->max_nesting)
            return fail(s->work, LIMIT_EXCEEDED, "the JSON nests deeper than max-nesting (%zu)",
                        s->work->max_nesting);
        if (depth <= 0)
            return true;
        const char *at = s->rest.at;
        while (at < s->rest.end && !is_structural[(unsigned char)*at])
            at++;
        s->rest.at = at;
    }
}

static const char *const member_names[MEMBER_TOTAL] = {"terms", "point", "sequences", "recurrence",
                                                       "from"};

static bool is_exactly(span_t span, const char *text)
{
    return span_size(span) == strlen(text) && memcmp(span.at, text, span_size(span)) == 0;
}

static bool add_settings(buffer_t *settings, span_t text, work_t *work)
{
    const size_t size = span_size(text);
    if (settings->size + size > JSON_MAX_SETTINGS)
        return fail(work, LIMIT_EXCEEDED, "apart from its terms, a JSON body has at most %d bytes",
                    JSON_MAX_SETTINGS);
    if (!work_spend(work, 100 * (double)size) || !work_reserve(work, JANSSON_SWELL * (double)size))
        return false;
    buffer_add_span(settings, text);
    return true;
}

/* `settings` gets all the text, with null in place of each member. */
static bool locate_members(span_t *members, buffer_t *settings, scanner_t *s)
{
    const char *copied = s->rest.at;
    take(s, '{');
    for (bool more = !take(s, '}'); more; more = !take(s, '}')) {
        span_t key;
        bool escaped;
        if (peek(s) != '"')
            return expected(s, "a key in double quotes");
        if (!take_string(&key, &escaped, s) || !(take(s, ':') || expected(s, "a colon")))
            return false;
        peek(s);
        span_t value = s->rest;
        if (!skip_value(s))
            return false;
        value.end = s->rest.at;
        for (member_t member = 0; member < MEMBER_TOTAL; member++) {
            if (!is_exactly(key, member_names[member]) || is_exactly(value, "null"))
                continue;
            if (!add_settings(settings, (span_t){copied, value.at}, s->work))
                return false;
            buffer_add_string(settings, "null");
            members[member] = value;
            copied = value.end;
        }
        if (peek(s) != '}' && !take(s, ','))
            return expected(s, "a comma or }");
    }
    return add_settings(settings, (span_t){copied, s->rest.end}, s->work);
}

static bool check_arrays(const span_t *members, work_t *work)
{
    for (member_t member = 0; member < MEMBER_FROM; member++) {
        const char *at = members[member].at;
        if (at && *at != '[' &&
            !(*at == '"' && (member == MEMBER_TERMS || member == MEMBER_RECURRENCE)))
            return fail(work, INVALID_REQUEST, "%s must be an array, such as %s",
                        member_names[member],
                        member == MEMBER_SEQUENCES ? "[[1, 2], [3]]" : "[1, \"3/4\"]");
    }
    return true;
}

bool json_read_object(json_t **settings, span_t members[MEMBER_TOTAL], span_t text, work_t *work)
{
    scanner_t s = {text, .work = work};
    buffer_t rest = {0};
    json_error_t error;
    memset(members, 0, MEMBER_TOTAL * sizeof *members);
    bool ok = work_spend(work, (double)span_size(text)) && locate_members(members, &rest, &s);
    if (ok && !(*settings = json_loadb(rest.data, rest.size, JSON_REJECT_DUPLICATES, &error)))
        ok = fail(work,
                  json_error_code(&error) == json_error_numeric_overflow ? INVALID_REQUEST
                                                                         : INVALID_JSON,
                  "%s", error.text);
    buffer_clear(&rest);
    return ok && check_arrays(members, work);
}

bool json_take_item(span_t *item, span_t *rest, work_t *work)
{
    scanner_t s = {*rest, .work = work};
    const bool first = !item->at && take(&s, '[');
    *item = (span_t){0};
    if (take(&s, ']'))
        return peek(&s) == '\0' || expected(&s, "nothing after the array");
    if (!first && !take(&s, ','))
        return expected(&s, "a comma or ]");
    peek(&s);
    item->at = s.rest.at;
    bool ok = skip_value(&s);
    item->end = s.rest.at;
    *rest = s.rest;
    return ok;
}

static bool is_unicode_escape(span_t text)
{
    bool found = span_size(text) >= 6 && text.at[0] == '\\' && text.at[1] == 'u';
    for (size_t i = 2; found && i < 6; i++)
        found = hex_value(text.at[i]) < 16;
    return found;
}

static uint32_t escaped_point(const char *escape)
{
    return hex_value(escape[2]) << 12 | hex_value(escape[3]) << 8 | hex_value(escape[4]) << 4 |
           hex_value(escape[5]);
}

/* Undoes the escapes that can occur in a number. Any other stays, and makes the term invalid. */
static void unescape(buffer_t *out, span_t text)
{
    while (text.at < text.end) {
        if (is_unicode_escape(text)) {
            uint32_t point = escaped_point(text.at);
            if (decode_counterpart(point))
                buffer_add_string(out, decode_counterpart(point));
            else if (point >= ' ' && point <= '~')
                buffer_add_char(out, (char)point);
            else
                buffer_add(out, text.at, 6);
            text.at += 6;
        } else if (span_size(text) >= 2 && text.at[0] == '\\' && is_one_of(text.at[1], "/nrt")) {
            buffer_add_char(out, text.at[1] == '/' ? '/' : ' ');
            text.at += 2;
        } else {
            buffer_add_char(out, *text.at++);
        }
    }
}

static bool read_string_term(scanner_t *s)
{
    span_t content;
    bool escaped;
    if (!take_string(&content, &escaped, s))
        return false;
    buffer_t plain = {0};
    if (escaped && span_size(content) <= s->work->max_digits) {
        unescape(&plain, content);
        content.at = buffer_string(&plain);
        content.end = content.at + plain.size;
    }
    bool ok = notation_add(&s->cells, span_trimmed(content), PROBLEM_NOWHERE);
    buffer_clear(&plain);
    return ok;
}

static bool read_term(scanner_t *s)
{
    batch_t *batch = s->cells.batch;
    char first = peek(s);
    if (first == '"')
        return read_string_term(s);
    if (first == '0' && is_digit(s->rest.at[1]) &&
        batch->format == FORMAT_JSON) /* most likely the tail of 1,024 */
        return expected(s, "a number with no leading zero");
    span_t number = take_bare(s);
    if (is_letter(first) && batch->terms.field->kind == FIELD_BINARY &&
        batch->format == FORMAT_JSON && span_is_one_of(number, " true false ")) {
        vec_push_word(&batch->terms, is_one_of(first, "tT"));
        return true;
    }
    return span_size(number) > 0 ? notation_add(&s->cells, number, PROBLEM_NOWHERE)
                                 : expected(s, "a term");
}

static bool read_array(scanner_t *s)
{
    if (!take(s, '['))
        return expected(s, "[");
    for (bool more = peek(s) != ']'; more; more = take(s, ',')) {
        if (!read_term(s) || !work_tick(s->work))
            return false;
    }
    return take(s, ']') || expected(s, "a comma or ]");
}

static bool begin_terms(scanner_t *s, batch_t *batch, span_t array, format_t format, work_t *work)
{
    *s = (scanner_t){array, work, {.batch = batch, .work = work}};
    size_t commas = 0;
    for (const char *at = array.at; at < array.end; at++)
        commas += *at == ',';
    batch->format = format > FORMAT_LIST ? format : FORMAT_JSON;
    return notation_check_field(format, batch->terms.field, work) &&
           notation_begin(&s->cells, array, commas + 1);
}

static bool end_terms(scanner_t *s, format_t format)
{
    doubts_add(s->cells.batch, format);
    return peek(s) == '\0' || expected(s, "nothing after the array");
}

bool json_read_terms(batch_t *batch, span_t array, format_t format, work_t *work)
{
    scanner_t s;
    return begin_terms(&s, batch, array, format, work) && read_array(&s) && end_terms(&s, format);
}

static bool misshapen(scanner_t *s, size_t term, dimensions_t d)
{
    if (peek(s) == '\0')
        return expected(s, "the rest of a matrix");
    fail(
        s->work, INVALID_TERM,
        "the term at index %zu is not %zu rows of %zu entries each; its shape goes wrong at \"%s\"",
        term, d.rows, d.columns, excerpt(s->rest.at, size_min(span_size(s->rest), 20)).text);
    s->work->problem.index = (int64_t)term;
    return false;
}

/* In a notation such as bits, one cell may be a whole row. */
static bool read_row(scanner_t *s, size_t term, dimensions_t d)
{
    const vec_t *entries = &s->cells.batch->terms;
    const size_t end = entries->length + d.columns;
    const bool bracketed = take(s, '[');
    do {
        if (is_one_of(peek(s), "[]") || entries->length >= end)
            return misshapen(s, term, d);
        if (!read_term(s) || !work_tick(s->work))
            return false;
    } while (bracketed && take(s, ','));
    return (entries->length == end && (!bracketed || take(s, ']'))) || misshapen(s, term, d);
}

static bool read_matrix(scanner_t *s, size_t term, dimensions_t d)
{
    for (size_t i = 0; i < d.rows; i++) {
        if (!take(s, i == 0 ? '[' : ','))
            return misshapen(s, term, d);
        if (!read_row(s, term, d))
            return false;
    }
    return take(s, ']') || misshapen(s, term, d);
}

bool json_read_matrices(batch_t *batch, span_t array, dimensions_t dimensions, format_t format,
                        work_t *work)
{
    scanner_t s;
    if (!begin_terms(&s, batch, array, format, work) || !(take(&s, '[') || expected(&s, "[")))
        return false;
    size_t term = 0;
    for (bool more = peek(&s) != ']'; more; more = take(&s, ',')) {
        if (!read_matrix(&s, term++, dimensions))
            return false;
    }
    return (take(&s, ']') || expected(&s, "a comma or ]")) && end_terms(&s, format);
}

/* As UTF-8. No number has a character that takes a pair of surrogates, so each becomes a ?. */
static void add_character(buffer_t *out, uint32_t point)
{
    if (point < 0x80 || (point >= 0xD800 && point <= 0xDFFF))
        buffer_add_char(out, (char)(point > 0 && point < 0x80 ? point : '?'));
    else if (point < 0x800)
        buffer_add(out, (uint8_t[]){0xC0 | point >> 6, 0x80 | (point & 0x3F)}, 2);
    else
        buffer_add(
            out, (uint8_t[]){0xE0 | point >> 12, 0x80 | (point >> 6 & 0x3F), 0x80 | (point & 0x3F)},
            3);
}

bool json_read_string(buffer_t *out, span_t string, work_t *work)
{
    double size = (double)span_size(string);
    if (!work_spend(work, 10 * size) || !work_reserve(work, 2 * size))
        return false;
    static const char escapes[] = "\"\\/bfnrt", values[] = "\"\\/\b\f\n\r\t";
    for (span_t rest = {string.at + 1, string.end - 1}; rest.at < rest.end && work_tick(work);) {
        if (*rest.at != '\\') {
            buffer_add_char(out, *rest.at++);
        } else if (is_unicode_escape(rest)) {
            add_character(out, escaped_point(rest.at));
            rest.at += 6;
        } else if (is_one_of(rest.at[1], escapes)) {
            buffer_add_char(out, values[strchr(escapes, rest.at[1]) - escapes]);
            rest.at += 2;
        } else {
            return fail(work, INVALID_JSON, "\"%s\" is no escape of JSON",
                        excerpt(rest.at, 2).text);
        }
    }
    return work_tick(work);
}
