#include "input/plain/layout.h"

#include "base/util.h"

#define WIDEST_TABLE 1000 /* wider rows count as equally wide */

/* Follows whether cells joined by one kind of gap could be a single number: 1,024 or 1 024 in
 * groups of three, or 0,5 with a decimal comma. */
typedef struct {
    gap_t joint;
    size_t run;            /* cells in the present run of joined cells */
    bool grouped, decimal; /* the present run could be that */
    size_t runs;           /* in the line */
    bool joined;           /* some run has several cells */
    bool all_grouped, all_numbers;
    bool zero_led; /* some group starts with 0, as no term would */
} joins_t;

/* Line numbers are those of the first case, or 0 for none. */
typedef struct {
    size_t rows, first_width, pairs, trailing;
    size_t counted;   /* rows whose first cell is one more than the row before's */
    size_t lone_bits; /* cells before the first that is not 0 or 1 */
    int64_t index, across;
    int64_t uncounted_line, odd_line, joined_line, mixed_line, bit_run_line, other_line;
    bool even;             /* every row has the same width */
    bool last_trailing;    /* the last row ends with a separator */
    bool first_row_counts; /* across, and the second row does not go on from it */
    bool one_number_a_row, has_comma, all_bits, past_lone_bits;
} evidence_t;

static size_t digit_count(span_t text)
{
    const char *at = text.at;
    while (at < text.end && is_digit(*at))
        at++;
    return (size_t)(at - text.at);
}

static span_t unsigned_part(span_t text)
{
    text.at += text.at < text.end && (*text.at == '-' || *text.at == '+');
    return text;
}

bool cell_index(int64_t *index, const cell_t *cell)
{
    span_t digits = unsigned_part(cell->text);
    const char *point = digits.at + digit_count(digits);
    if (point < digits.end && *point == '.' && point + 1 + strspn(point + 1, "0") >= digits.end)
        digits.end = point; /* as a table of floats has it */
    if (span_size(digits) == 0 || span_size(digits) > 18 ||
        digit_count(digits) != span_size(digits))
        return false;
    for (*index = 0; digits.at < digits.end; digits.at++)
        *index = 10 * *index + (*digits.at - '0');
    *index = *cell->text.at == '-' ? -*index : *index;
    return true;
}

static void note(int64_t *first_line, bool holds, const line_t *line)
{
    if (holds && *first_line == 0)
        *first_line = line->number;
}

static void start_run(joins_t *j, const cell_t *cell)
{
    span_t digits = unsigned_part(cell->text);
    size_t size = span_size(digits);
    j->run = 1;
    j->runs++;
    j->grouped = !cell->quoted && size - 1 < 3 && digit_count(digits) == size && *digits.at != '0';
    j->decimal = !cell->quoted && j->joint == GAP_BARE_COMMA && size > 0 && is_digit(*digits.at);
}

static void follow_joins(joins_t *j, const cell_t *cell)
{
    if (!j->all_numbers)
        return;
    if (cell->gap != j->joint) {
        start_run(j, cell);
        return;
    }
    size_t digits = digit_count(cell->text), size = span_size(cell->text);
    j->grouped &= !cell->quoted && digits == 3 && (size == 3 || cell->text.at[3] == '.');
    j->decimal &= !cell->quoted && ++j->run == 2 && digits == size;
    j->joined = true;
    j->zero_led |= j->grouped && *cell->text.at == '0';
    j->all_grouped &= j->grouped;
    j->all_numbers &= j->grouped || j->decimal;
}

/* A row such as 0,5;1,5 or 1,024 2,048 reads as well with its joints inside numbers. Beside a comma
 * and a space, a bare comma is not taken for a decimal one. */
static void judge_joins(evidence_t *s, const joins_t joins[2], bool loose_comma, size_t width,
                        const line_t *line)
{
    bool one_number = width == 1;
    for (const joins_t *j = joins; j < joins + 2; j++) {
        if (!j->joined || !j->all_numbers || (loose_comma && !j->all_grouped))
            continue;
        one_number |= j->runs == 1;
        note(&s->joined_line, true, line);
        note(&s->mixed_line, j->runs > 1 || j->zero_led, line);
    }
    s->one_number_a_row &= one_number;
}

static void follow_bits(evidence_t *s, const cell_t *cell, const line_t *line)
{
    size_t size = span_size(cell->text), bits = span_run(cell->text, "01");
    bool unlike_a_number = bits >= 8 || (bits >= 2 && *cell->text.at == '0');
    s->all_bits &= bits == size;
    s->past_lone_bits |= size != 1 || bits != 1;
    s->lone_bits += !s->past_lone_bits;
    s->has_comma |= cell->gap == GAP_BARE_COMMA || cell->gap == GAP_LOOSE_COMMA;
    note(&s->bit_run_line, unlike_a_number, line);
    note(&s->other_line, bits != size, line);
}

static void follow_index(evidence_t *s, const cell_t *cell, size_t column, const line_t *line)
{
    if (column > 0 && (s->rows > 0 || !s->first_row_counts))
        return;
    int64_t index = 0;
    bool whole = cell_index(&index, cell);
    if (s->rows == 0) {
        s->first_row_counts = whole && (column == 0 || index == s->across + 1);
        s->across = index;
    } else if (s->rows == 1) {
        s->first_row_counts &= !whole || index != s->across + 1;
    }
    if (column > 0)
        return;
    bool counts = whole && (s->rows == 0 || index == s->index + 1);
    s->counted += counts && s->rows > 0;
    s->index = index;
    note(&s->uncounted_line, !counts, line);
}

/* Whether the rest of a long line can no longer change the verdict. */
static bool is_decided(const evidence_t *s, const joins_t joins[2], const line_t *line)
{
    bool commas_matter = joins[0].all_numbers &&
                         (joins[0].joined || memchr(line->rest.at, ',', span_size(line->rest)));
    return !commas_matter && !joins[1].all_numbers && !s->first_row_counts;
}

static void examine_line(evidence_t *s, line_t line, bool binary)
{
    joins_t joins[2] = {{.joint = GAP_BARE_COMMA, .all_grouped = true, .all_numbers = true},
                        {.joint = GAP_SPACE, .all_grouped = true, .all_numbers = true}};
    size_t width = 0;
    bool loose_comma = false;
    s->last_trailing = line_has_trailing_separator(&line);
    s->trailing += s->last_trailing;
    for (cell_t cell; line_next_cell(&cell, &line); width++) {
        loose_comma |= cell.gap == GAP_LOOSE_COMMA;
        follow_joins(&joins[0], &cell);
        follow_joins(&joins[1], &cell);
        follow_index(s, &cell, width, &line);
        if (binary)
            follow_bits(s, &cell, &line);
        else if (width == WIDEST_TABLE && is_decided(s, joins, &line))
            break;
    }
    judge_joins(s, joins, loose_comma, width, &line);
    if (s->rows++ == 0)
        s->first_width = width;
    s->even &= width == s->first_width;
    s->pairs += width == 2;
    note(&s->odd_line, width != 2, &line);
}

static bool in_doubt(int64_t line, const char *why, work_t *work)
{
    fail(work, AMBIGUOUS_INPUT, "line %jd: %s", (intmax_t)line, why);
    work->problem.line = line;
    return false;
}

static bool doubt_joined(int64_t line, work_t *work)
{
    return in_doubt(line,
                    "a comma or a space here may be inside a number, as in 1,024 or 0,5; write "
                    "numbers with no thousands separator and with a decimal point, or say "
                    "format=list if each is a separator",
                    work);
}

static bool judge_pairs(format_t *format, const evidence_t *s, work_t *work)
{
    *format = FORMAT_INDEXED;
    if (s->odd_line)
        return in_doubt(s->odd_line,
                        "this row lacks the index and term that the others have; mend it, or say "
                        "format=list if every number is a term",
                        work);
    return !s->uncounted_line ||
           in_doubt(s->uncounted_line,
                    "there are two columns, but the first does not count up by one here; add the "
                    "missing row, write decimals with a point, or say format=list if every number "
                    "is a term",
                    work);
}

static bool judge_table(format_t *format, const evidence_t *s, const surroundings_t *around,
                        work_t *work)
{
    bool wrapped = s->trailing > 0 && s->trailing + 1 == s->rows && !s->last_trailing;
    bool mostly_indexed = s->rows >= 3 && 2 * s->pairs >= s->rows && 2 * s->counted >= s->rows - 1;
    bool all_pairs = s->pairs == s->rows && (s->rows >= 2 || around->header_columns == 2);
    if (around->bracketed || wrapped)
        return !(s->one_number_a_row && s->joined_line && s->rows >= 2) ||
               doubt_joined(s->joined_line, work);
    if (s->rows > 0 && s->trailing == s->rows && s->first_width < around->header_columns)
        return in_doubt(around->body.number,
                        "the header names a column that is empty; fill it in, or say format=list "
                        "if every number is a term",
                        work);
    if (all_pairs || mostly_indexed)
        return judge_pairs(format, s, work);
    if (s->rows >= 2 && s->one_number_a_row && s->joined_line)
        return doubt_joined(s->joined_line, work);
    bool indexed = s->rows >= 3 ? !s->uncounted_line : s->even && s->first_row_counts;
    if (s->rows >= 2 && s->first_width >= 3 &&
        (indexed || (s->even && around->header_cells >= s->first_width)))
        return in_doubt(around->body.number,
                        "this is a table of three or more columns, and which cells are terms is "
                        "unknown; send one column, or an index and one column, or say format=list "
                        "if every number is a term",
                        work);
    return true;
}

static bool judge_bits(format_t *format, const evidence_t *s, work_t *work)
{
    *format = FORMAT_BITS;
    return s->rows != 2 || s->pairs != 2 || s->uncounted_line ||
           in_doubt(1, "this reads as bits and as two indexed rows; say format=bits or indexed",
                    work);
}

static bool is_only_bits(span_t text)
{
    const size_t longest_doubtful = 80; /* two rows of an index and a term */
    return span_size(text) > longest_doubtful && span_run(text, "01 \t\r\n") == span_size(text);
}

/* In a text of only bits and blanks. Without one, 10 and 11 may yet be followed by 12. */
static bool has_decisive_run(span_t text)
{
    for (size_t cells = 0; text.at < text.end; cells++) {
        span_take_any(&text, BLANKS);
        span_t ahead = {text.at, text.at + size_min(span_size(text), 8)};
        const span_t run = span_take_any(&ahead, "01");
        text.at = run.end;
        if (span_size(run) >= 8 || (span_size(run) >= 2 && *run.at == '0') ||
            cells > WIDEST_TABLE * 10)
            return true;
    }
    return false;
}

/* How many terms would be read the same way, whatever came next. */
static size_t certain_terms(const evidence_t *s)
{
    bool could_be_rows = s->pairs == s->rows && s->rows < 2;
    bool could_be_numbers = s->joined_line && s->one_number_a_row && s->first_width <= 4;
    if (could_be_rows || could_be_numbers)
        return 0;
    if (s->all_bits && !s->has_comma && s->pairs == s->rows && !s->uncounted_line)
        return 0;
    return s->all_bits && !s->has_comma && !s->bit_run_line ? s->lone_bits : SIZE_MAX;
}

static bool judge(batch_t *batch, const evidence_t *s, const surroundings_t *around, work_t *work)
{
    format_t *format = &batch->format;
    if (s->all_bits && !s->has_comma && s->rows > 0)
        return judge_bits(format, s, work);
    if (s->mixed_line)
        return doubt_joined(s->mixed_line, work);
    if (!judge_table(format, s, around, work))
        return false;
    if (*format == FORMAT_INDEXED && s->trailing == s->rows && around->header_cells == 0)
        batch_doubt(batch, "the first column was read as an index, though each row ends as a list "
                           "that goes on does; if every number is a term, say format=list");
    return *format == FORMAT_INDEXED || !s->bit_run_line ||
           in_doubt(s->other_line ? s->other_line : s->bit_run_line,
                    "there are runs of bits beside commas or other characters; leave only 0, 1 and "
                    "blanks, or say format=bits, or format=list for integers modulo 2",
                    work);
}

bool layout_detect(batch_t *batch, const surroundings_t *around, work_t *work)
{
    bool binary = batch->terms.field->kind == FIELD_BINARY;
    batch->format = binary && is_only_bits(around->body.rest) ? FORMAT_BITS : FORMAT_LIST;
    if (batch->format == FORMAT_BITS && has_decisive_run(around->body.rest))
        return true;
    batch->format = FORMAT_LIST;
    evidence_t s = {.even = true, .one_number_a_row = true, .all_bits = binary};
    lines_t lines = around->body;
    for (line_t line; lines_next(&line, &lines);)
        examine_line(&s, line, binary);
    batch->certain = size_min(batch->certain, certain_terms(&s));
    return judge(batch, &s, around, work);
}
