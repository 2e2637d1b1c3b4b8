/* What surrounds the terms in a text: a title or header, brackets, a closing ellipsis. */
#ifndef INPUT_SURROUNDINGS_H
#define INPUT_SURROUNDINGS_H

#include "input/cells.h"

typedef struct {
    lines_t body;
    size_t header_cells;   /* in the last line above the body, or 0 if there is none */
    size_t header_columns; /* the same, with words that only spaces part as one */
    bool bracketed;
} surroundings_t;

/* Names what it skips in the batch's warnings. If `unfinished`, more text may follow, so a bracket
 * may still be open and a header may have nothing below it. */
bool surroundings_find(surroundings_t *around, batch_t *batch, span_t text, bool unfinished,
                       work_t *work);

#endif
