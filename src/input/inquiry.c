#include "input/inquiry.h"

#define OPENERS "[{("
#define CLOSERS "]})"

/* As the document's terms would be read, were they this text. */
static bool read_as(batch_t *batch, buffer_t *text, const document_t *document, format_t format,
                    work_t *work)
{
    const document_t other = {.terms = span_of(text), .strict = document->strict};
    batch_reset(batch, batch->terms.field);
    return document_read_terms(batch, &other, format, work);
}

static size_t count_cells(span_t row)
{
    size_t count = 0;
    for (span_take_any(&row, BLANKS ","); row.at < row.end;
         span_take_any(&row, BLANKS ","), count++)
        row.at += span_until(row, BLANKS ",");
    return count;
}

/* Joins rows whose lengths rise in even steps, but for the last, which may be cut short. Returns
 * the step, or 0 if the text is no such list. */
static size_t join_rows(buffer_t *out, size_t *first, span_t text)
{
    size_t rows = 0, step = 0;
    text = span_trimmed(text);
    if (span_size(text) < 2 || !is_one_of(*text.at++, OPENERS) || !is_one_of(*--text.end, CLOSERS))
        return 0;
    for (text = span_trimmed(text); text.at < text.end; rows++) {
        if (!is_one_of(*text.at++, OPENERS))
            return 0;
        span_t row = {text.at, text.at + span_until(text, OPENERS CLOSERS)};
        if (row.end == text.end || !is_one_of(*row.end, CLOSERS))
            return 0;
        text.at = row.end + 1;
        span_take_any(&text, BLANKS ",");
        const size_t length = count_cells(row);
        *first = rows == 0 ? length : *first;
        step = rows == 1 ? size_minus(length, *first) : step;
        if (length == 0 || length > *first + rows * step ||
            (length < *first + rows * step && text.at < text.end))
            return 0;
        row = span_trimmed(row);
        span_take_suffix(&row, ",");
        buffer_add_char(out, rows ? ',' : '[');
        buffer_add_span(out, row);
    }
    buffer_add_char(out, ']');
    return step;
}

/* Writes a digit for each mark of an unknown term, and returns whether there was any. */
static bool fill_in(buffer_t *out, span_t text, char digit)
{
    bool any = false;
    for (out->size = 0; text.at < text.end; text.at++) {
        const size_t size = *text.at == '?' ? 1
                            : span_size(text) >= 4 && (strncmp(text.at, "null", 4) == 0 ||
                                                       strncmp(text.at, "None", 4) == 0)
                                ? 4
                                : 0;
        buffer_add_char(out, (char)(size ? digit : *text.at));
        text.at += size ? size - 1 : 0;
        any |= size > 0;
    }
    return any;
}

/* The text is read twice, with different digits for the marks. The terms that differ are unknown,
 * in whatever notation they are. */
static bool read_with_unknowns(bool *read, batch_t *batch, span_t text, const document_t *document,
                               format_t format, work_t *work)
{
    buffer_t filled = {0};
    batch_t other = {.terms = vec_empty(batch->terms.field), .term_size = 1};
    *read = fill_in(&filled, text, '0');
    bool ok = !*read || read_as(&other, &filled, document, format, work);
    ok = ok && (!*read || (fill_in(&filled, text, format_is_hex(format) ? 'f' : '1') &&
                           read_as(batch, &filled, document, format, work)));
    const size_t length = batch->terms.length;
    if (ok && *read && other.terms.length != length)
        ok = fail(work, AMBIGUOUS_INPUT,
                  "it is not clear how many terms each ? stands for; put commas between the terms");
    for (size_t i = 0; ok && *read &&
                       (i += vec_agreement(&batch->terms, i, &other.terms, i, length - i)) < length;
         i++) {
        batch->unknown.field = &field_of_bits;
        vec_resize(&batch->unknown, length);
        batch->unknown.words[i / 64] |= (uint64_t)1 << i % 64;
    }
    batch_clear(&other);
    buffer_clear(&filled);
    return ok;
}

bool inquiry_read(batch_t *batch, const document_t *document, format_t format, work_t *work)
{
    const size_t mark = work->reserved;
    if (document_read_terms(batch, document, format, work))
        return true;
    const problem_t refusal = work->problem;
    const double size = (double)span_size(document->terms);
    work_release_to(work, mark);
    if (!is_misreading(&refusal) || !work_spend(work, 20 * size) || !work_reserve(work, 2 * size))
        return false;
    buffer_t joined = {0};
    size_t first = 0;
    const size_t step = join_rows(&joined, &first, document->terms);
    bool read = step > 0;
    bool ok = read ? read_as(batch, &joined, document, FORMAT_LIST, work)
                   : read_with_unknowns(&read, batch, document->terms, document, format, work);
    batch->first_row = step ? first : 0;
    batch->row_step = step;
    buffer_clear(&joined);
    if (!read)
        work->problem = refusal;
    return ok && read;
}
