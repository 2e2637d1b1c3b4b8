/* Decoded text as lines of cells. Comments and blank lines are passed over. */
#ifndef INPUT_CELLS_H
#define INPUT_CELLS_H

#include "input/batch.h"

typedef struct {
    span_t rest;
    int64_t number; /* of the line at rest.at, from 1 */
} lines_t;

typedef struct {
    span_t rest; /* trimmed, without its comment */
    int64_t number;
    bool started;
} line_t;

/* What stands between a cell and the one before it. */
typedef enum {
    GAP_NONE,        /* it is the first */
    GAP_SPACE,       /* exactly one space, as in 1 024 */
    GAP_BARE_COMMA,  /* a comma and nothing else, as in 1,024 */
    GAP_LOOSE_COMMA, /* a comma with blanks */
    GAP_WIDE,        /* a semicolon, a tab or several spaces */
    GAP_EMPTY_CELL,  /* two separators, or one at the start of the line */
} gap_t;

typedef struct {
    span_t text; /* without its quotes */
    gap_t gap;
    bool quoted;
} cell_t;

/* Both return false at the end. */
bool lines_next(line_t *line, lines_t *lines);
bool line_next_cell(cell_t *cell, line_t *line);

bool line_has_trailing_separator(const line_t *line);

#endif
