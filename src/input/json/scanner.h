/* The tokens of JSON, taken from the start of a text. */
#ifndef INPUT_JSON_SCANNER_H
#define INPUT_JSON_SCANNER_H

#include "input/terms/notation.h"

typedef struct {
    span_t rest;
    work_t *work;
    cell_reader_t cells; /* if terms are being read */
} scanner_t;

static inline char scan_peek(scanner_t *s)
{
    while (s->rest.at < s->rest.end && is_space(*s->rest.at))
        s->rest.at++;
    return (char)(s->rest.at < s->rest.end ? *s->rest.at : '\0');
}

static inline bool scan_take(scanner_t *s, char wanted)
{
    bool found = scan_peek(s) == wanted;
    s->rest.at += found;
    return found;
}

/* Fails with INVALID_JSON. */
bool scan_expected(scanner_t *s, const char *what);
/* The scanner is at the opening quote. */
bool scan_string(span_t *content, bool *escaped, scanner_t *s);
/* A number or a literal, which may be empty. */
span_t scan_bare(scanner_t *s);
/* Finds only where a value ends; whoever reads it checks it. */
bool scan_skip_value(scanner_t *s);

#endif
