/* Decoded text as lines of cells. Comments and blank lines are passed over. */
#ifndef INPUT_PLAIN_CELLS_H
#define INPUT_PLAIN_CELLS_H

#include "input/terms/batch.h"

typedef struct {
    span_t rest;
    int64_t number;  /* of the line at rest.at, from 1 */
    work_t *work;    /* if it is cancelled, lines and cells seem to end: see work_tick */
    bool below_term; /* the last line that was not blank began with a number */
} lines_t;

typedef struct {
    span_t rest; /* trimmed, without its comment */
    int64_t number;
    bool started;
    work_t *work;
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

/* No fewer than the cells: the places where a separator gives way to something else. */
size_t cells_estimate(span_t text);

#endif
