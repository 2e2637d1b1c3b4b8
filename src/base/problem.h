/* The one error type: a stable code, a sentence for people, and the place in the input. */
#ifndef BASE_PROBLEM_H
#define BASE_PROBLEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, (at), (at) + 1)))

typedef enum {
    PROBLEM_NONE,
    INVALID_JSON,
    INVALID_REQUEST,
    INVALID_FIELD,
    INVALID_TERM,
    INEXACT_TERM,
    AMBIGUOUS_INPUT,
    INVALID_ALGEBRA,
    UNAUTHORIZED,
    FORBIDDEN,
    FORBIDDEN_ORIGIN,
    NOT_FOUND,
    METHOD_NOT_ALLOWED,
    REQUEST_TIMEOUT,
    SESSION_CONFLICT,
    TERM_CONFLICT,
    OFFSET_REQUIRED,
    UNDERDETERMINED,
    BODY_TOO_LARGE,
    LIMIT_EXCEEDED,
    OVERLOADED,
    STORE_UNAVAILABLE,
    COMPUTE_TIMEOUT,
    INTERNAL_ERROR,
    /* The last two are not failures and never reach a client: the step is to be run again, */
    RETRY_ON_LANE, /* on the lane that its work now names, or */
    RETRY_ON_WAKE, /* once the session that it watches has changed. */
} problem_code_t;

#define PROBLEM_NOWHERE (-1)

typedef struct {
    problem_code_t code;
    unsigned status; /* of HTTP: the code's own, unless one is set after it */
    int64_t index;   /* of the term at fault, or PROBLEM_NOWHERE */
    int64_t line;    /* of the text at fault, or PROBLEM_NOWHERE */
    size_t sequence; /* of several, the one at fault, counted from 1; else 0 */
    char detail[400];
} problem_t;

const char *problem_name(problem_code_t code);
const char *problem_title(problem_code_t code);

/* Both return false, so that a failing function can end with `return problem_set(...)`. */
bool problem_set(problem_t *problem, problem_code_t code, const char *format, ...) PRINTF_LIKE(3);
bool problem_prefix(problem_t *problem, const char *format, ...) PRINTF_LIKE(2);

/* The start of a client's text, short enough to quote in a detail. */
typedef struct {
    char text[64];
} excerpt_t;

excerpt_t excerpt(const char *text, size_t size);
excerpt_t excerpt_string(const char *text);

/* Lays the problem at one of several sequences, counted from 0. Returns false. */
bool problem_in_sequence(problem_t *problem, size_t sequence);

#endif
