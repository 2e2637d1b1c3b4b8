#include "input/terms/batch.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/util.h"
#include "field/element.h"

const char *const format_choices[] = {"auto",    "list",  "indexed", "bits", "hex",
                                      "hex-lsb", "signs", "digits",  NULL};

const char *format_name(format_t format)
{
    if (format == FORMAT_JSON)
        return "json";
    return format == FORMAT_BINARY ? "binary" : format_choices[format];
}

void batch_reset(batch_t *batch, const field_t *field)
{
    batch_clear(batch);
    *batch = (batch_t){.terms = vec_empty(field), .term_size = batch->term_size};
}

void batch_clear(batch_t *batch)
{
    vec_clear(&batch->terms);
    vec_clear(&batch->unknown);
    buffer_clear(&batch->warnings);
}

static void add_warning(buffer_t *warnings, size_t at, const char *format, va_list arguments)
{
    char line[400];
    vsnprintf(line, sizeof line - 1, format, arguments);
    size_t size = strcspn(line, "\n");
    line[size++] = '\n';
    buffer_room(warnings, size);
    memmove(warnings->data + at + size, warnings->data + at, warnings->size - at);
    memcpy(warnings->data + at, line, size);
    warnings->size += size;
}

void batch_note(batch_t *batch, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_warning(&batch->warnings, batch->warnings.size, format, arguments);
    va_end(arguments);
}

void batch_doubt(batch_t *batch, const char *format, ...)
{
    size_t before = batch->warnings.size;
    va_list arguments;
    va_start(arguments, format);
    add_warning(&batch->warnings, batch->doubts_size, format, arguments);
    va_end(arguments);
    batch->doubts_size += batch->warnings.size - before;
}

bool batch_announce(const batch_t *batch, size_t count, size_t size, work_t *work)
{
    return work_spend(work, 15 * (double)count + (double)size) &&
           work_reserve(work, element_read_bytes(batch->terms.field, count, size));
}

static void note_greatest(size_t *most, size_t *ties, size_t value)
{
    *ties = value > *most ? 1 : *ties + (value == *most);
    *most = size_max(*most, value);
}

/* A short binary fraction such as 0.375 is exact. So is a whole number that a double can hold. */
static void note_decimal(spelling_t *s, span_t text, size_t index)
{
    const char *point = memchr(text.at, '.', span_size(text));
    while (text.end[-1] == '0')
        text.end--;
    size_t places = (size_t)(text.end - point) - 1, digits = 0;
    uint64_t fraction = 0;
    for (const char *at = text.at; at < text.end; at++) {
        digits += is_digit(*at) && (digits > 0 || *at != '0');
        fraction = at > point ? 10 * fraction + (uint64_t)(*at - '0') : 0;
    }
    size_t fives = 0;
    for (; fives < places && fraction % 5 == 0; fives++)
        fraction /= 5;
    if (fives == places && (places > 0 || digits <= 16))
        return;
    s->decimals.index = places >= s->decimals.most ? index : s->decimals.index;
    s->decimals.runner_up = size_max(s->decimals.runner_up, size_min(places, s->decimals.most));
    note_greatest(&s->decimals.most, &s->decimals.at_most, places);
    note_greatest(&s->decimals.digits, &s->decimals.at_digits, digits);
}

static void note_digits(batch_t *batch, span_t run)
{
    spelling_t *s = &batch->spelling;
    s->longest = size_max(s->longest, span_size(run));
    s->zero_led += *run.at == '0' && span_size(run) > 1;
    s->wide += span_size(run) > 1;
    for (; s->top_digit < '9' && run.at < run.end; run.at++)
        s->top_digit = (char)(*run.at > s->top_digit ? *run.at : s->top_digit);
}

/* A point before exactly three digits marks thousands in much of the world. */
static void note_grouping(spelling_t *s, span_t digits, size_t before_point, size_t index)
{
    const bool fits = before_point >= 1 && before_point <= 3 && *digits.at != '0' &&
                      span_size(digits) == before_point + 4 &&
                      strspn(digits.at + before_point + 1, DIGITS) >= 3;
    if (fits && s->grouped.count++ == 0)
        s->grouped.index = index;
    s->grouped.others += !fits;
}

static void note_spelling(batch_t *batch, span_t term)
{
    spelling_t *s = &batch->spelling;
    size_t size = span_size(term), sign = is_one_of(*term.at, "+-");
    size_t digits = strspn(term.at + sign, DIGITS);
    bool point = sign + digits < size && term.at[sign + digits] == '.';
    size_t zeros = point ? 1 + strspn(term.at + sign + digits + 1, "0") : 0;
    bool unit = digits == 1 && term.at[sign] == '1' && sign + 1 + zeros >= size;
    if (digits >= size)
        note_digits(batch, term);
    else if (unit)
        s->minus_ones += *term.at == '-';
    else if (size > 2 && after_prefix(term.at, "0x"))
        s->hex++;
    else
        s->others++;
    s->wide += digits > 1 && digits < size;
    if (point)
        note_grouping(s, (span_t){term.at + sign, term.end}, digits, batch->terms.length - 1);
    if (point && !memchr(term.at, 'e', size) && !memchr(term.at, 'E', size))
        note_decimal(s, term, batch->terms.length - 1);
}

bool batch_add(batch_t *batch, span_t term, int64_t line, work_t *work)
{
    uint64_t word;
    if (span_size(term) <= work->max_digits && numeral_read_word(&word, term.at, span_size(term))) {
        note_digits(batch, term);
        return element_push_word(&batch->terms, word, work) || batch_blame(batch, line, work);
    }
    if (batch->terms.field->kind == FIELD_BINARY && span_size(term) > 3 &&
        after_prefix(term.at, "0b")) {
        fail(work, INVALID_TERM, "\"%s\" is several bits; say format=bits",
             span_excerpt(term).text);
        return batch_blame(batch, line, work);
    }
    if (!element_read(&batch->terms, term.at, span_size(term), work))
        return batch_blame(batch, line, work);
    note_spelling(batch, term);
    return true;
}

bool batch_blame(const batch_t *batch, int64_t line, work_t *work)
{
    problem_t *problem = &work->problem;
    if (problem->code >= OVERLOADED) /* no term is to blame */
        return false;
    const size_t index = batch->terms.length / size_max(batch->term_size, 1);
    problem->index = (int64_t)index;
    problem->line = line;
    if (line == PROBLEM_NOWHERE)
        return problem_prefix(problem, "the term at index %zu: ", index);
    return problem_prefix(problem, "line %jd, the term at index %zu: ", (intmax_t)line, index);
}
