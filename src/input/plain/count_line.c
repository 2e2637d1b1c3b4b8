#include "input/plain/count_line.h"

#define LEAST_COUNT 3 /* a smaller one matches by chance too often */

static size_t read_numbers(count_line_t *count, span_t line)
{
    size_t width = 0;
    while (width < COUNT_OF(count->numbers) && (*line.at != '0' || !is_digit(line.at[1])) &&
           span_take_count(&count->numbers[width], &line))
        width++;
    return span_size(line) == 0 ? width : 0;
}

/* Stops soon after `most`. A run of bits counts as its bits. */
static size_t count_terms(line_t line, bool binary, size_t most)
{
    size_t count = 0;
    for (cell_t cell; count <= most && line_next_cell(&cell, &line);)
        count +=
            binary && span_run(cell.text, "01") == span_size(cell.text) ? span_size(cell.text) : 1;
    return count;
}

void count_line_skip(count_line_t *count, surroundings_t *around, batch_t *batch, bool unfinished)
{
    const bool binary = batch->terms.field->kind == FIELD_BINARY;
    lines_t rest = around->body;
    line_t first, line;
    *count = (count_line_t){0};
    if (around->bracketed || !lines_next(&first, &rest) || !read_numbers(count, first.rest))
        return;
    const lines_t below = rest;
    const size_t width = read_numbers(count, first.rest), stated = count->numbers[0];
    /* Rows of bits such as 1000 must not be taken for counts. */
    const size_t own = count_terms(first, binary, SIZE_MAX);
    bool more = lines_next(&line, &rest), possible = stated >= LEAST_COUNT && !(binary && own >= 8);
    count->width = more ? width : 0;
    count->line = first.number;
    if (possible && !more)
        batch->certain = 0;
    size_t found = possible && more ? count_terms(line, binary, stated) : 0;
    if (found <= own)
        return;
    while (found <= stated && lines_next(&line, &rest))
        found += count_terms(line, binary, stated);
    if (found <= stated)
        batch->certain = 0;
    count->skipped = found == stated && !unfinished;
    if (!count->skipped)
        return;
    around->body = below;
    batch_note(batch,
               "skipped line %jd as the count of the terms; if it is a term, say format=list",
               (intmax_t)first.number);
}

void count_line_doubt(const count_line_t *count, batch_t *batch)
{
    size_t others = size_minus(batch->terms.length, count->width);
    for (size_t i = 0; !count->skipped && batch->format == FORMAT_LIST && i < count->width; i++) {
        if (count->numbers[i] == others && others >= LEAST_COUNT) {
            batch_doubt(batch,
                        "line %jd was read as terms, but may be the count of the %zu that "
                        "follow; if so, remove it",
                        (intmax_t)count->line, others);
            return;
        }
    }
}
