#include "input/plain/cells.h"

#include "base/util.h"

#define LONG_CELL 64

static const bool ends_cell[256] = {
    [' '] = true, ['\t'] = true, ['\v'] = true, ['\f'] = true, [','] = true, [';'] = true};

/* #N/A, #SPILL! or #WERT!, in any language: such a cell must not vanish as a comment. */
static bool is_spreadsheet_error(span_t comment)
{
    span_t word = {comment.at + 1, comment.at + 1};
    while (word.end < comment.end && ((*word.end >= 'A' && *word.end <= 'Z') ||
                                      (*word.end & 0x80) || is_one_of(*word.end, "/0_.")))
        word.end++;
    bool marked = word.end < comment.end && is_one_of(*word.end, "!?");
    const char *after = word.end + marked;
    bool alone =
        span_size(span_trimmed((span_t){after, comment.end})) == 0 || is_one_of(*after, ",;\t\"");
    if (span_is_one_of(word, " N/A DIV/0 ") ||
        (marked && span_is_one_of(word, " VALUE NUM REF NAME NULL ")))
        return true;
    return alone && span_size(word) >= 2 &&
           (marked || memchr(word.at, '/', span_size(word)) ||
            span_is_one_of(word, " NV ND NB ERROR YOK BRAK SAKNAS PUUTTUU GETTING_DATA "));
}

/* A number too wide for its column shows as ####. A rule around a comment does not count. */
static bool is_overflow(span_t content, span_t comment, const lines_t *lines)
{
    size_t marks = span_size(span_take_any(&comment, "#"));
    comment = span_trimmed(comment);
    if (marks < 3 || (span_size(comment) > 0 && !is_one_of(*comment.at, ",;-" DIGITS)))
        return false;
    if (span_size(span_trimmed(content)) > 0)
        return span_size(comment) > 0 ? !is_digit(*comment.at) || is_one_of(content.end[-1], ",;\t")
                                      : is_one_of(content.end[-1], ",;\t");
    span_t below = lines->rest;
    span_take_any(&below, BLANKS);
    return lines->below_term && span_size(below) > 0 && *below.at != '#' &&
           (span_size(comment) == 0 || is_one_of(*comment.at, ",;"));
}

static const char *find_any(span_t span, const char *set)
{
    return span.at + span_until(span, set);
}

static bool has_cells(span_t span)
{
    if (span_size(span) >= 3 && memcmp(span.at, "```", 3) == 0) /* a fence of Markdown */
        return span_run(span, "`abcdefghijklmnopqrstuvwxyz") < span_size(span);
    while (span.at < span.end && ends_cell[(unsigned char)*span.at])
        span.at++;
    return span.at < span.end;
}

bool lines_next(line_t *line, lines_t *lines)
{
    span_t *rest = &lines->rest;
    while (rest->at < rest->end && work_tick(lines->work)) {
        span_t content = {rest->at, find_any(*rest, "\r\n#")};
        rest->at = content.end;
        if (rest->at < rest->end && *rest->at == '#') {
            span_t comment = {rest->at, find_any(*rest, "\r\n")};
            rest->at = comment.end;
            if (is_spreadsheet_error(comment) || is_overflow(content, comment, lines))
                content.end = comment.end;
            lines->below_term = false;
        }
        if (rest->at < rest->end)
            rest->at += span_size(*rest) > 1 && rest->at[0] == '\r' && rest->at[1] == '\n' ? 2 : 1;
        *line = (line_t){span_trimmed(content), lines->number++, false, lines->work};
        if (has_cells(line->rest)) {
            lines->below_term = !is_letter(*line->rest.at);
            return true;
        }
    }
    return false;
}

static gap_t take_gap(line_t *line)
{
    const char *start = line->rest.at, *at = start;
    size_t commas = 0, semicolons = 0, tabs = 0;
    for (; at < line->rest.end && ends_cell[(unsigned char)*at]; at++) {
        commas += *at == ',';
        semicolons += *at == ';';
        tabs += *at == '\t';
    }
    line->rest.at = at;
    size_t marks = commas + semicolons ? commas + semicolons : tabs;
    if (marks > line->started)
        return GAP_EMPTY_CELL;
    if (!line->started)
        return GAP_NONE;
    if (commas)
        return at - start == 1 ? GAP_BARE_COMMA : GAP_LOOSE_COMMA;
    return at - start == 1 && *start == ' ' ? GAP_SPACE : GAP_WIDE;
}

/* A quote counts only if it is closed at the end of a cell. */
static bool take_quoted(cell_t *cell, span_t *rest)
{
    const char *close = memchr(rest->at + 1, *rest->at, span_size(*rest) - 1);
    if (!close || (close + 1 < rest->end && !ends_cell[(unsigned char)close[1]]))
        return false;
    cell->text = span_trimmed((span_t){rest->at + 1, close});
    rest->at = close + 1;
    return true;
}

bool line_next_cell(cell_t *cell, line_t *line)
{
    span_t *rest = &line->rest;
    cell->gap = take_gap(line);
    if (rest->at == rest->end || !work_tick(line->work))
        return false;
    line->started = true;
    cell->quoted = (*rest->at == '"' || *rest->at == '\'') && take_quoted(cell, rest);
    if (cell->quoted)
        return true;
    const char *end = rest->at;
    const char *near = end + size_min(span_size(*rest), LONG_CELL);
    while (end < near && !ends_cell[(unsigned char)*end])
        end++;
    if (end == near && end < rest->end)
        end = find_any((span_t){end, rest->end}, " \t\v\f,;\r\n");
    cell->text = (span_t){rest->at, end};
    rest->at = end;
    return true;
}

bool line_has_trailing_separator(const line_t *line)
{
    return ends_cell[(unsigned char)line->rest.end[-1]];
}

size_t cells_estimate(span_t text)
{
    size_t count = 1;
    for (const char *at = text.at + 1; at < text.end;) {
        uint8_t some = 0; /* counted in a byte, which vectors do best */
        for (const char *end = at + size_min((size_t)(text.end - at), 192); at < end; at++)
            some += ((at[-1] < '-') | (at[-1] == ';')) & (*at > ' ');
        count += some;
    }
    return count;
}
