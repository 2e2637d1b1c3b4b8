/* JSON bodies. Jansson loses the text of numbers and swells large arrays, so the members that hold
 * elements are scanned here, and Jansson reads the small remainder. */
#ifndef INPUT_JSON_JSON_H
#define INPUT_JSON_JSON_H

#include <jansson.h>

#include "field/block.h"
#include "input/terms/batch.h"

#define JSON_MAX_SETTINGS (1024 * 1024)

typedef enum {
    MEMBER_TERMS,
    MEMBER_POINT,
    MEMBER_SEQUENCES,
    MEMBER_RECURRENCE,
    MEMBER_EQUATION,
    MEMBER_FROM, /* from here on they are numbers, which may be too long for Jansson */
    MEMBER_JUMP,
    MEMBER_PRIME,
    MEMBER_TOTAL
} member_t;

/* Reads an object, but for the members above, which it only locates: each is its text, or has a
 * NULL start if it is absent or null. The caller owns *settings, in which those keys are null. */
bool json_read_object(json_t **settings, span_t members[MEMBER_TOTAL], span_t text, work_t *work);

/* Reads an array of numbers, or of strings that hold numbers. */
bool json_read_terms(batch_t *batch, span_t array, format_t format, work_t *work);
/* The same for an array of matrices, each an array of rows. A row of one entry may be that entry.
 */
bool json_read_matrices(batch_t *batch, span_t array, dimensions_t dimensions, format_t format,
                        work_t *work);
/* Takes the next item from an array, whose rest is its whole text at first. At the end, the item
 * has a NULL start. */
bool json_take_item(span_t *item, span_t *rest, work_t *work);

/* Appends what a string in its quotes stands for. */
bool json_read_string(buffer_t *out, span_t string, work_t *work);

#endif
