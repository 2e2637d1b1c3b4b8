#include "base/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
    const char *name;
    unsigned status;
    const char *title;
} codes[] = {
    [PROBLEM_NONE] = {"none", 200, "No problem"},
    [INVALID_JSON] = {"invalid_json", 400, "Invalid JSON"},
    [INVALID_REQUEST] = {"invalid_request", 400, "Invalid request"},
    [INVALID_FIELD] = {"invalid_field", 400, "Invalid field"},
    [INVALID_TERM] = {"invalid_term", 400, "Invalid term"},
    [INEXACT_TERM] = {"inexact_term", 400, "Inexact term"},
    [AMBIGUOUS_INPUT] = {"ambiguous_input", 400, "Ambiguous input"},
    [INVALID_ALGEBRA] = {"invalid_algebra", 400, "Invalid algebra"},
    [UNAUTHORIZED] = {"unauthorized", 401, "Unauthorized"},
    [FORBIDDEN] = {"forbidden", 403, "Forbidden"},
    [FORBIDDEN_ORIGIN] = {"forbidden_origin", 403, "Forbidden origin"},
    [NOT_FOUND] = {"not_found", 404, "Not found"},
    [METHOD_NOT_ALLOWED] = {"method_not_allowed", 405, "Method not allowed"},
    [REQUEST_TIMEOUT] = {"request_timeout", 408, "Request timeout"},
    [SESSION_CONFLICT] = {"session_conflict", 409, "Session conflict"},
    [TERM_CONFLICT] = {"term_conflict", 409, "Term conflict"},
    [OFFSET_REQUIRED] = {"offset_required", 409, "Offset required"},
    [UNDERDETERMINED] = {"underdetermined", 409, "Underdetermined"},
    [BODY_TOO_LARGE] = {"body_too_large", 413, "Body too large"},
    [LIMIT_EXCEEDED] = {"limit_exceeded", 422, "Limit exceeded"},
    [OVERLOADED] = {"overloaded", 503, "Overloaded"},
    [STORE_UNAVAILABLE] = {"store_unavailable", 503, "Store unavailable"},
    [COMPUTE_TIMEOUT] = {"compute_timeout", 503, "Computation timed out"},
    [INTERNAL_ERROR] = {"internal_error", 500, "Internal error"},
    [RETRY_ON_LANE] = {"retry_on_lane", 500, "Retry on another lane"},
    [RETRY_ON_WAKE] = {"retry_on_wake", 500, "Retry once woken"},
};

const char *problem_name(problem_code_t code)
{
    return codes[code].name;
}

const char *problem_title(problem_code_t code)
{
    return codes[code].title;
}

bool problem_set(problem_t *problem, problem_code_t code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->detail, sizeof problem->detail, format, arguments);
    va_end(arguments);
    problem->code = code;
    problem->status = codes[code].status;
    problem->index = problem->line = PROBLEM_NOWHERE;
    problem->sequence = 0;
    return false;
}

bool problem_prefix(problem_t *problem, const char *format, ...)
{
    char joined[sizeof problem->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(joined, sizeof joined, format, arguments);
    va_end(arguments);
    strncat(joined, problem->detail, sizeof joined - strlen(joined) - 1);
    memcpy(problem->detail, joined, sizeof joined);
    return false;
}

excerpt_t excerpt(const char *text, size_t size)
{
    excerpt_t quoted = {{0}};
    size_t room = sizeof quoted.text - sizeof "...";
    size_t kept = size < room ? size : room;
    while (kept > 0 && kept < size && (text[kept] & 0xC0) == 0x80)
        kept--; /* do not cut a UTF-8 character */
    for (size_t i = 0; i < kept; i++)
        quoted.text[i] = (char)((unsigned char)text[i] < ' ' && text[i] != '\t' ? '?' : text[i]);
    if (kept < size)
        memcpy(quoted.text + kept, "...", sizeof "...");
    return quoted;
}

excerpt_t excerpt_string(const char *text)
{
    return excerpt(text, strlen(text));
}

bool problem_in_sequence(problem_t *problem, size_t sequence)
{
    if (problem->code >= OVERLOADED) /* no input is to blame */
        return false;
    problem->sequence = sequence + 1;
    return problem_prefix(problem, "sequence %zu: ", sequence);
}
