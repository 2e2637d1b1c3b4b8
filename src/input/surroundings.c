#include "input/surroundings.h"

#include <strings.h>

#include "base/util.h"

#define MAX_HEADER_LINES 100

static bool take_prefix(span_t *span, const char *prefix)
{
    size_t size = strlen(prefix);
    bool found = span_size(*span) >= size && memcmp(span->at, prefix, size) == 0;
    if (found)
        *span = span_trimmed((span_t){span->at + size, span->end});
    return found;
}

static bool take_suffix(span_t *span, const char *suffix)
{
    size_t size = strlen(suffix);
    bool found = span_size(*span) >= size && memcmp(span->end - size, suffix, size) == 0;
    if (found)
        *span = span_trimmed((span_t){span->at, span->end - size});
    return found;
}

static bool looks_like_number(span_t text)
{
    while (text.at < text.end && is_one_of(*text.at, "+-.[({'\"$"))
        text.at++;
    return text.at < text.end && is_digit(*text.at);
}

/* Words that stand where a term is missing, and so are no title. */
static bool is_placeholder(span_t text)
{
    static const char *const words[] = {"nan",  "na",    "n/a",      "null", "none", "inf", "-inf",
                                        "true", "false", "infinity", "?",    "-",    "...", ""};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (span_size(text) == strlen(words[i]) &&
            strncasecmp(text.at, words[i], span_size(text)) == 0)
            return true;
    }
    return *text.at == '#';
}

typedef struct {
    size_t words, numbers, columns;
} heading_t;

/* A header starts with a word, and at least half of its cells are words. */
static bool is_header(heading_t *heading, line_t line)
{
    *heading = (heading_t){0};
    for (cell_t cell; line_next_cell(&cell, &line);) {
        bool first = heading->words == 0, number = looks_like_number(cell.text);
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
           lines_next(&next, &below) && is_header(&heading, next);
}

/* Takes `[`, `(`, `{`, `array([` or R's `c(`, after an optional `name =`. Returns what closes. */
static const char *take_opening(span_t *line)
{
    static const char *const pairs[][2] = {
        {"array([", "])"}, {"np.array([", "])"}, {"numpy.array([", "])"},
        {"c(", ")"},       {"[", "]"},           {"(", ")"},
        {"{", "}"}};
    span_t rest = *line;
    while (rest.at < rest.end && (is_letter(*rest.at) || *rest.at == '_'))
        rest.at++;
    rest = span_trimmed(rest);
    if (!take_prefix(&rest, "="))
        rest = *line;
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        span_t inside = rest;
        if (take_prefix(&inside, pairs[i][0]) && !(span_size(inside) && is_letter(*inside.at))) {
            *line = inside;
            return pairs[i][1];
        }
    }
    return NULL;
}

/* The last line with cells, found from the end so that a long text is not read for it. */
static span_t last_line(span_t text)
{
    for (const char *start = text.end, *end = start; end > text.at; end = --start) {
        while (start > text.at && start[-1] != '\n' && start[-1] != '\r')
            start--;
        line_t line;
        if (lines_next(&line, &(lines_t){{start, end}, 0}))
            return line.rest;
        if (start == text.at)
            break;
    }
    return (span_t){text.at, text.at};
}

static bool take_closing(span_t *body, const char *closing)
{
    span_t last = last_line(*body);
    take_suffix(&last, ";");
    const char *dtype = memmem(last.at, span_size(last), "dtype=", strlen("dtype="));
    if (same_string(closing, "])") && dtype && last.end[-1] == ')') {
        last = span_trimmed((span_t){body->at, dtype});
        take_suffix(&last, ",");
        closing = "]";
    }
    if (!take_suffix(&last, closing))
        return false;
    body->end = last.end;
    return true;
}

static void take_ellipsis(span_t *body, batch_t *batch)
{
    span_t last = last_line(*body);
    while (take_suffix(&last, ",") || take_suffix(&last, ";"))
        continue;
    if (take_suffix(&last, "...")) {
        body->end = last.end;
        buffer_add_string(&batch->warnings, "skipped the closing \"...\"\n");
    }
}

static bool refuse_line(problem_code_t code, const line_t *line, const char *why, work_t *work)
{
    fail(work, code, "line %jd (\"%s\") %s", (intmax_t)line->number,
         excerpt(line->rest.at, span_size(line->rest)).text, why);
    work->problem.line = line->number;
    return false;
}

static bool find_body(surroundings_t *around, batch_t *batch, line_t first, bool unfinished,
                      work_t *work)
{
    span_t inside = first.rest;
    const char *closing = take_opening(&inside);
    around->body = (lines_t){{inside.at, around->body.rest.end}, first.number};
    around->bracketed = closing != NULL;
    if (closing && !take_closing(&around->body.rest, closing) && !unfinished)
        return refuse_line(is_one_of(*first.rest.at, "[{") ? INVALID_JSON : INVALID_TERM, &first,
                           "opens a bracket that the last line does not close; the text may have "
                           "been cut short",
                           work);
    take_ellipsis(&around->body.rest, batch);
    return true;
}

bool surroundings_find(surroundings_t *around, batch_t *batch, span_t text, bool unfinished,
                       work_t *work)
{
    *around = (surroundings_t){.body = {text, 1}};
    line_t line, header = {0};
    bool more, row_like = false; /* the last header line is below another, and half numbers */
    for (size_t skipped = 0; (more = lines_next(&line, &around->body)); skipped++) {
        span_t probe = line.rest;
        heading_t heading;
        if (is_spacer(&line, around->body))
            continue;
        if (skipped >= MAX_HEADER_LINES || take_opening(&probe) || !is_header(&heading, line))
            break;
        buffer_printf(&batch->warnings, "skipped line %jd as a title or header: \"%s\"\n",
                      (intmax_t)line.number, excerpt(line.rest.at, span_size(line.rest)).text);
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
        return find_body(around, batch, line, unfinished, work);
    if (around->header_cells == 0 || unfinished)
        return true;
    refuse_line(INVALID_TERM, &header, "is not a list of numbers, and no numbers follow it", work);
    work->problem.index = 0;
    return false;
}
