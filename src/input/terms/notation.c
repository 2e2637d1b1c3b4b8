#include "input/terms/notation.h"

#include <endian.h>

#include "field/element.h"

#define HEX_DIGITS DIGITS "abcdefABCDEF"

bool notation_check_field(format_t format, const field_t *field, work_t *work)
{
    bool of_bits = format == FORMAT_BITS || format == FORMAT_HEX_LSB || format == FORMAT_SIGNS;
    return !of_bits || field->kind == FIELD_BINARY ||
           fail(work, INVALID_REQUEST, "format=%s needs the field GF(2)", format_name(format));
}

static bool refuse_cell(const cell_reader_t *n, span_t cell, const char *wanted, int64_t line)
{
    fail(n->work, INVALID_TERM, "\"%s\" is not %s", span_excerpt(cell).text, wanted);
    return batch_blame(n->batch, line, n->work);
}

static bool add_bits(const cell_reader_t *n, span_t run, int64_t line)
{
    vec_t *terms = &n->batch->terms;
    span_take(&run, "0b");
    size_t at = terms->length, count = span_run(run, "01");
    vec_resize(terms, at + count);
    for (size_t i = 0; i < count;) {
        uint64_t word = 0;
        size_t start = i;
        const size_t end = size_min(count, i + 64);
        for (uint64_t eight; i + 8 <= end;
             i += 8) { /* the product gathers the low bit of each byte */
            memcpy(&eight, run.at + i, sizeof eight);
            word |=
                (le64toh(eight) & 0x0101010101010101U) * 0x0102040810204080U >> 56 << (i - start);
        }
        for (; i < end; i++)
            word |= (uint64_t)(run.at[i] & 1) << (i - start);
        bits_xor(terms->words, at + start, &word, 0, i - start);
    }
    return (count == span_size(run) && count > 0) ||
           refuse_cell(n, (span_t){run.at + count, run.end}, "a run of 0 and 1", line);
}

static void push_bits(vec_t *terms, unsigned value, unsigned count, bool low_first)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < count; i++)
        bits |= (uint64_t)(value >> i & 1) << (low_first ? i : count - 1 - i);
    vec_resize(terms, terms->length + count);
    bits_xor(terms->words, terms->length - count, &bits, 0, count);
}

static span_t take_hex(span_t *text)
{
    if (span_size(*text) > 2 && is_one_of(text->at[0], "0\\") && is_one_of(text->at[1], "xX"))
        text->at += 2;
    return span_take_any(text, HEX_DIGITS);
}

static bool add_hex_bits(const cell_reader_t *n, span_t digits, int64_t line)
{
    vec_t *terms = &n->batch->terms;
    bool low_first = n->batch->format == FORMAT_HEX_LSB;
    if (n->of_bytes && span_size(digits) == 1) {
        push_bits(terms, hex_value(*digits.at), 8, low_first);
        return true;
    }
    if (low_first && span_size(digits) % 2 != 0)
        return refuse_cell(n, digits, "a whole number of bytes", line);
    for (; span_size(digits) >= 2 && work_tick(n->work); digits.at += 2)
        push_bits(terms, 16 * hex_value(digits.at[0]) + hex_value(digits.at[1]), 8, low_first);
    if (span_size(digits) == 1)
        push_bits(terms, hex_value(*digits.at), 4, false);
    return true;
}

static bool add_hex_number(const cell_reader_t *n, span_t digits, bool negative, int64_t line)
{
    buffer_t number = {0};
    buffer_add_string(&number, negative ? "-0x" : "0x");
    buffer_add_span(&number, digits);
    bool ok = element_read(&n->batch->terms, number.data, number.size, n->work) ||
              batch_blame(n->batch, line, n->work);
    buffer_clear(&number);
    return ok;
}

/* A cell may be several bytes, as 96:a1 and \x96\xa1 are. */
static bool add_hex(const cell_reader_t *n, span_t cell, int64_t line)
{
    bool binary = n->batch->terms.field->kind == FIELD_BINARY;
    span_t rest = cell;
    bool negative = !binary && span_take(&rest, "-");
    do {
        span_t digits = take_hex(&rest);
        bool joined = span_size(digits) == 2 && span_size(rest) > 1 && is_one_of(*rest.at, ":-\\");
        if (span_size(digits) == 0 || (span_size(rest) > 0 && !joined))
            return refuse_cell(n, cell, "hexadecimal", line);
        rest.at += joined && *rest.at != '\\';
        if (!(binary ? add_hex_bits(n, digits, line) : add_hex_number(n, digits, negative, line)))
            return false;
    } while (span_size(rest) > 0 && work_tick(n->work));
    return true;
}

/* 1, -1.0 and the like, or a run such as ++-+. */
static bool add_signs(const cell_reader_t *n, span_t cell, int64_t line)
{
    span_t rest = cell, signs = span_take_any(&rest, "+-");
    if (span_size(rest) == 0 && span_size(signs) > 0) {
        for (; signs.at < signs.end && work_tick(n->work); signs.at++)
            vec_push_word(&n->batch->terms, *signs.at == '-');
        return true;
    }
    bool one = span_size(signs) <= 1 && span_take(&rest, "1");
    if (span_take(&rest, "."))
        span_take_any(&rest, "0");
    if (span_size(rest) == strlen("e+00") && after_prefix(rest.at, "e+00"))
        rest.at = rest.end;
    if (!one || span_size(rest) > 0)
        return refuse_cell(n, cell, "1 or -1", line);
    vec_push_word(&n->batch->terms, *cell.at == '-');
    return true;
}

static bool add_digits(const cell_reader_t *n, span_t cell, int64_t line)
{
    span_t rest = cell, digits = span_take_any(&rest, DIGITS);
    if (span_size(rest) > 0 || span_size(digits) == 0)
        return refuse_cell(n, cell, "a run of digits", line);
    for (; digits.at < digits.end && work_tick(n->work); digits.at++) {
        if (!element_push_word(&n->batch->terms, (uint64_t)(*digits.at - '0'), n->work))
            return batch_blame(n->batch, line, n->work);
    }
    return true;
}

bool notation_add(const cell_reader_t *n, span_t cell, int64_t line)
{
    switch (n->batch->format) {
    case FORMAT_BITS:
        return add_bits(n, cell, line);
    case FORMAT_HEX:
    case FORMAT_HEX_LSB:
        return add_hex(n, cell, line);
    case FORMAT_SIGNS:
        return add_signs(n, cell, line);
    case FORMAT_DIGITS:
        return add_digits(n, cell, line);
    default:
        return batch_add(n->batch, cell, line, n->work);
    }
}

/* Leading zeros are bits too, so the widths of the groups matter. */
static bool measure_hex(cell_reader_t *n, span_t text)
{
    size_t groups = 0, prefixed = 0, first = 0, least = SIZE_MAX, most = 0;
    bool zero_first = false;
    while (text.at < text.end && work_tick(n->work)) {
        const char *start = text.at;
        span_t digits = take_hex(&text);
        size_t size = span_size(digits);
        if (size == 0 && *start == '#')
            span_take_line(&text);
        text.at += text.at == start;
        if (size == 0)
            continue;
        if (groups == 1 && zero_first && first >= 6 && size < first - 1)
            return fail(n->work, AMBIGUOUS_INPUT,
                        "this looks like a dump with an offset on each line; send the bytes alone");
        zero_first = strspn(digits.at, "0") >= size;
        first = groups++ == 0 ? size : first;
        prefixed += digits.at > start;
        least = size_min(least, size);
        most = size_max(most, size);
    }
    n->of_bytes = most == 2;
    n->batch->certain = least == 1 && most <= 2 ? 0 : n->batch->certain;
    if (prefixed > 1 && most > 2 && least < most && n->batch->terms.field->kind == FIELD_BINARY)
        batch_doubt(n->batch, "the numbers differ in width, and each digit was read as four bits; "
                              "if they are words, write their leading zeros");
    return true;
}

bool notation_begin(cell_reader_t *n, span_t text, size_t cells)
{
    format_t format = n->batch->format;
    bool binary = n->batch->terms.field->kind == FIELD_BINARY;
    if (format == FORMAT_BITS || format == FORMAT_DIGITS || format == FORMAT_SIGNS)
        cells = span_size(text);
    if (format_is_hex(format))
        cells = binary ? 8 * span_size(text) : span_size(text) / 2 + 1;
    return batch_announce(n->batch, cells, span_size(text), n->work) &&
           (!format_is_hex(format) || measure_hex(n, text));
}

static bool open_bytes(span_t *text)
{
    *text = span_trimmed(*text);
    if (span_take(text, "bytearray(") && !span_take_suffix(text, ")"))
        return false;
    if (span_size(*text) < 3 || text->at[0] != 'b' || !is_one_of(text->at[1], "'\"") ||
        text->end[-1] != text->at[1])
        return false;
    *text = (span_t){text->at + 2, text->end - 1};
    return true;
}

bool notation_is_bytes(span_t text)
{
    return open_bytes(&text);
}

/* -1 for what Python does not print. */
static int take_byte(span_t *text)
{
    static const char escapes[] = "nrt\\'\"", values[] = "\n\r\t\\'\"";
    char c = *text->at++;
    if (c != '\\')
        return c >= ' ' && c <= '~' && c != *text->end ? c : -1;
    if (span_size(*text) >= 3 && text->at[0] == 'x' && hex_value(text->at[1]) < 16 &&
        hex_value(text->at[2]) < 16) {
        text->at += 3;
        return (int)(16 * hex_value(text->at[-2]) + hex_value(text->at[-1]));
    }
    return span_size(*text) > 0 && is_one_of(*text->at, escapes)
               ? values[strchr(escapes, *text->at++) - escapes]
               : -1;
}

bool notation_read_bytes(batch_t *batch, span_t text, format_t format, work_t *work)
{
    open_bytes(&text);
    bool binary = batch->terms.field->kind == FIELD_BINARY;
    if (!format_is_hex(format) && span_size(text) > 0 &&
        span_run(text, DIGITS " ,-\\n") == span_size(text))
        return fail(work, AMBIGUOUS_INPUT,
                    "these bytes are all digits, so they may be text; remove the b and the quotes, "
                    "or say format=hex if each byte counts");
    batch->format = format_is_hex(format) ? format : FORMAT_HEX;
    if (!batch_announce(batch, 8 * span_size(text), 0, work))
        return false;
    while (text.at < text.end && work_tick(work)) {
        span_t place = text;
        int byte = take_byte(&text);
        if (byte < 0)
            return refuse_cell(&(cell_reader_t){batch, false, work}, place,
                               "a byte as Python prints it", PROBLEM_NOWHERE);
        if (binary)
            push_bits(&batch->terms, (unsigned)byte, 8, format == FORMAT_HEX_LSB);
        else if (!element_push_word(&batch->terms, (uint64_t)byte, work))
            return batch_blame(batch, PROBLEM_NOWHERE, work);
    }
    return true;
}
