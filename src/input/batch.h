/* Terms as they were read from one body, and how they were read. */
#ifndef INPUT_BATCH_H
#define INPUT_BATCH_H

#include "base/buffer.h"
#include "field/vec.h"

typedef enum {
    FORMAT_DETECT,
    FORMAT_LIST,
    FORMAT_INDEXED,
    FORMAT_BITS,
    FORMAT_JSON,
    FORMAT_BINARY,
} format_t;

/* The formats that a client may ask for, in order, then NULL. */
extern const char *const format_choices[];
const char *format_name(format_t format);

typedef struct {
    vec_t terms;
    format_t format;
    bool bracketed;
    buffer_t warnings; /* each ends with a line feed */
} batch_t;

/* Some of a text that is terminated, though perhaps later than `end`. */
typedef struct {
    const char *at, *end;
} span_t;

static inline size_t span_size(span_t span)
{
    return (size_t)(span.end - span.at);
}

span_t span_trimmed(span_t span);

/* Empties the batch, and readies it for a field. A zeroed batch_t may be reset or cleared. */
void batch_reset(batch_t *batch, const field_t *field);
void batch_clear(batch_t *batch);

/* Announces the reading of `count` terms from `size` characters. */
bool batch_announce(const batch_t *batch, size_t count, size_t size, work_t *work);
/* Appends a term; `line` may be PROBLEM_NOWHERE. */
bool batch_add(batch_t *batch, span_t term, int64_t line, work_t *work);
/* Places work->problem at the term that would come next. Returns false. */
bool batch_blame(const batch_t *batch, int64_t line, work_t *work);

#endif
