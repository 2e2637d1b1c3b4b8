#include "api/reply/writer.h"

#include "base/util.h"
#include "field/element.h"

void write_key(buffer_t *out, const char *key)
{
    if (out->size > 0 && out->data[out->size - 1] != '{' && out->data[out->size - 1] != '[')
        buffer_add_char(out, ',');
    if (key) {
        buffer_add_char(out, '"');
        buffer_add_string(out, key);
        buffer_add(out, "\":", 2);
    }
}

void write_open(buffer_t *out, const char *key, char bracket)
{
    write_key(out, key);
    buffer_add_char(out, bracket);
}

void write_close(buffer_t *out, char bracket)
{
    buffer_add_char(out, bracket);
}

void write_integer(buffer_t *out, const char *key, int64_t value)
{
    write_key(out, key);
    if (value < 0)
        buffer_add_char(out, '-');
    buffer_add_number(out, value < 0 ? -(uint64_t)value : (uint64_t)value);
}

void write_literal(buffer_t *out, const char *key, const char *literal)
{
    write_key(out, key);
    buffer_add_string(out, literal);
}

void write_boolean(buffer_t *out, const char *key, bool value)
{
    write_literal(out, key, value ? "true" : "false");
}

static bool is_plain(char c)
{
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
}

/* With no early end, so that the compiler makes vector code of it. */
static bool is_all_plain(const char *text, size_t size)
{
    unsigned char others = 0;
    for (size_t i = 0; i < size; i++)
        others |= !is_plain(text[i]);
    return !others;
}

void write_bytes(buffer_t *out, const char *key, const char *text, size_t size)
{
    write_open(out, key, '"');
    const size_t plain = is_all_plain(text, size) ? size : 0;
    buffer_add(out, text, plain);
    for (size_t i = plain, step; i < size; i += size_max(step, 1)) {
        for (step = 0; i + step < size && is_plain(text[i + step]);)
            step++;
        if (step > 0 || (step = utf8_length(text + i, size - i)) > 1)
            buffer_add(out, text + i, step);
        else if (text[i] == '"' || text[i] == '\\')
            buffer_add(out, (char[]){'\\', text[i]}, 2);
        else
            buffer_printf(out, "\\u%04x", step ? (unsigned)text[i] : 0xFFFDU);
    }
    write_close(out, '"');
}

void write_string(buffer_t *out, const char *key, const char *text)
{
    if (text)
        write_bytes(out, key, text, strlen(text));
    else
        write_literal(out, key, "null");
}

/* Four at a time, with room for up to three too many. */
static void write_bits(buffer_t *out, const vec_t *v, size_t from, size_t count)
{
    char fours[16][16], *at = buffer_room(out, 4 * count + sizeof *fours);
    for (size_t i = 0; i < 64; i++)
        memcpy(&fours[i / 4][i % 4 * 4], i / 4 >> i % 4 & 1 ? "\"1\"," : "\"0\",", 4);
    for (size_t i = 0; i < count; i += 64) {
        uint64_t bits = bits_at(v->words, from + i, size_min(64, count - i));
        for (size_t j = i; j < size_min(i + 64, count); j += 4, bits >>= 4)
            memcpy(at + 4 * j, fours[bits % 16], sizeof *fours);
    }
    out->size += 4 * count;
}

static void write_words(buffer_t *out, const vec_t *v, size_t from, size_t count)
{
    char *at = buffer_room(out, count * (fmpz_sizeinbase(v->field->order, 10) + 3) + 8);
    for (size_t i = from; i < from + count; i++) {
        *at++ = '"';
        at = write_decimal(at, v->words[i]);
        *at++ = '"';
        *at++ = ',';
    }
    out->size = (size_t)(at - out->data);
}

static bool write_range(buffer_t *out, const char *key, const vec_t *v, size_t from, size_t count,
                        work_t *work)
{
    write_open(out, key, '[');
    if (v->field->kind == FIELD_BINARY)
        write_bits(out, v, from, count);
    else if (v->field->limbs == 1)
        write_words(out, v, from, count);
    for (size_t i = from; v->field->limbs > 1 && i < from + count; i++) {
        size_t before = out->size;
        buffer_add_char(out, '"');
        element_write(out, v, i);
        buffer_add(out, "\",", 2);
        if (work->lane >= work->long_lane && !work_spend(work, 20 * (double)(out->size - before)))
            return false;
    }
    out->size -= count > 0; /* the last comma */
    write_close(out, ']');
    return true;
}

bool write_elements(buffer_t *out, const char *key, const vec_t *v, work_t *work)
{
    return elements_announce(v, 0, v->length, work) && write_range(out, key, v, 0, v->length, work);
}

bool write_matrices(buffer_t *out, const char *key, const vec_t *entries, dimensions_t dimensions,
                    work_t *work)
{
    const size_t rows = entries->length / dimensions.columns;
    bool ok = elements_announce(entries, 0, entries->length, work) &&
              work_spend(work, 40 * (double)rows) && work_reserve(work, 8 * (double)rows);
    write_open(out, key, '[');
    for (size_t row = 0; ok && row < rows; row++) {
        if (row % dimensions.rows == 0)
            write_open(out, NULL, '[');
        ok = write_range(out, NULL, entries, row * dimensions.columns, dimensions.columns, work);
        if ((row + 1) % dimensions.rows == 0)
            write_close(out, ']');
    }
    write_close(out, ']');
    return ok;
}

void write_sizes(buffer_t *out, const char *key, const size_t *values, size_t count)
{
    write_open(out, key, '[');
    for (size_t i = 0; i < count; i++)
        write_integer(out, NULL, (int64_t)values[i]);
    write_close(out, ']');
}

void write_real(buffer_t *out, const char *key, double value)
{
    write_key(out, key);
    buffer_printf(out, "%.15g", value);
}

bool write_polynomial(buffer_t *out, const char *key, const vec_t *p, work_t *work)
{
    if (p->length == 0)
        write_literal(out, key, "[\"0\"]");
    return p->length == 0 || write_elements(out, key, p, work);
}
