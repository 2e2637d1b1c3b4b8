#include "input/printout/printout.h"

#include "input/terms/notation.h"

/* Comments of C, and the backslash that breaks a long number across lines. */
static bool rewrite_source(buffer_t *out, span_t text, printout_t *p)
{
    for (const char *start = text.at; text.at < text.end && work_tick(p->work);) {
        span_t rest = text;
        bool apart = text.at == start || is_one_of(text.at[-1], BLANKS ",;{}");
        if (after_prefix(text.at, "/*")) {
            const char *end = memmem(text.at + 2, span_size(text) - 2, "*/", 2);
            if (!end)
                break;
            buffer_add_char(out, ' ');
            rewrite_blank(out, (span_t){text.at, end});
            text.at = end + 2;
        } else if (apart && after_prefix(text.at, "//") &&
                   !is_digit(text.at[2 + strspn(text.at + 2, " -")])) {
            text.at = span_take_line(&rest).end;
        } else if (span_take(&rest, "\\\n") || span_take(&rest, "\\\r")) {
            p->by_lines = false;
            text = rest;
        } else {
            buffer_add_char(out, *text.at++);
        }
    }
    buffer_add_span(out, text);
    return true;
}

static bool apply(rewrite_fn *rule, printout_t *p)
{
    buffer_t out = {0};
    span_t text = span_of(&p->text);
    bool ok = rule(&out, text, p);
    p->changed |= out.size != p->text.size || memcmp(buffer_string(&out), text.at, out.size) != 0;
    buffer_swap(&out, &p->text);
    buffer_clear(&out);
    return ok;
}

/* Bytes may hold any character, so only the label before them is looked at. */
static bool find_bytes(span_t *text)
{
    span_t rest = *text;
    for (const char *at = rest.at; at < rest.end && !is_one_of(*at, "'\"") && at < text->at + 200;
         at++) {
        if (is_one_of(*at, "=:>"))
            rest.at = at + 1;
    }
    bool found =
        notation_is_bytes(rest) && strcspn(text->at, "\r\n") > (size_t)(rest.at - text->at);
    if (found || notation_is_bytes(*text))
        *text = found ? rest : *text;
    return found || notation_is_bytes(*text);
}

bool printout_unwrap(printout_t *p, span_t text)
{
    static rewrite_fn *const rules[] = {rewrite_oeis,   rewrite_source,     rewrite_terms,
                                        rewrite_series, rewrite_generators, rewrite_lines,
                                        rewrite_lists};
    const size_t size = span_size(text);
    if (size == 0 || (*text.at != ' ' && strspn(text.at, DIGITS BLANKS "+-./") >= size))
        return true;
    if (!work_spend(p->work, 60 * (double)size) || !work_reserve(p->work, 4 * (double)size))
        return false;
    p->changed = find_bytes(&text);
    p->by_lines = !p->changed && is_one_of(text.end[-1], "\r\n");
    buffer_add_span(&p->text, text);
    bool ok = true, bytes = p->changed;
    for (size_t i = 0; ok && !bytes && i < COUNT_OF(rules); i++)
        ok = apply(rules[i], p);
    return ok;
}
