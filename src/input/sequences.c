#include "input/sequences.h"

#include "input/document.h"
#include "input/text.h"

void sequences_clear(sequences_t *s)
{
    buffer_clear(&s->ends);
    *s = (sequences_t){0};
}

/* Of all their warnings, the first doubt and the first note are passed on. */
static void pass_on_warning(batch_t *batch, const batch_t *one, const char *place, size_t number)
{
    if (one->warnings.size == 0)
        return;
    const char *text = one->warnings.data;
    const int size = (int)((const char *)memchr(text, '\n', one->warnings.size) - text);
    if (one->doubts_size > 0 && batch->doubts_size == 0)
        batch_doubt(batch, "%s %zu: %.*s", place, number, size, text);
    else if (one->doubts_size == 0 && batch->warnings.size == batch->doubts_size)
        batch_note(batch, "%s %zu: %.*s", place, number, size, text);
}

/* What was reserved since `mark` gives way to what is kept. */
static bool add_sequence(sequences_t *s, batch_t *batch, const batch_t *one, size_t mark,
                         work_t *work)
{
    work_release_to(work, mark);
    if (!work_spend(work, 300) ||
        !work_reserve(work, 2 * (double)(vec_range_bytes(&one->terms, 0, one->terms.length) +
                                         sizeof(size_t))))
        return false;
    vec_append(&batch->terms, &one->terms, 0, one->terms.length);
    buffer_add(&s->ends, &batch->terms.length, sizeof(size_t));
    batch->format = s->count++ == 0 ? one->format : batch->format;
    return true;
}

bool sequences_read_array(sequences_t *s, batch_t *batch, span_t array, format_t format,
                          work_t *work)
{
    batch_t one = {0};
    span_t item = {0};
    bool ok;
    batch->format = FORMAT_JSON;
    while ((ok = json_take_item(&item, &array, work)) && item.at) {
        const size_t mark = work->reserved;
        batch_reset(&one, batch->terms.field);
        ok = (is_one_of(*item.at, "[\"") ||
              fail(work, INVALID_REQUEST, "a sequence is an array of terms")) &&
             document_read_value(&one, item, format, work);
        pass_on_warning(batch, &one, "sequence", s->count);
        if (!ok || !(ok = add_sequence(s, batch, &one, mark, work)))
            break;
    }
    batch_clear(&one);
    return ok || problem_in_sequence(&work->problem, s->count);
}

/* The reader took the line for the first. */
static bool blame_line(problem_t *problem, size_t sequence, size_t line)
{
    const char *rest = after_prefix(problem->detail, "line 1");
    if (rest)
        memmove(problem->detail, rest, strlen(rest) + 1);
    if (problem->code < OVERLOADED) {
        problem->line = (int64_t)line;
        problem_prefix(problem, rest ? "line %zu" : "line %zu: ", line);
    }
    return problem_in_sequence(problem, sequence);
}

bool sequences_read_lines(sequences_t *s, batch_t *batch, span_t text, format_t format,
                          work_t *work)
{
    batch_t one = {0};
    buffer_t line = {0};
    size_t number = 0;
    bool ok = work_reserve(work, (double)span_size(text));
    batch->format = FORMAT_LIST;
    while (ok && text.at < text.end) {
        const size_t mark = work->reserved;
        number++;
        line.size = 0;
        buffer_add_span(&line, span_take_line(&text));
        batch_reset(&one, batch->terms.field);
        ok = work_spend(work, 300) &&
             text_read(&one, span_of(&line), (reading_t){format, false}, work);
        pass_on_warning(batch, &one, "line", number);
        ok = ok && (one.terms.length == 0 || add_sequence(s, batch, &one, mark, work));
    }
    batch_clear(&one);
    buffer_clear(&line);
    return ok || blame_line(&work->problem, s->count, number);
}

void sequences_split(sequences_t *s, batch_t *batch, size_t length)
{
    *s = (sequences_t){.count = batch->terms.length / length, .stride = length};
    if (batch->terms.length % length > 0)
        batch_note(batch, "the last %zu terms are fewer than split=%zu, and were dropped",
                   batch->terms.length % length, length);
}
