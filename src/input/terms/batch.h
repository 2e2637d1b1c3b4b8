/* Terms as they were read from one body, and how they were read. */
#ifndef INPUT_TERMS_BATCH_H
#define INPUT_TERMS_BATCH_H

#include "field/vec.h"
#include "input/terms/span.h"

typedef enum {
    FORMAT_DETECT,
    FORMAT_LIST,
    FORMAT_INDEXED,
    FORMAT_BITS,
    FORMAT_HEX,
    FORMAT_HEX_LSB,
    FORMAT_SIGNS,
    FORMAT_DIGITS,
    FORMAT_JSON,
    FORMAT_BINARY,
} format_t;

/* The formats that a client may ask for, in order, then NULL. */
extern const char *const format_choices[];
const char *format_name(format_t format);

static inline bool format_is_hex(format_t format)
{
    return format == FORMAT_HEX || format == FORMAT_HEX_LSB;
}

/* How the numbers were spelt, for doubts.c to judge. */
typedef struct {
    size_t minus_ones, hex, zero_led, others; /* `others` are not plain digits, nor any of those */
    size_t longest;                           /* run of plain digits */
    size_t wide;    /* numbers of several digits, or in binary of several bits */
    char top_digit; /* in those runs */
    struct {
        size_t count, others, index; /* of terms like 1.597; of those that rule that reading out */
    } grouped;
    struct {
        size_t most, runner_up, at_most; /* places after the point, and how many have the most */
        size_t digits, at_digits;        /* the same for significant digits */
        size_t index;                    /* of a term with the most places */
    } decimals;
} spelling_t;

typedef struct {
    vec_t terms;
    size_t term_size; /* the entries in each, if they are matrices */
    format_t format;
    int64_t first_index; /* that the text gives its first term, or 0 */
    vec_t unknown; /* a bit for each term, set if it stands in for one that is unknown; or empty */
    size_t first_row, row_step; /* the lengths of the rows, if they came as a triangle; else 0 */
    /* Of a text that may go on: how many terms no further text would have read otherwise. */
    size_t certain;
    bool needs_start; /* what follows cannot be read without the start of this text */
    spelling_t spelling;
    buffer_t warnings;  /* each ends with a line feed */
    size_t doubts_size; /* the part of those that are doubts, which come first */
} batch_t;

/* Empties the batch but for its term_size, and readies it for a field. A zeroed batch_t may be
 * reset or cleared. */
void batch_reset(batch_t *batch, const field_t *field);
void batch_clear(batch_t *batch);

/* A note says what was skipped. A doubt says that the terms may be misread, and how to mend that.
 * Doubts are given from the gravest down. */
void batch_note(batch_t *batch, const char *format, ...) PRINTF_LIKE(2);
void batch_doubt(batch_t *batch, const char *format, ...) PRINTF_LIKE(2);

/* Announces the reading of `count` terms from `size` characters. */
bool batch_announce(const batch_t *batch, size_t count, size_t size, work_t *work);
/* Appends a number; `line` may be PROBLEM_NOWHERE. */
bool batch_add(batch_t *batch, span_t term, int64_t line, work_t *work);
/* Whether a refusal is of the text's form, so that another reading may succeed. */
static inline bool is_misreading(const problem_t *problem)
{
    return problem->code >= INVALID_JSON && problem->code <= AMBIGUOUS_INPUT;
}

/* Places work->problem at the term that would come next. Returns false. */
bool batch_blame(const batch_t *batch, int64_t line, work_t *work);

#endif
