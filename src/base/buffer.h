/* A growable run of bytes. A zeroed buffer_t is empty and ready. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <string.h>

#include "base/problem.h"

typedef struct {
    char *data;
    size_t size;
    size_t capacity;
} buffer_t;

void buffer_clear(buffer_t *buffer);

void buffer_grow(buffer_t *buffer, size_t needed);

/* Makes room for `more` bytes and a terminator, and returns where they go. `size` is unchanged. */
static inline char *buffer_room(buffer_t *buffer, size_t more)
{
    if (!buffer->data || buffer->size + more >= buffer->capacity)
        buffer_grow(buffer, buffer->size + more + 1);
    return buffer->data + buffer->size;
}

static inline void buffer_add(buffer_t *buffer, const void *bytes, size_t size)
{
    if (size > 0)
        memcpy(buffer_room(buffer, size), bytes, size);
    buffer->size += size;
}

static inline void buffer_add_char(buffer_t *buffer, char c)
{
    *buffer_room(buffer, 1) = c;
    buffer->size++;
}

static inline void buffer_add_string(buffer_t *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_number(buffer_t *buffer, uint64_t value);
void buffer_printf(buffer_t *buffer, const char *format, ...) PRINTF_LIKE(2);

void buffer_swap(buffer_t *a, buffer_t *b);

/* The contents with a terminator, valid until the buffer next changes. */
const char *buffer_string(buffer_t *buffer);

/* Appends a file ("-" is standard input) of at most `most` bytes. */
bool buffer_add_file(buffer_t *buffer, const char *path, size_t most, problem_t *problem);

/* Writes the digits of `value`, at most 20, and returns their end. It may overwrite 8 bytes even
 * if they are fewer. */
char *write_decimal(char *out, uint64_t value);

/* The length of the well-formed UTF-8 character at `text`, or 0 if there is none. */
size_t utf8_length(const char *text, size_t size);

#endif
