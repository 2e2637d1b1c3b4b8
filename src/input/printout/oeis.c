/* An entry in the internal format, a line of the "stripped" file, a search's JSON, or a page. */
#include "input/printout/rewrite.h"

static bool take_a_number(span_t *number, span_t *line)
{
    span_t rest = *line;
    *number = span_take_name(&rest);
    if (span_size(*number) != 7 || *number->at != 'A' || strspn(number->at + 1, DIGITS) != 6)
        return false;
    *line = span_trimmed(rest);
    return true;
}

static bool refuse_several(printout_t *p)
{
    return fail(p->work, AMBIGUOUS_INPUT, "this holds several sequences of the OEIS; send one");
}

static const char *find(span_t text, const char *mark)
{
    return memmem(text.at, span_size(text), mark, strlen(mark));
}

/* Older entries give the terms twice, with their signs under %V, %W and %X. */
static bool rewrite_entry(buffer_t *out, span_t text, printout_t *p)
{
    const char *tags = find(text, "%V A") ? "VWX" : "STU";
    span_t first = {0}, number;
    while (text.at < text.end && work_tick(p->work)) {
        span_t line = span_trimmed(span_take_line(&text));
        char tag = (char)(span_size(line) > 3 && *line.at == '%' ? line.at[1] : '\0');
        line.at += tag ? 3 : 0;
        if (tag && take_a_number(&number, &line)) {
            if (first.at && memcmp(first.at, number.at, span_size(number)) != 0)
                return refuse_several(p);
            first = number;
            if (tag == 'O')
                p->batch->first_index = (int32_t)strtol(line.at, NULL, 10);
            if (is_one_of(tag, tags))
                buffer_add_span(out, line);
        }
        buffer_add_char(out, '\n');
    }
    return true;
}

static bool rewrite_json(buffer_t *out, span_t text, printout_t *p)
{
    span_t data = {find(text, "\"data\":") + strlen("\"data\":"), text.end};
    const char *offset = find(text, "\"offset\":");
    if (find(data, "\"data\":"))
        return refuse_several(p);
    span_take_any(&data, BLANKS "\"");
    buffer_add_span(out, (span_t){data.at, data.at + span_until(data, "\"")});
    if (offset)
        p->batch->first_index = (int32_t)strtol(offset + strcspn(offset, "-" DIGITS), NULL, 10);
    return true;
}

bool printout_is_oeis_json(span_t text)
{
    return find(text, "\"data\":") && find(text, "\"number\":") && !find(text, "\"terms\"");
}

/* A page has the terms on the line that its links are on, or else on the one before. */
static void rewrite_page(buffer_t *out, span_t text, const char *links)
{
    span_t terms = span_trimmed((span_t){text.at, links});
    terms.at = terms.end;
    while (terms.at > text.at && !is_one_of(terms.at[-1], "\r\n"))
        terms.at--;
    rewrite_blank(out, (span_t){text.at, terms.at});
    buffer_add_span(out, terms);
}

static bool rewrite_stripped(buffer_t *out, span_t text, printout_t *p)
{
    for (bool seen = false; text.at < text.end && work_tick(p->work);) {
        const char *start = text.at;
        span_t line = span_take_line(&text), number, terms = span_trimmed(line);
        if (take_a_number(&number, &terms) && span_size(terms) > 1 && span_take(&terms, ",")) {
            if (seen)
                return refuse_several(p);
            seen = true;
            start = terms.at;
            rewrite_imply(p, FORMAT_LIST);
        }
        buffer_add_span(out, (span_t){start, text.at});
    }
    return true;
}

bool rewrite_oeis(buffer_t *out, span_t text, printout_t *p)
{
    const char *links = find(text, "(list;");
    bool entry = find(text, "%S A") || find(text, "%V A");
    if (!links && !entry && !printout_is_oeis_json(text))
        return rewrite_stripped(out, text, p);
    p->by_lines = false;
    rewrite_imply(p, FORMAT_LIST);
    if (entry)
        return rewrite_entry(out, text, p);
    if (!links)
        return rewrite_json(out, text, p);
    rewrite_page(out, text, links);
    return true;
}
