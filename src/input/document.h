/* A body that is JSON or text, told apart by its content. The field may be among its settings, so
 * it is read in two steps. */
#ifndef INPUT_DOCUMENT_H
#define INPUT_DOCUMENT_H

#include "input/json/json.h"

typedef struct {
    json_t *settings; /* a JSON object's members; NULL for any other body */
    span_t members[MEMBER_TOTAL];
    span_t terms;    /* or the point; .at is NULL if there are none */
    buffer_t string; /* the terms, if they were one string in JSON */
    bool strict;     /* the terms are JSON or an error */
} document_t;

/* Decodes `body` in place; it must outlive the document. A zeroed or used document_t may be opened
 * or cleared. */
bool document_open(document_t *document, buffer_t *body, bool declared_json, work_t *work);
void document_clear(document_t *document);

bool document_read_terms(batch_t *batch, const document_t *document, format_t format, work_t *work);

/* The entries of whole matrices. */
bool document_read_matrices(batch_t *batch, const document_t *document, dimensions_t dimensions,
                            format_t format, work_t *work);
/* How many brackets the terms open with. */
size_t document_depth(const document_t *document);

/* Into an empty batch: an array, or a string that is read as a text is. */
bool document_read_value(batch_t *batch, span_t value, format_t format, work_t *work);

#endif
