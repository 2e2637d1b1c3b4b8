/* Terms from a pipe, as they arrive, through the same reader as a whole file.
 *
 * The reader judges a layout by all of it, so the text is kept and read again as it grows. Once
 * there is enough to be sure of the layout, only its last few lines are kept. */
#ifndef CLI_FEED_H
#define CLI_FEED_H

#include "input/batch.h"

typedef struct {
    int descriptor;
    format_t forced, format; /* as asked for, and as found once terms have been given out */
    buffer_t text;           /* undecoded */
    vec_t given;             /* the terms of `text` that have been given out */
    size_t dropped_terms, dropped_lines;
    size_t warned; /* bytes of warnings that have been printed */
    bool ended;
} feed_t;

/* The caller sets `descriptor`, `forced` and the field of `given`, and zeroes the rest.
 * Waits for further terms and puts them in `terms`, which stays empty only at the end. */
bool feed_next(vec_t *terms, feed_t *feed, work_t *work);
void feed_clear(feed_t *feed);

#endif
