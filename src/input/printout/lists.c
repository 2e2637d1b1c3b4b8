#include "input/printout/rewrite.h"

#define OPENERS "[{(<"
#define CLOSERS "]})>"

/* A closed list, since reversed([1, 2]) and cumsum([1, 2]) have the same form. */
bool printout_is_list_type(span_t name)
{
    return printout_is_number_type(name) ||
           span_mentions(name, " array vec list tensor matrix tuple ") ||
           span_is_one_of(
               name,
               " c gf galois.gf finitefield zmod integers rationals integerring rationalfield "
               "mod seq sequence series pd.series col mat row column object new std T F K ");
}

/* Checks what stands before or after the list's own brackets, and the field that it names. */
static bool check_wrapper(bool *known, int *depth, span_t text, printout_t *p)
{
    for (bool modular = false; *known && text.at < text.end;) {
        span_t name = span_take_name(&text), rest = text;
        bool of_field = span_is_one_of(name, " gf galois.gf finitefield order ");
        bool sized = of_field || span_is_one_of(name, " zmod integers ");
        if (sized && (span_take(&rest, "(") || span_take(&rest, "=")) && is_digit(*rest.at)) {
            *depth += *text.at == '(';
            if (!rewrite_claim(p, span_take_any(&rest, DIGITS "^*+-"), of_field))
                return false;
            text = rest;
        } else if (span_size(name) > 0 && *text.at == '=') {
            text.at += span_until(text, ",)");
        } else if (span_size(name) > 0) {
            *known = printout_is_list_type(name);
        } else if (is_digit(*text.at) && modular) {
            if (!rewrite_claim(p, span_take_any(&text, DIGITS "^*+-"), false))
                return false;
        } else {
            *depth += (*text.at == '(') - (*text.at == ')');
            modular = *text.at == ',' || (modular && *text.at == ' ');
            *known = is_one_of(*text.at++, BLANKS "(){}<>,;:~'!.`");
        }
    }
    return true;
}

/* The list's own opening bracket on its first line, past any {Int64} or [row] of a type. */
static const char *find_opening(span_t line)
{
    for (const char *at = line.at; at < line.end && *at != '#'; at++) {
        bool of_type = at > line.at && is_name_start(at[-1]) && is_letter(at[1]);
        if (is_one_of(*at, "[{") && !of_type)
            return at;
    }
    return is_one_of(*line.at, "(<") ? line.at : NULL;
}

/* The first line that is no title or comment. */
static span_t find_first_line(span_t text, printout_t *p)
{
    while (text.at < text.end && work_tick(p->work)) {
        span_t line = span_trimmed(span_take_line(&text)), rest = line;
        span_t name = span_take_name(&rest);
        bool wrapper =
            span_size(name) > 0 && is_one_of(*rest.at, "([{!") && printout_is_list_type(name);
        if (span_size(line) > 0 &&
            (wrapper || (span_size(name) == 0 && !is_one_of(*line.at, "#`"))))
            return line;
    }
    return (span_t){text.end, text.end};
}

static bool parts_cells(const char *at)
{
    return is_one_of(*at, BLANKS ",:=>") || after_prefix(at, "->");
}

/* Takes one inner list, or one "key: value", and counts its cells. */
static bool take_item(span_t *item, size_t *cells, span_t *rest)
{
    bool nested = is_one_of(*rest->at, OPENERS);
    size_t size = nested ? strcspn(rest->at + 1, OPENERS CLOSERS) : span_until(*rest, ",");
    *item = (span_t){rest->at + nested, rest->at + nested + size};
    if (nested ? item->end >= rest->end || !is_one_of(*item->end, CLOSERS)
               : span_until((span_t){item->at, item->at + size}, ":>") == size)
        return false;
    rest->at = item->end + nested;
    span_take_any(rest, BLANKS ",;");
    *cells = 0;
    bool apart = true;
    for (const char *at = item->at; at < item->end; at++) {
        *cells += apart && !parts_cells(at);
        apart = parts_cells(at);
    }
    return true;
}

static void write_pair(buffer_t *out, span_t pair)
{
    for (; pair.at < pair.end; pair.at++)
        buffer_add_char(out, (char)(parts_cells(pair.at) ? ' ' : *pair.at));
    buffer_add_char(out, '\n');
}

/* A row or a column of a matrix becomes a list, and pairs become indexed rows. */
static bool write_items(buffer_t *out, span_t inside, printout_t *p)
{
    span_t item = {0};
    size_t items = 0, width = 0, cells;
    for (span_t rest = inside; rest.at < rest.end; items++, width = cells) {
        if (!take_item(&item, &cells, &rest) || (items > 0 && cells != width) ||
            !work_tick(p->work))
            return false;
    }
    bool row = items == 1 && is_one_of(*inside.at, OPENERS);
    if (items == 0 || (width > 2 && !row))
        return false;
    rewrite_imply(p, width == 2 && !row ? FORMAT_INDEXED : FORMAT_LIST);
    for (span_t rest = inside; rest.at < rest.end && take_item(&item, &cells, &rest);) {
        if (row)
            buffer_add_span(out, item);
        else
            write_pair(out, item);
    }
    return true;
}

bool rewrite_lists(buffer_t *out, span_t text, printout_t *p)
{
    span_t first = find_first_line(text, p);
    const char *open = span_size(first) > 0 ? find_opening(first) : NULL;
    const char *close =
        open ? memrchr(open, CLOSERS[strchr(OPENERS, *open) - OPENERS], (size_t)(text.end - open))
             : NULL;
    bool known = close != NULL;
    int depth = 0;
    p->by_lines &= !open;
    span_t inside = known ? (span_t){open + 1, close} : text;
    const char *bar =
        known ? memchr(inside.at, '|', span_size(inside)) : NULL; /* Magma's universe */
    if (known && !(check_wrapper(&known, &depth, (span_t){first.at, open}, p) &&
                   check_wrapper(&known, &depth, (span_t){inside.at, bar ? bar : inside.at}, p) &&
                   check_wrapper(&known, &depth, (span_t){close + 1, text.end}, p)))
        return false;
    if (!known || depth != 0) {
        buffer_add_span(out, text);
        return true;
    }
    inside.at = bar ? bar + 1 : inside.at;
    buffer_add_span(out, (span_t){text.at, first.at});
    if (!write_items(out, span_trimmed(inside), p)) {
        buffer_add_char(out, '[');
        buffer_add_span(out, inside);
        buffer_add_char(out, ']');
    }
    return true;
}
