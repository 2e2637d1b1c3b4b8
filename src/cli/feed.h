/* Terms from a pipe, as they arrive, through the same reader as a whole file.
 *
 * The reader judges a layout by all of it, so the text is kept and read again as it grows. Only the
 * terms that it is certain of are given out, and those before a fault are given before it is
 * reported, so timing does not matter. Once the layout is sure, only the last few lines are kept.
 */
#ifndef CLI_FEED_H
#define CLI_FEED_H

#include "input/terms/batch.h"

typedef struct {
    int descriptor;
    format_t forced, format; /* as asked for, and as found once terms have been given out */
    int64_t encoding;        /* of binary input, or negative for text */
    buffer_t text;           /* undecoded */
    size_t read_size;        /* of the part of it that was last read without fault */
    size_t tried_size;       /* and with or without */
    vec_t given;             /* the terms of `text` that have been given out */
    int64_t first_index;     /* that the text gives its first term */
    size_t dropped_terms, dropped_lines;
    buffer_t warned; /* the warnings that have been printed */
    problem_t fault; /* to be reported next, unless its code is PROBLEM_NONE */
    bool ended;
} feed_t;

/* The caller sets `descriptor`, `forced`, `encoding` and the field of `given`, and zeroes the rest.
 * Waits for further terms and puts them in `terms`, which stays empty only at the end. */
bool feed_next(vec_t *terms, feed_t *feed, work_t *work);
void feed_clear(feed_t *feed);

static inline bool feed_is_spent(const feed_t *feed)
{
    return feed->ended && feed->fault.code == PROBLEM_NONE;
}

#endif
