#include "base/buffer.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/util.h"

void buffer_clear(buffer_t *buffer)
{
    free(buffer->data);
    *buffer = (buffer_t){0};
}

char *buffer_room(buffer_t *buffer, size_t more)
{
    size_t needed = buffer->size + more + 1;
    if (!buffer->data || needed > buffer->capacity) {
        buffer->capacity = size_max(needed, size_max(256, buffer->capacity + buffer->capacity / 2));
        buffer->data = mem_resize(buffer->data, buffer->capacity, 1);
    }
    return buffer->data + buffer->size;
}

void buffer_add(buffer_t *buffer, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    memcpy(buffer_room(buffer, size), bytes, size);
    buffer->size += size;
}

void buffer_add_char(buffer_t *buffer, char c)
{
    *buffer_room(buffer, 1) = c;
    buffer->size++;
}

void buffer_add_string(buffer_t *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

void buffer_add_number(buffer_t *buffer, uint64_t value)
{
    char *end = write_decimal(buffer_room(buffer, 20), value);
    buffer->size = (size_t)(end - buffer->data);
}

void buffer_printf(buffer_t *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    vsnprintf(buffer_room(buffer, size), size + 1, format, arguments);
    va_end(arguments);
    buffer->size += size;
}

void buffer_swap(buffer_t *a, buffer_t *b)
{
    buffer_t held = *a;
    *a = *b;
    *b = held;
}

const char *buffer_string(buffer_t *buffer)
{
    *buffer_room(buffer, 0) = '\0';
    return buffer->data;
}

bool buffer_add_file(buffer_t *buffer, const char *path, size_t most, problem_t *problem)
{
    FILE *file = same_string(path, "-") ? stdin : fopen(path, "rbe");
    if (!file)
        return problem_set(problem, INVALID_REQUEST, "cannot open %s: %s", path, strerror(errno));
    while (!feof(file) && !ferror(file) && buffer->size <= most) {
        char *room = buffer_room(buffer, 64 * KIB);
        buffer->size += fread(room, 1, 64 * KIB, file);
    }
    int error = ferror(file) ? errno : buffer->size > most ? EFBIG : 0;
    if (file != stdin)
        fclose(file);
    return !error ||
           problem_set(problem, INVALID_REQUEST, "cannot read %s: %s", path, strerror(error));
}

char *write_decimal(char *out, uint64_t value)
{
    char digits[20];
    char *first = digits + sizeof digits;
    for (; value >= 100; value /= 100) { /* two digits for each 64-bit division */
        unsigned pair = (unsigned)(value % 100);
        *--first = (char)('0' + pair % 10);
        *--first = (char)('0' + pair / 10);
    }
    *--first = (char)('0' + value % 10);
    if (value >= 10)
        *--first = (char)('0' + value / 10);
    size_t size = (size_t)(digits + sizeof digits - first);
    memcpy(out, first, size);
    return out + size;
}

size_t utf8_length(const char *text, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)text[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC0 || lead > 0xF4 || length > size)
        return 0;
    uint32_t point = lead & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (text[i] & 0x3F);
    }
    bool surrogate = point >= 0xD800 && point <= 0xDFFF;
    return point < least[length] || point > 0x10FFFF || surrogate ? 0 : length;
}
