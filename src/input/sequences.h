/* Several sequences, read one after another into one batch. */
#ifndef INPUT_SEQUENCES_H
#define INPUT_SEQUENCES_H

#include "input/terms/batch.h"

/* Zeroed is none. */
typedef struct {
    size_t count;
    size_t stride; /* the length of each, or 0 if they have `ends` */
    buffer_t ends; /* of size_t */
} sequences_t;

static inline size_t sequences_start(const sequences_t *s, size_t i)
{
    return s->stride || i == 0 ? i * s->stride : ((const size_t *)s->ends.data)[i - 1];
}

void sequences_clear(sequences_t *s);

/* Into an empty batch: a JSON array of arrays or strings; or a text, each line of which is read as
 * if it stood alone. Lines with no terms are passed over. */
bool sequences_read_array(sequences_t *s, batch_t *batch, span_t array, format_t format,
                          work_t *work);
bool sequences_read_lines(sequences_t *s, batch_t *batch, span_t text, format_t format,
                          work_t *work);
/* Cuts a batch that has been read, and notes any rest that is dropped. */
void sequences_split(sequences_t *s, batch_t *batch, size_t length);

#endif
