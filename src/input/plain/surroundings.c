#include "input/plain/surroundings.h"

#include "base/util.h"
#include "input/terms/doubts.h"

#define MAX_HEADER_LINES 100

static bool looks_like_number(span_t text, format_t format)
{
    if (format == FORMAT_SIGNS && span_size(text) > 0 && span_run(text, "+-") == span_size(text))
        return true;
    while (text.at < text.end && is_one_of(*text.at, "+-.[({'\"$"))
        text.at++;
    if (format_is_hex(format) && text.at < text.end &&
        span_run(text, DIGITS "abcdefABCDEFx:\\-)]}'\"") == span_size(text))
        return *text.at != 'x' && (span_size(text) == 2 || text.end[-1] != ':');
    return text.at < text.end && is_digit(*text.at);
}

/* Words that stand where a term is missing, and so are no title. */
static bool is_placeholder(span_t text)
{
    return span_size(text) == 0 || *text.at == '#' ||
           span_is_one_of(text, " nan na n/a null none inf -inf true false infinity ? - ... ");
}

typedef struct {
    size_t words, numbers, columns;
} heading_t;

/* A header starts with a word, and at least half of its cells are words. */
static bool is_header(heading_t *heading, line_t line, format_t format)
{
    *heading = (heading_t){0};
    for (cell_t cell; line_next_cell(&cell, &line);) {
        bool first = heading->words == 0, number = looks_like_number(cell.text, format);
        heading->columns += cell.gap != GAP_SPACE;
        if (first && cell.quoted && span_size(cell.text) == 0)
            continue; /* the unnamed index column of a data frame */
        if (first && (number || is_placeholder(cell.text)))
            return false;
        heading->numbers += number;
        heading->words += !number;
    }
    return heading->words > 0 && heading->words >= heading->numbers;
}

/* A spreadsheet of one column writes the blank row between its title and its header as "". */
static bool is_spacer(const line_t *line, lines_t below)
{
    line_t next;
    heading_t heading;
    return span_size(line->rest) == 2 && memcmp(line->rest.at, "\"\"", 2) == 0 &&
           lines_next(&next, &below) && is_header(&heading, next, FORMAT_DETECT);
}

/* Takes `[`, `(`, `{`, `array([` or R's `c(`, after an optional `name =`. Returns what closes. */
static const char *take_opening(span_t *line, format_t format)
{
    static const char *const pairs[][2] = {
        {"array([", "])"}, {"np.array([", "])"}, {"numpy.array([", "])"},
        {"c(", ")"},       {"[", "]"},           {"(", ")"},
        {"{", "}"}};
    span_t rest = *line;
    while (rest.at < rest.end && (is_letter(*rest.at) || *rest.at == '_'))
        rest.at++;
    rest = span_trimmed(rest);
    if (!span_take(&rest, "="))
        rest = *line;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        span_t inside = rest;
        if (span_take(&inside, pairs[i][0]) &&
            !(span_size(inside) && is_letter(*inside.at) && !format_is_hex(format))) {
            *line = inside;
            return pairs[i][1];
        }
    }
    return NULL;
}

static const char *line_start(const char *first, const char *at)
{
    for (size_t size = 256; size == 256; at -= size) { /* whole stretches with no end of a line */
        size = size_min((size_t)(at - first), size);
        if (memchr(at - size, '\n', size) || memchr(at - size, '\r', size))
            break;
    }
    while (at > first && at[-1] != '\n' && at[-1] != '\r')
        at--;
    return at;
}

/* The last line with cells, found from the end so that a long text is not read for it. */
static span_t last_line(lines_t lines)
{
    const span_t text = lines.rest;
    for (const char *start = text.end, *end = start; end > text.at; end = --start) {
        start = line_start(text.at, start);
        line_t line;
        if (lines_next(&line, &(lines_t){{start, end}, .work = lines.work}))
            return line.rest;
        if (start == text.at || !work_tick(lines.work))
            break;
    }
    return (span_t){text.at, text.at};
}

static bool take_closing(lines_t *lines, const char *closing)
{
    span_t last = last_line(*lines), *body = &lines->rest;
    span_take_suffix(&last, ";");
    const char *dtype = memmem(last.at, span_size(last), "dtype=", strlen("dtype="));
    if (same_string(closing, "])") && dtype && last.end[-1] == ')') {
        last = span_trimmed((span_t){body->at, dtype});
        span_take_suffix(&last, ",");
        closing = "]";
    }
    if (!span_take_suffix(&last, closing))
        return false;
    body->end = last.end;
    return true;
}

static void take_ellipsis(lines_t *lines, batch_t *batch)
{
    span_t last = last_line(*lines), *body = &lines->rest;
    while (span_take_suffix(&last, ",") || span_take_suffix(&last, ";"))
        continue;
    if (span_take_suffix(&last, "...")) {
        body->end = last.end;
        batch_note(batch, "skipped the closing \"...\"");
    }
}

static bool refuse_line(problem_code_t code, const line_t *line, const char *why, work_t *work)
{
    fail(work, code, "line %jd (\"%s\") %s", (intmax_t)line->number,
         excerpt(line->rest.at, span_size(line->rest)).text, why);
    work->problem.line = line->number;
    return false;
}

static bool find_body(surroundings_t *around, batch_t *batch, line_t first, reading_t reading,
                      work_t *work)
{
    span_t inside = first.rest;
    const char *closing = take_opening(&inside, reading.format);
    around->body = (lines_t){{inside.at, around->body.rest.end}, first.number, .work = work};
    around->bracketed = closing != NULL;
    around->closed = closing && take_closing(&around->body, closing);
    if (closing && !around->closed && !reading.unfinished)
        return refuse_line(is_one_of(*first.rest.at, "[{") ? INVALID_JSON : INVALID_TERM, &first,
                           "opens a bracket that the last line does not close; the text may have "
                           "been cut short",
                           work);
    take_ellipsis(&around->body, batch);
    return true;
}

/* A label before bits, or before a list that goes on, or an element such as a^2 + 1. */
static bool holds_terms(span_t line, span_t below, const field_t *field)
{
    const char *mark = line.end;
    while (mark > line.at && !is_one_of(mark[-1], ":="))
        mark--;
    span_t value = span_trimmed((span_t){mark, line.end}), rest = value;
    span_take_any(&below, BLANKS);
    if (mark == line.at) {
        span_t name = span_take_name(&rest);
        return field->degree > 1 && span_size(name) > 0 && span_size(name) <= 3 &&
               is_one_of(*span_trimmed(rest).at, "^+") && span_size(span_trimmed(rest)) > 1;
    }
    span_take_any(&rest, "01 ");
    if (field->kind == FIELD_BINARY && span_size(rest) == 0 && span_size(value) >= 4)
        return span_size(value) >= 8 || strspn(below.at, "01 ") == span_size(value);
    span_take_any(&rest, DIGITS "-/., ");
    return span_size(value) > 1 && span_size(rest) == 0 && value.end[-1] == ',';
}

bool surroundings_is_title(span_t line, span_t below, const field_t *field, work_t *work)
{
    heading_t heading;
    span_t probe = line;
    return !take_opening(&probe, FORMAT_DETECT) &&
           is_header(&heading, (line_t){line, .work = work}, FORMAT_DETECT) &&
           !holds_terms(line, below, field);
}

/* As in p = 11, or modulo 10^9+7. */
static void doubt_modulus(batch_t *batch, const line_t *line, work_t *work)
{
    for (span_t rest = line->rest; rest.at < rest.end && work_tick(work);) {
        span_t name = span_take_name(&rest);
        rest.at += span_size(name) == 0;
        bool word = span_is_one_of(name, " mod modulo modulus prime "),
             of_field = span_is_one_of(name, " q gf ");
        if (!word && !of_field && !span_is_one_of(name, " p m "))
            continue;
        bool assigned = strpbrk(span_excerpt(span_take_any(&rest, " :=(")).text, "=(") != NULL;
        span_t size = span_trimmed(span_take_any(&rest, DIGITS "^*+-e "));
        excerpt_t other;
        if ((word || assigned) && span_size(size) > 0 && is_digit(*size.at) &&
            is_digit(size.end[-1]) &&
            !size_matches(&other, size, of_field, batch->terms.field, work)) {
            batch_doubt(batch,
                        "line %jd seems to give a modulus, but the terms were read in %s; if "
                        "they are residues, say field=%s",
                        (intmax_t)line->number, excerpt_string(batch->terms.field->name).text,
                        other.text);
            return;
        }
    }
}

static bool skip_header(batch_t *batch, const line_t *line, lines_t below, work_t *work)
{
    const field_t *field = batch->terms.field;
    if (holds_terms(line->rest, below.rest, field))
        return refuse_line(
            AMBIGUOUS_INPUT, line,
            "may be a title or may hold terms; remove the words, or start the line with #", work);
    size_t size = span_size(line->rest);
    if (fmpz_equal_ui(field->characteristic, 2) && size >= 2 &&
        strspn(line->rest.at, DIGITS "abcdefABCDEF ") >= size)
        batch_doubt(batch, "line %jd was skipped, but may be hexadecimal; if so, say format=hex",
                    (intmax_t)line->number);
    doubt_modulus(batch, line, work);
    surroundings_note_skipped(batch, line->rest, line->number);
    return true;
}

void surroundings_note_skipped(batch_t *batch, span_t line, int64_t number)
{
    batch_note(batch, "skipped line %jd as a title or header: \"%s\"", (intmax_t)number,
               span_excerpt(line).text);
}

bool surroundings_find(surroundings_t *around, batch_t *batch, span_t text, reading_t reading,
                       work_t *work)
{
    *around = (surroundings_t){.body = {text, 1, .work = work}};
    line_t line, header = {0};
    bool more, row_like = false; /* the last header line is below another, and half numbers */
    for (size_t skipped = 0; (more = lines_next(&line, &around->body)); skipped++) {
        span_t probe = line.rest;
        heading_t heading;
        if (is_spacer(&line, around->body))
            continue;
        if (skipped >= MAX_HEADER_LINES || take_opening(&probe, reading.format) ||
            !is_header(&heading, line, reading.format))
            break;
        if (!skip_header(batch, &line, around->body, work))
            return false;
        header = line;
        row_like = skipped > 0 && heading.numbers == heading.words;
        around->header_cells = heading.words + heading.numbers;
        around->header_columns = heading.columns;
    }
    if (more && row_like)
        return refuse_line(AMBIGUOUS_INPUT, &header,
                           "may be a header or a term with a word before it; remove the word, or "
                           "start the line with #",
                           work);
    if (more)
        return find_body(around, batch, line, reading, work);
    if (around->header_cells == 0 || reading.unfinished)
        return true;
    refuse_line(INVALID_TERM, &header, "is not a list of numbers, and no numbers follow it", work);
    work->problem.index = 0;
    return false;
}
