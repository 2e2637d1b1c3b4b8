/* A first line that says how many terms follow, as a contest's input has. */
#ifndef INPUT_PLAIN_COUNT_LINE_H
#define INPUT_PLAIN_COUNT_LINE_H

#include "input/plain/surroundings.h"

typedef struct {
    uint64_t numbers[3];
    size_t width; /* 0 if the first line is not one to three whole numbers with more below */
    int64_t line;
    bool skipped;
} count_line_t;

/* Takes the line out of the body if it is narrower than the next, and its first number is the
 * count. */
void count_line_skip(count_line_t *count, surroundings_t *around, batch_t *batch, bool unfinished);
/* After the terms are read: doubts a line that stayed, and yet holds the count of the others. */
void count_line_doubt(const count_line_t *count, batch_t *batch);

#endif
