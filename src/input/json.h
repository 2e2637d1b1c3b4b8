/* JSON bodies. Jansson loses the text of numbers and swells large arrays, so the one array of
 * elements in a body is scanned here, and Jansson reads the small remainder. */
#ifndef INPUT_JSON_H
#define INPUT_JSON_H

#include <jansson.h>

#include "input/batch.h"

#define JSON_MAX_SETTINGS (1024 * 1024)

/* Reads an object, but for the value of `array_key`, which it only locates: *array is its text, or
 * NULL if it is absent or null. The caller owns *settings, in which that key is null. */
bool json_read_object(json_t **settings, span_t *array, span_t text, const char *array_key,
                      work_t *work);

/* Reads an array of numbers, or of strings that hold numbers. */
bool json_read_terms(batch_t *batch, span_t array, format_t format, work_t *work);

/* Appends what a string in its quotes stands for. */
bool json_read_string(buffer_t *out, span_t string, work_t *work);

#endif
