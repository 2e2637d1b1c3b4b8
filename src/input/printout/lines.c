#include "input/printout/rewrite.h"

#define MAX_PROMPTS 100

typedef struct {
    printout_t *p;
    buffer_t *out;
    int64_t number; /* of the line */
    span_t below;
    const char *last; /* the end of what is not blank */
    bool in_terms;    /* an earlier line held some */
    bool prompted;    /* an earlier line had a prompt, so a last ? is one too */
    size_t cells;     /* on the lines that began with a position */
    span_t row_name;  /* the a of a(0) = 1 */
} walk_t;

/* >>>, sage:, julia>, ?, In [3]:, Out[7]=, (%o2), %3 = and their like. */
static bool take_prompt(span_t *line)
{
    span_t rest = *line, name = span_take_name(&rest);
    uint64_t count;
    bool found = false;
    if (span_is_one_of(name, " in out ")) {
        span_take(&rest, "");
        found = span_take(&rest, "[") && span_take_count(&count, &rest) && span_take(&rest, "]") &&
                span_size(span_take_any(&rest, ":=")) > 0;
    } else if (span_size(name) > 0) {
        span_take(&rest, "");
        found = span_is_one_of(name, " sage ") ? span_take(&rest, ":") : span_take(&rest, ">");
    } else if (span_take(&rest, "(%")) {
        found = span_size(span_take_name(&rest)) > 0 && span_take(&rest, ")");
    } else if (span_take(&rest, "%")) {
        found = span_take_count(&count, &rest) && span_take(&rest, "=");
    } else {
        found = span_size(span_take_any(&rest, ">")) > 0 ||
                (span_take(&rest, "?") && !is_digit(*rest.at));
    }
    if (found)
        *line = span_trimmed(rest);
    return found;
}

/* All up to the last :, = or <- that no bracket encloses. */
static bool take_label(span_t *line)
{
    if (span_size(*line) == 0 || !is_name_start(*line->at))
        return false;
    const char *end = NULL;
    int depth = 0;
    for (const char *at = line->at; at < line->end && *at != '#'; at++) {
        depth += is_one_of(*at, "([{") - is_one_of(*at, ")]}");
        if (depth == 0 &&
            (*at == '=' || (*at == '-' && at[-1] == '<') ||
             (*at == ':' && (!end || at + 1 < line->end) && at[1] != ':' && at[-1] != ':')))
            end = at + 1;
        if (depth > 0 && end)
            break;
    }
    if (end)
        *line = span_trimmed((span_t){end, line->end});
    return end != NULL;
}

/* Numbers, and no names but those of types and of their arguments. */
static bool is_data(span_t text, const printout_t *p)
{
    bool any = false;
    while (text.at < text.end && *text.at != '#') {
        bool joined = is_digit(*text.at);
        if (joined)
            span_take_any(&text, DIGITS "xXabcdefABCDEF");
        span_t name = span_take_name(&text);
        bool hex = format_is_hex(p->reading.format) &&
                   span_run(name, DIGITS "abcdefABCDEF") == span_size(name);
        any |= joined || hex || is_one_of(*name.at, "[{");
        if (span_size(name) > 0 && *text.at == '=')
            text.at += span_until(text, ",)");
        else if (span_size(name) > 0 && !hex && !printout_is_list_type(name))
            return false;
        text.at += !joined && span_size(name) == 0;
    }
    return any;
}

static bool has_more(const walk_t *w)
{
    return w->below.at < w->last;
}

/* What a program says about the layout of its list. */
static bool is_furniture(span_t line, walk_t *w)
{
    span_t rest = line;
    uint64_t count;
    if ((span_take(&rest, "Columns") || span_take(&rest, "Column")) &&
        span_take_count(&count, &rest)) {
        rewrite_imply(w->p, FORMAT_LIST);
        return true;
    }
    if (w->in_terms && span_mentions(line, " dtype: ") && is_letter(*line.at)) {
        rewrite_imply(w->p, FORMAT_INDEXED);
        return true;
    }
    if (w->in_terms)
        return (*line.at == '[' && span_mentions(line, " columns] ")) ||
               (take_prompt(&rest) && span_size(rest) == 0 && !has_more(w) && w->prompted);
    if (span_take_count(&count, &rest) && (span_take(&rest, "-element") || span_take(&rest, "×")) &&
        line.end[-1] == ':') {
        uint64_t columns = 1;
        span_take_count(&columns, &rest);
        w->p->count = count == 1 || columns == 1 ? count * columns : SIZE_MAX;
        rewrite_imply(w->p, FORMAT_LIST);
        return true;
    }
    rest = w->below; /* pandas calls a column with no name 0 */
    return span_is_one_of(line, " 0 ,0 ") && span_take(&rest, "") && span_take(&rest, "0") &&
           span_size(span_take_line(&rest)) > 0 && (*line.at == ',' || line.at > w->p->text.data) &&
           span_take(&rest, "1");
}

/* R starts each line with the position of its first term. */
static bool take_position(bool *found, span_t *line, walk_t *w)
{
    span_t rest = *line;
    uint64_t position;
    *found = span_take(&rest, "[") && span_take_count(&position, &rest) && span_take(&rest, "]") &&
             span_size(rest) > 0 && is_one_of(*rest.at, DIGITS "-\"") &&
             (w->cells > 0 || !w->in_terms);
    if (!*found)
        return true;
    if (position != w->cells + 1) {
        fail(w->p->work, AMBIGUOUS_INPUT,
             "line %jd starts at term %ju where %zu is due; send every line", (intmax_t)w->number,
             (uintmax_t)position, w->cells + 1);
        w->p->work->problem.line = w->number;
        return false;
    }
    line_t cells = {rest, .work = w->p->work};
    for (cell_t cell; line_next_cell(&cell, &cells);)
        w->cells++;
    rewrite_imply(w->p, FORMAT_LIST);
    *line = rest;
    return true;
}

/* a(0) = 1, a[0] = 1, a_0 = 1, 0: 1 or 0 -> 1 becomes a row of an index and a term. */
static bool write_row(span_t line, walk_t *w)
{
    span_t name = {line.at, line.at};
    while (name.end < line.end && is_letter(*name.end))
        name.end++;
    span_t rest = {name.end, line.end};
    span_take_any(&rest, "([_ ");
    span_t index = span_take_any(&rest, "-" DIGITS);
    span_take_any(&rest, ")] ");
    bool marked = span_size(span_take_any(&rest, ":=>")) > 0 || span_take(&rest, "->");
    span_t term = span_trimmed(rest);
    span_take_suffix(&term, ",");
    span_take_suffix(&term, ";");
    if (!marked || span_size(index) == 0 || span_size(term) == 0 ||
        span_run(term, DIGITS "+-./xabcdefABCDEF") < span_size(term) ||
        (w->row_name.at && (span_size(name) != span_size(w->row_name) ||
                            memcmp(name.at, w->row_name.at, span_size(name)) != 0)) ||
        (!w->row_name.at && (w->in_terms || span_size(name) > 4)))
        return false;
    w->row_name = name;
    rewrite_imply(w->p, FORMAT_INDEXED);
    buffer_add_span(w->out, index);
    buffer_add_char(w->out, ' ');
    buffer_add_span(w->out, term);
    return true;
}

/* A line above the terms: it may be a command, a title, or the first of them behind a label. */
static void write_opening_line(span_t line, walk_t *w)
{
    printout_t *p = w->p;
    span_t value = line;
    bool prompted = take_prompt(&value);
    w->prompted |= prompted;
    const char *label = value.at;
    bool labelled = take_label(&value), data = is_data(value, p);
    bool lone = span_until(value, " ,[{(") == span_size(value);
    bool title =
        has_more(w) &&
        (prompted ? lone : surroundings_is_title(line, w->below, p->batch->terms.field, p->work)) &&
        !(data && strpbrk(span_excerpt(value).text, "[{") && !is_one_of(value.end[-1], "]});"));
    p->by_lines &= !(prompted || labelled) || !data || has_more(w);
    if (data && !title) {
        if (labelled && memchr(label, ':', (size_t)(value.at - label)) &&
            !memchr(label, '=', (size_t)(value.at - label)))
            batch_note(p->batch, "skipped the label \"%s\" on line %jd",
                       span_excerpt(span_trimmed((span_t){label, value.at})).text,
                       (intmax_t)w->number);
        buffer_add_span(w->out, value);
        w->in_terms = true;
    } else if (prompted && has_more(w) && w->number <= MAX_PROMPTS) {
        surroundings_note_skipped(p->batch, line, w->number);
    } else {
        buffer_add_span(w->out, line);
        w->in_terms = is_digit(*line.at) || is_one_of(*line.at, "[{-");
    }
}

static bool rewrite_line(span_t line, walk_t *w)
{
    bool positioned;
    if (span_size(line) == 0 || is_furniture(line, w))
        return true;
    if (!take_position(&positioned, &line, w))
        return false;
    if (positioned || write_row(line, w))
        w->in_terms = true;
    else if (!w->in_terms && *line.at != '#' && *line.at != '`')
        write_opening_line(line, w);
    else
        positioned = true;
    if (positioned)
        buffer_add_span(w->out, line);
    return true;
}

bool rewrite_lines(buffer_t *out, span_t text, printout_t *p)
{
    walk_t w = {.p = p,
                .out = out,
                .number = 1,
                .below = text,
                .last = span_size(span_trimmed(text)) ? span_trimmed(text).end : text.at};
    for (; w.below.at < w.below.end && work_tick(p->work); w.number++) {
        span_t whole = span_take_line(&w.below), line = span_trimmed(whole);
        size_t before = out->size;
        if (!rewrite_line(line, &w))
            return false;
        if (out->size - before == span_size(line) &&
            memcmp(buffer_string(out) + before, line.at, span_size(line)) == 0) {
            out->size = before; /* untouched, so its blanks stay too */
            buffer_add_span(out, whole);
        }
        buffer_add_span(out, (span_t){whole.end, w.below.at});
    }
    return true;
}
