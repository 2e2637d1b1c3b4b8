#include "input/terms/span.h"

#include <limits.h>

span_t span_of(buffer_t *text)
{
    const char *start = buffer_string(text);
    return (span_t){start, start + text->size};
}

span_t span_trimmed(span_t span)
{
    while (span.at < span.end && is_space(*span.at))
        span.at++;
    while (span.at < span.end && is_space(span.end[-1]))
        span.end--;
    return span;
}

void buffer_add_span(buffer_t *buffer, span_t span)
{
    buffer_add(buffer, span.at, span_size(span));
}

excerpt_t span_excerpt(span_t span)
{
    return excerpt(span.at, span_size(span));
}

size_t span_run(span_t span, const char *set)
{
    if (span.at < span.end && !is_one_of(*span.end, set))
        return strspn(span.at, set);
    return span_size(span_take_any(&span, set));
}

size_t span_until(span_t span, const char *set)
{
    if (span.at < span.end && (*span.end == '\0' || is_one_of(*span.end, set)))
        return strcspn(span.at, set);
    bool stops[UCHAR_MAX + 1] = {true};
    for (; *set; set++)
        stops[(unsigned char)*set] = true;
    const char *at = span.at;
    while (at < span.end && !stops[(unsigned char)*at])
        at++;
    return (size_t)(at - span.at);
}

bool span_is_one_of(span_t span, const char *words)
{
    for (size_t size; (size = strcspn(++words, " ")) > 0; words += size) {
        if (size == span_size(span) && strncasecmp(span.at, words, size) == 0)
            return true;
    }
    return false;
}

bool span_mentions(span_t span, const char *words)
{
    for (size_t size; (size = strcspn(++words, " ")) > 0; words += size) {
        for (const char *at = span.at; at + size <= span.end; at++) {
            if (strncasecmp(at, words, size) == 0)
                return true;
        }
    }
    return false;
}

bool span_take(span_t *span, const char *prefix)
{
    size_t size = strlen(prefix);
    if (span_size(*span) < size || memcmp(span->at, prefix, size) != 0)
        return false;
    span->at += size;
    span_take_any(span, BLANKS);
    return true;
}

bool span_take_count(uint64_t *count, span_t *span)
{
    const size_t most_digits = 18;
    span_t head = {span->at, span->at + size_min(span_size(*span), most_digits + 1)};
    span_t digits = span_take_any(&head, DIGITS);
    const span_t rest = {head.at, span->end};
    if (span_size(digits) == 0 || span_size(digits) > most_digits)
        return false;
    for (*count = 0; digits.at < digits.end; digits.at++)
        *count = 10 * *count + (uint64_t)(*digits.at - '0');
    *span = rest;
    return span_take(span, "");
}

bool span_take_suffix(span_t *span, const char *suffix)
{
    size_t size = strlen(suffix);
    bool found = span_size(*span) >= size && memcmp(span->end - size, suffix, size) == 0;
    if (found)
        *span = span_trimmed((span_t){span->at, span->end - size});
    return found;
}

span_t span_take_any(span_t *span, const char *set)
{
    const char *start = span->at;
    while (span->at < span->end && is_one_of(*span->at, set))
        span->at++;
    return (span_t){start, span->at};
}

/* With its dots, as in np.int64 and F.1. */
span_t span_take_name(span_t *span)
{
    const char *start = span->at, *at = start;
    while (
        at < span->end &&
        (is_name_start(*at) ||
         (at > start && (is_digit(*at) || (*at == '.' && (is_letter(at[1]) || is_digit(at[1])))))))
        at++;
    span->at = at;
    return (span_t){start, at};
}

span_t span_take_line(span_t *span)
{
    span_t line = {span->at, span->at + span_until(*span, "\r\n")};
    span->at = line.end;
    if (span->at < span->end)
        span->at += span_size(*span) > 1 && span->at[0] == '\r' && span->at[1] == '\n' ? 2 : 1;
    return line;
}
