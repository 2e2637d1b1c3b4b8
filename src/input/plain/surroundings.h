/* What surrounds the terms in a text: a title or header, brackets, a closing ellipsis. */
#ifndef INPUT_PLAIN_SURROUNDINGS_H
#define INPUT_PLAIN_SURROUNDINGS_H

#include "input/plain/cells.h"

typedef struct {
    lines_t body;
    size_t header_cells;   /* in the last line above the body, or 0 if there is none */
    size_t header_columns; /* the same, with words that only spaces part as one */
    bool bracketed, closed;
} surroundings_t;

typedef struct {
    format_t format;
    bool unfinished; /* more may follow, so a bracket may be open and a header have nothing below */
} reading_t;

/* Names what it skips in the batch's warnings. */
bool surroundings_find(surroundings_t *around, batch_t *batch, span_t text, reading_t reading,
                       work_t *work);

/* Whether a line above the terms, with `below` after it, would be skipped. */
bool surroundings_is_title(span_t line, span_t below, const field_t *field, work_t *work);
void surroundings_note_skipped(batch_t *batch, span_t line, int64_t number);

#endif
