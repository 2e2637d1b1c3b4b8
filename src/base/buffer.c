#include "base/buffer.h"

#include <endian.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/util.h"

void buffer_clear(buffer_t *buffer)
{
    free(buffer->data);
    *buffer = (buffer_t){0};
}

void buffer_grow(buffer_t *buffer, size_t needed)
{
    buffer->capacity = size_max(needed, size_max(256, buffer->capacity + buffer->capacity / 2));
    buffer->data = mem_resize(buffer->data, buffer->capacity, 1);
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

/* Of a number below 10^8, with the first in the lowest byte. Each step halves every lane at once.
 */
static inline uint64_t eight_digits(uint64_t value)
{
    uint64_t x = value / 10000 | value % 10000 << 32;
    uint64_t high = x * 10486 >> 20 & 0x7F0000007F;
    x = high | (x - 100 * high) << 16;
    high = x * 103 >> 10 & 0xF000F000F000F;
    return high | (x - 10 * high) << 8;
}

static inline char *put_digits(char *out, uint64_t digits, unsigned skipped)
{
    const uint64_t text = htole64((digits | 0x3030303030303030) >> 8 * skipped);
    return (char *)mempcpy(out, &text, 8) - skipped;
}

char *write_decimal(char *out, uint64_t value)
{
    const uint64_t unit = 100000000;
    if (value < 10) {
        *out = (char)('0' + value);
        return out + 1;
    }
    if (value >= unit)
        return put_digits(write_decimal(out, value / unit), eight_digits(value % unit), 0);
    const uint64_t digits = eight_digits(value);
    return put_digits(out, digits, (unsigned)__builtin_ctzll(digits) / 8);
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
