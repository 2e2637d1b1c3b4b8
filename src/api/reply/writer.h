/* JSON written straight into a buffer, with commas put in as needed. Jansson would build a tree
 * first, which costs more than the answer to most requests. */
#ifndef API_REPLY_WRITER_H
#define API_REPLY_WRITER_H

#include "base/buffer.h"
#include "field/block.h"

/* A NULL key writes an array's element, or the top value. Keys are the program's own. */
void write_key(buffer_t *out, const char *key);
/* `bracket` is '{' or '['; write_close takes its counterpart. */
void write_open(buffer_t *out, const char *key, char bracket);
void write_close(buffer_t *out, char bracket);

void write_integer(buffer_t *out, const char *key, int64_t value);
/* true, false or null. */
void write_literal(buffer_t *out, const char *key, const char *literal);
void write_boolean(buffer_t *out, const char *key, bool value);
/* Any bytes: what is not UTF-8 becomes U+FFFD. NULL is null. */
void write_string(buffer_t *out, const char *key, const char *text);
void write_bytes(buffer_t *out, const char *key, const char *text, size_t size);

/* An array of strings. */
bool write_elements(buffer_t *out, const char *key, const vec_t *v, work_t *work);
/* The same, but zero is ["0"]. */
bool write_polynomial(buffer_t *out, const char *key, const vec_t *p, work_t *work);

/* Matrices, each an array of rows, from their entries. */
bool write_matrices(buffer_t *out, const char *key, const vec_t *entries, dimensions_t dimensions,
                    work_t *work);
void write_sizes(buffer_t *out, const char *key, const size_t *values, size_t count);
/* A finite number, to the precision of a double. */
void write_real(buffer_t *out, const char *key, double value);

#endif
