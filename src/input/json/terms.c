/* The elements of a JSON body: arrays of numbers or of matrices, and strings. */
#include "input/bytes/decode.h"
#include "input/json/json.h"
#include "input/json/scanner.h"
#include "input/terms/doubts.h"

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
    if (!scan_string(&content, &escaped, s))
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
    char first = scan_peek(s);
    if (first == '"')
        return read_string_term(s);
    if (first == '0' && is_digit(s->rest.at[1]) &&
        batch->format == FORMAT_JSON) /* most likely the tail of 1,024 */
        return scan_expected(s, "a number with no leading zero");
    span_t number = scan_bare(s);
    if (is_letter(first) && batch->terms.field->kind == FIELD_BINARY &&
        batch->format == FORMAT_JSON && span_is_one_of(number, " true false ")) {
        vec_push_word(&batch->terms, is_one_of(first, "tT"));
        return true;
    }
    return span_size(number) > 0 ? notation_add(&s->cells, number, PROBLEM_NOWHERE)
                                 : scan_expected(s, "a term");
}

static bool read_array(scanner_t *s)
{
    if (!scan_take(s, '['))
        return scan_expected(s, "[");
    for (bool more = scan_peek(s) != ']'; more; more = scan_take(s, ',')) {
        if (!read_term(s) || !work_tick(s->work))
            return false;
    }
    return scan_take(s, ']') || scan_expected(s, "a comma or ]");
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
    return scan_peek(s) == '\0' || scan_expected(s, "nothing after the array");
}

bool json_read_terms(batch_t *batch, span_t array, format_t format, work_t *work)
{
    scanner_t s;
    return begin_terms(&s, batch, array, format, work) && read_array(&s) && end_terms(&s, format);
}

static bool misshapen(scanner_t *s, size_t term, dimensions_t d)
{
    if (scan_peek(s) == '\0')
        return scan_expected(s, "the rest of a matrix");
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
    const bool bracketed = scan_take(s, '[');
    do {
        if (is_one_of(scan_peek(s), "[]") || entries->length >= end)
            return misshapen(s, term, d);
        if (!read_term(s) || !work_tick(s->work))
            return false;
    } while (bracketed && scan_take(s, ','));
    return (entries->length == end && (!bracketed || scan_take(s, ']'))) || misshapen(s, term, d);
}

static bool read_matrix(scanner_t *s, size_t term, dimensions_t d)
{
    for (size_t i = 0; i < d.rows; i++) {
        if (!scan_take(s, i == 0 ? '[' : ','))
            return misshapen(s, term, d);
        if (!read_row(s, term, d))
            return false;
    }
    return scan_take(s, ']') || misshapen(s, term, d);
}

bool json_read_matrices(batch_t *batch, span_t array, dimensions_t dimensions, format_t format,
                        work_t *work)
{
    scanner_t s;
    if (!begin_terms(&s, batch, array, format, work) ||
        !(scan_take(&s, '[') || scan_expected(&s, "[")))
        return false;
    size_t term = 0;
    for (bool more = scan_peek(&s) != ']'; more; more = scan_take(&s, ',')) {
        if (!read_matrix(&s, term++, dimensions))
            return false;
    }
    return (scan_take(&s, ']') || scan_expected(&s, "a comma or ]")) && end_terms(&s, format);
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
