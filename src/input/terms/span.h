/* Pieces of a text, and the small steps of reading one. */
#ifndef INPUT_TERMS_SPAN_H
#define INPUT_TERMS_SPAN_H

#include "base/buffer.h"
#include "base/util.h"

/* Some of a text that is terminated, though perhaps later than `end`. */
typedef struct {
    const char *at, *end;
} span_t;

static inline size_t span_size(span_t span)
{
    return (size_t)(span.end - span.at);
}

span_t span_of(buffer_t *text);
span_t span_trimmed(span_t span);
void buffer_add_span(buffer_t *buffer, span_t span);
excerpt_t span_excerpt(span_t span);

/* As strspn and strcspn, but they never look past the end, so a loop over spans stays linear. */
size_t span_run(span_t span, const char *set);
size_t span_until(span_t span, const char *set);

/* These ignore case. `words` has a space before and after each word. */
bool span_is_one_of(span_t span, const char *words);
bool span_mentions(span_t span, const char *words);

/* Each takes something from the start, with the blanks after it, and says whether it was there. */
bool span_take(span_t *span, const char *prefix);
bool span_take_count(uint64_t *count, span_t *span);
/* The same at the end. */
bool span_take_suffix(span_t *span, const char *suffix);
/* These take no blanks, and return what they took, which may be empty. */
span_t span_take_any(span_t *span, const char *set);
span_t span_take_name(span_t *span);
/* A line, and its end too, which is not returned. */
span_t span_take_line(span_t *span);

#define DIGITS "0123456789"
#define BLANKS " \t\r\n"

static inline bool is_name_start(char c)
{
    return is_letter(c) || c == '_' || c == '$' || (c & 0x80);
}

#endif
