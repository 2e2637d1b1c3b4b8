/* A body that is JSON or text, told apart by its content. The field may be among its settings, so
 * it is read in two steps. */
#ifndef INPUT_DOCUMENT_H
#define INPUT_DOCUMENT_H

#include "input/json.h"

typedef struct {
    json_t *settings; /* a JSON object's members; NULL for any other body */
    span_t terms;     /* .at is NULL if there are none */
    buffer_t string;  /* the terms, if they were one string in JSON */
    bool strict;      /* the terms are JSON or an error */
} document_t;

/* Decodes `body` in place; it must outlive the document. `array_key` is "terms" but for the
 * algebra. A zeroed or used document_t may be opened or cleared. */
bool document_open(document_t *document, buffer_t *body, bool declared_json, const char *array_key,
                   work_t *work);
void document_clear(document_t *document);

bool document_read_terms(batch_t *batch, const document_t *document, format_t format, work_t *work);

#endif
