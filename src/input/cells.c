#include "input/cells.h"

#include "base/util.h"

static const bool ends_cell[256] = {
    [' '] = true, ['\t'] = true, ['\v'] = true, ['\f'] = true, [','] = true, [';'] = true};

/* A spreadsheet's error in place of a term must not vanish as a comment. */
static bool is_spreadsheet_error(const char *at)
{
    static const char *const errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                         "#REF!", "#NAME?",  "#NULL!"};
    for (size_t i = 0; i < COUNT_OF(errors); i++) {
        if (strncmp(at, errors[i], strlen(errors[i])) == 0)
            return true;
    }
    return false;
}

static const char *find_any(span_t span, const char *set)
{
    return span.at + size_min(strcspn(span.at, set), span_size(span));
}

static bool has_cells(span_t span)
{
    if (span_size(span) >= 3 && memcmp(span.at, "```", 3) == 0) /* a fence of Markdown */
        return strspn(span.at, "`abcdefghijklmnopqrstuvwxyz") < span_size(span);
    while (span.at < span.end && ends_cell[(unsigned char)*span.at])
        span.at++;
    return span.at < span.end;
}

bool lines_next(line_t *line, lines_t *lines)
{
    span_t *rest = &lines->rest;
    while (rest->at < rest->end) {
        span_t content = {rest->at, find_any(*rest, "\r\n#")};
        rest->at = content.end;
        if (rest->at < rest->end && *rest->at == '#') {
            rest->at = find_any(*rest, "\r\n");
            content.end = is_spreadsheet_error(content.end) ? rest->at : content.end;
        }
        if (rest->at < rest->end)
            rest->at += span_size(*rest) > 1 && rest->at[0] == '\r' && rest->at[1] == '\n' ? 2 : 1;
        *line = (line_t){span_trimmed(content), lines->number++, false};
        if (has_cells(line->rest))
            return true;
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
    if (rest->at == rest->end)
        return false;
    line->started = true;
    cell->quoted = (*rest->at == '"' || *rest->at == '\'') && take_quoted(cell, rest);
    if (cell->quoted)
        return true;
    const char *end = rest->at;
    while (end < rest->end && !ends_cell[(unsigned char)*end])
        end++;
    cell->text = (span_t){rest->at, end};
    rest->at = end;
    return true;
}

bool line_has_trailing_separator(const line_t *line)
{
    return ends_cell[(unsigned char)line->rest.end[-1]];
}
