#include "input/text.h"

#include "input/plain/count_line.h"
#include "input/plain/layout.h"
#include "input/plain/plain_list.h"
#include "input/printout/printout.h"
#include "input/terms/doubts.h"
#include "input/terms/notation.h"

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

static bool read_cells(const cell_reader_t *reader, line_t *line)
{
    for (cell_t cell; line_next_cell(&cell, line);) {
        if (!check_cell(reader->batch, &cell, line, reader->work) ||
            !notation_add(reader, cell.text, line->number))
            return false;
    }
    return true;
}

static bool read_row(batch_t *batch, line_t *line, work_t *work)
{
    cell_t label, term, extra;
    int64_t index, position = (int64_t)batch->terms.length;
    if (!line_next_cell(&label, line) || !line_next_cell(&term, line) ||
        line_next_cell(&extra, line) || !cell_index(&index, &label)) {
        fail(work, INVALID_TERM, "an indexed row is a whole number and one term");
        return batch_blame(batch, line->number, work);
    }
    if (position == 0)
        batch->first_index = index;
    if (index != batch->first_index + position) {
        fail(work, AMBIGUOUS_INPUT,
             "the row is numbered %jd where %jd is due; add the missing rows", (intmax_t)index,
             (intmax_t)(batch->first_index + position));
        return batch_blame(batch, line->number, work);
    }
    return check_cell(batch, &label, line, work) && check_cell(batch, &term, line, work) &&
           batch_add(batch, term.text, line->number, work);
}

/* At the end, a row of # may be a rule or a number too wide for its column. */
static void doubt_last_line(batch_t *batch, span_t text)
{
    text = span_trimmed(text);
    size_t marks = 0;
    while (span_take_suffix(&text, "#"))
        marks++;
    if (marks >= 3 && span_size(text) > 0 && is_digit(text.end[-1]))
        batch_doubt(
            batch,
            "the #### at the end was skipped as a comment; if it hides a term, widen its column");
}

static bool read_plain(batch_t *batch, span_t text, reading_t reading, work_t *work)
{
    surroundings_t around;
    count_line_t count = {0};
    cell_reader_t reader = {.batch = batch, .work = work};
    batch->format = reading.format;
    batch->certain = SIZE_MAX;
    if (!surroundings_find(&around, batch, text, reading, work))
        return false;
    size_t cells = cells_estimate(around.body.rest);
    if (!notation_begin(&reader, around.body.rest, cells))
        return false;
    if (reading.format == FORMAT_DETECT) {
        count_line_skip(&count, &around, batch, reading.unfinished);
        if (!layout_detect(batch, &around, work) ||
            (batch->format == FORMAT_BITS && !notation_begin(&reader, around.body.rest, cells)))
            return false;
    }
    batch->needs_start |= around.bracketed;
    batch->certain = around.closed ? 0 : batch->certain; /* [1] may be the index of a printout */
    for (line_t line; lines_next(&line, &around.body);) {
        if (!(batch->format == FORMAT_INDEXED ? read_row(batch, &line, work)
                                              : read_cells(&reader, &line)))
            return false;
    }
    if (*text.at == ' ' && count.line > 0 && count.numbers[0] == 0 && batch->terms.length <= 3)
        batch->certain = 0; /* pandas heads a column that has no name with 0 */
    if (!reading.unfinished) {
        count_line_doubt(&count, batch);
        doubt_last_line(batch, text);
    }
    return true;
}

/* If no rule of printouts applies, the first refusal stands. */
static bool read_printout(batch_t *batch, span_t text, reading_t reading, work_t *work)
{
    const problem_t refusal = work->problem;
    batch_reset(batch, batch->terms.field);
    printout_t printout = {.batch = batch, .reading = reading, .work = work};
    bool ok = printout_unwrap(&printout, text);
    span_t plain = span_of(&printout.text);
    if (ok && !printout.changed) {
        work->problem = refusal;
        ok = false;
    }
    ok = ok && (notation_is_bytes(plain) ? notation_read_bytes(batch, plain, reading.format, work)
                                         : read_plain(batch, plain, printout.reading, work));
    if (ok && printout.count && !reading.unfinished && printout.count != batch->terms.length)
        ok = fail(work, AMBIGUOUS_INPUT,
                  "the text announces %zu terms and holds %zu; send every term", printout.count,
                  batch->terms.length);
    batch->needs_start = true;
    batch->certain = printout.by_lines ? batch->certain : 0;
    buffer_clear(&printout.text);
    return ok;
}

static void suggest_format(span_t text, const field_t *field, problem_t *problem)
{
    size_t size = span_size(text);
    const char *mend = NULL;
    if (strspn(text.at, "01" BLANKS) >= size && !field_is_finite(field))
        mend = "; if they are bits, say field=GF(2)";
    else if (strspn(text.at, DIGITS BLANKS) >= size && field->degree > 1 &&
             fmpz_cmp_ui(field->order, 10) < 0)
        mend = "; if each digit is a term, say format=digits";
    else if (strspn(text.at, DIGITS BLANKS "abcdefABCDEF,:[]{}'\"") >= size &&
             strpbrk(text.at, "abcdfABCDF") != NULL)
        mend = "; if the text is hexadecimal, say format=hex";
    else if (field->kind == FIELD_BINARY && strspn(text.at, BLANKS "+-,") >= size)
        mend = "; if the signs stand for bits, say format=signs";
    if (mend && !strstr(problem->detail, "format=hex"))
        strncat(problem->detail, mend, sizeof problem->detail - strlen(problem->detail) - 1);
}

bool text_read(batch_t *batch, span_t text, reading_t reading, work_t *work)
{
    const field_t *field = batch->terms.field;
    const size_t mark = work->reserved;
    if (!notation_check_field(reading.format, field, work) ||
        !work_spend(work, 4 * (double)span_size(text)))
        return false;
    bool ok = false;
    if (reading.format <= FORMAT_LIST && !reading.unfinished &&
        !plain_list_read(&ok, batch, text, work))
        return false;
    const bool is_bytes = !ok && notation_is_bytes(text);
    ok = ok || (!is_bytes && read_plain(batch, text, reading, work));
    if (!ok && (is_bytes || is_misreading(&work->problem))) {
        work_release_to(work, mark);
        ok = read_printout(batch, text, reading, work);
    }
    if (!work_tick(work)) /* the text may only have seemed to end */
        return false;
    if (ok)
        doubts_add(batch, reading.format);
    else if (reading.format == FORMAT_DETECT && is_misreading(&work->problem))
        suggest_format(text, field, &work->problem);
    return ok;
}
