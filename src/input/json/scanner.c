#include "input/json/scanner.h"

static const bool is_structural[256] = {
    ['"'] = true, ['['] = true, [']'] = true, ['{'] = true, ['}'] = true};
static const bool ends_number[256] = {[','] = true,  [']'] = true,  ['}'] = true, [' '] = true,
                                      ['\t'] = true, ['\n'] = true, ['\r'] = true};

bool scan_expected(scanner_t *s, const char *what)
{
    if (scan_peek(s) == '\0')
        return fail(s->work, INVALID_JSON, "expected %s, but the JSON ends; it may be cut short",
                    what);
    return fail(s->work, INVALID_JSON, "expected %s at \"%s\"", what,
                excerpt(s->rest.at, size_min(span_size(s->rest), 20)).text);
}

bool scan_string(span_t *content, bool *escaped, scanner_t *s)
{
    const char *at = content->at = s->rest.at + 1;
    for (*escaped = false; at < s->rest.end && *at != '"'; at++) {
        if (*at == '\\' && at + 1 < s->rest.end) {
            *escaped = true;
            at++;
        }
    }
    content->end = at;
    s->rest.at = at;
    return scan_take(s, '"') || scan_expected(s, "a closing quote");
}

span_t scan_bare(scanner_t *s)
{
    span_t token = {s->rest.at, s->rest.at};
    while (token.end < s->rest.end && !ends_number[(unsigned char)*token.end])
        token.end++;
    s->rest.at = token.end;
    return token;
}

bool scan_skip_value(scanner_t *s)
{
    if (!is_structural[(unsigned char)scan_peek(s)])
        return span_size(scan_bare(s)) > 0 || scan_expected(s, "a value");
    for (int depth = 0;;) {
        span_t content;
        bool escaped;
        if (s->rest.at == s->rest.end)
            return scan_expected(s, "a closing bracket");
        if (*s->rest.at != '"')
            depth += is_one_of(*s->rest.at++, "[{") ? 1 : -1;
        else if (!scan_string(&content, &escaped, s))
            return false;
        if (depth > (int)s->work->max_nesting)
            return fail(s->work, LIMIT_EXCEEDED, "the JSON nests deeper than max-nesting (%zu)",
                        s->work->max_nesting);
        if (depth <= 0)
            return true;
        const char *at = s->rest.at;
        while (at < s->rest.end && !is_structural[(unsigned char)*at])
            at++;
        s->rest.at = at;
    }
}
