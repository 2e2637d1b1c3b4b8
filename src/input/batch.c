#include "input/batch.h"

#include "base/util.h"
#include "field/element.h"

const char *const format_choices[] = {"auto", "list", "indexed", "bits", NULL};

const char *format_name(format_t format)
{
    if (format == FORMAT_JSON)
        return "json";
    return format == FORMAT_BINARY ? "binary" : format_choices[format];
}

span_t span_trimmed(span_t span)
{
    while (span.at < span.end && is_space(*span.at))
        span.at++;
    while (span.at < span.end && is_space(span.end[-1]))
        span.end--;
    return span;
}

void batch_reset(batch_t *batch, const field_t *field)
{
    batch_clear(batch);
    *batch = (batch_t){.terms = vec_empty(field)};
}

void batch_clear(batch_t *batch)
{
    vec_clear(&batch->terms);
    buffer_clear(&batch->warnings);
}

bool batch_announce(const batch_t *batch, size_t count, size_t size, work_t *work)
{
    return work_spend(work, 15 * (double)count + (double)size) &&
           work_reserve(work, element_read_bytes(batch->terms.field, count, size));
}

bool batch_add(batch_t *batch, span_t term, int64_t line, work_t *work)
{
    return element_read(&batch->terms, term.at, span_size(term), work) ||
           batch_blame(batch, line, work);
}

bool batch_blame(const batch_t *batch, int64_t line, work_t *work)
{
    problem_t *problem = &work->problem;
    if (problem_http_status(problem->code) >= 500) /* no term is to blame */
        return false;
    problem->index = (int64_t)batch->terms.length;
    problem->line = line;
    if (line == PROBLEM_NOWHERE)
        return problem_prefix(problem, "the term at index %zu: ", batch->terms.length);
    return problem_prefix(problem, "line %jd, the term at index %zu: ", (intmax_t)line,
                          batch->terms.length);
}
