/* Bytes as editors and spreadsheets save them, to one plain form of text. */
#ifndef INPUT_BYTES_DECODE_H
#define INPUT_BYTES_DECODE_H

#include "base/buffer.h"
#include "base/work.h"

/* Rewrites `text` in place from UTF-8, UTF-16, UTF-32 or Windows-1252 to terminated UTF-8, with no
 * byte-order mark and no NUL, and with typographic spaces, minus signs, digits, ellipses and quotes
 * as their ASCII counterparts. Doing it twice changes nothing. */
bool decode_text(buffer_t *text, work_t *work);

/* The ASCII counterpart of a character, which may be empty; or NULL to keep it. */
const char *decode_counterpart(uint32_t point);

/* Reads a file of settings or tokens as terminated text, leaving its characters as they are. */
bool decode_file(buffer_t *text, const char *path, size_t most, problem_t *problem);
/* Cuts off the first line, whichever way it ends. *rest becomes NULL after the last. */
char *decode_next_line(char **rest);

#endif
