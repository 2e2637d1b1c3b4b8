#include "input/text.h"

#include "base/util.h"
#include "input/layout.h"

/* Refuses the signs that terms are missing, which no format may pass over. */
static bool check_cell(const batch_t *batch, const cell_t *cell, const line_t *line, work_t *work)
{
    size_t size = span_size(cell->text);
    if (cell->gap == GAP_EMPTY_CELL || size == 0)
        fail(work, AMBIGUOUS_INPUT,
             "an empty cell may be a missing term; fill it in, or remove the extra separator");
    else if (size >= 3 && (cell->text.at[1] == '.' || cell->text.end[-2] == '.') &&
             memmem(cell->text.at, size, "...", 3))
        fail(work, AMBIGUOUS_INPUT, "\"...\" stands for terms that are left out; send every term");
    else if (cell->quoted && memchr(cell->text.at, ',', size))
        fail(work, AMBIGUOUS_INPUT,
             "the comma in \"%s\" may mark thousands or decimals; write the number with no "
             "thousands separator and with a decimal point",
             excerpt(cell->text.at, size).text);
    else
        return true;
    return batch_blame(batch, line->number, work);
}

static bool add_bits(batch_t *batch, span_t run, const line_t *line, work_t *work)
{
    vec_t *terms = &batch->terms;
    size_t at = terms->length, count = size_min(strspn(run.at, "01"), span_size(run));
    vec_resize(terms, at + count);
    for (size_t i = 0; i < count;) {
        uint64_t word = 0;
        size_t start = i;
        for (size_t end = size_min(count, i + 64); i < end; i++)
            word |= (uint64_t)(run.at[i] & 1) << (i - start);
        bits_xor(terms->words, at + start, &word, 0, i - start);
    }
    if (count == span_size(run))
        return true;
    fail(work, INVALID_TERM, "\"%s\" is not a run of 0 and 1",
         excerpt(run.at + count, span_size(run) - count).text);
    return batch_blame(batch, line->number, work);
}

static bool read_cells(batch_t *batch, line_t *line, work_t *work)
{
    for (cell_t cell; line_next_cell(&cell, line);) {
        if (!check_cell(batch, &cell, line, work) ||
            !(batch->format == FORMAT_BITS ? add_bits(batch, cell.text, line, work)
                                           : batch_add(batch, cell.text, line->number, work)))
            return false;
    }
    return true;
}

static bool read_row(batch_t *batch, int64_t *first_index, line_t *line, work_t *work)
{
    cell_t label, term, extra;
    int64_t index, position = (int64_t)batch->terms.length;
    if (!line_next_cell(&label, line) || !line_next_cell(&term, line) ||
        line_next_cell(&extra, line) || !cell_index(&index, &label)) {
        fail(work, INVALID_TERM, "an indexed row is a whole number and one term");
        return batch_blame(batch, line->number, work);
    }
    if (position == 0)
        *first_index = index;
    if (index != *first_index + position) {
        fail(work, AMBIGUOUS_INPUT,
             "the row is numbered %jd where %jd is due; add the missing rows", (intmax_t)index,
             (intmax_t)(*first_index + position));
        return batch_blame(batch, line->number, work);
    }
    return check_cell(batch, &label, line, work) && check_cell(batch, &term, line, work) &&
           batch_add(batch, term.text, line->number, work);
}

/* No fewer than the cells: the places where a separator gives way to something else. */
static size_t count_cells(span_t text)
{
    size_t count = 1;
    for (const char *at = text.at + 1; at < text.end; at++)
        count += (size_t)(((at[-1] < '-') | (at[-1] == ';')) & (*at > ' '));
    return count;
}

bool text_read(batch_t *batch, span_t text, format_t format, bool unfinished, work_t *work)
{
    const field_t *field = batch->terms.field;
    if (format == FORMAT_BITS && field->kind != FIELD_BINARY)
        return fail(work, INVALID_REQUEST, "format=bits needs the field GF(2)");
    surroundings_t around;
    if (!work_spend(work, 4 * (double)span_size(text)) ||
        !surroundings_find(&around, batch, text, unfinished, work) ||
        (format == FORMAT_DETECT && !layout_detect(&format, &around, field, work)))
        return false;
    batch->format = format;
    batch->bracketed = around.bracketed;
    size_t count = format == FORMAT_BITS ? span_size(text) : count_cells(text);
    bool ok = batch_announce(batch, count, span_size(text), work);
    int64_t first_index = 0;
    for (line_t line; ok && lines_next(&line, &around.body);)
        ok = format == FORMAT_INDEXED ? read_row(batch, &first_index, &line, work)
                                      : read_cells(batch, &line, work);
    return ok;
}
