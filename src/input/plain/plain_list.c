#include "input/plain/plain_list.h"

#include <endian.h>

#include "field/element.h"
#include "input/plain/cells.h"

#define MOST_DIGITS 19
#define EACH_BYTE 0x0101010101010101U

/* The number that eight digits make, or UINT64_MAX if they are not all digits. */
static inline uint64_t eight_digits(const char *at)
{
    uint64_t x;
    memcpy(&x, at, sizeof x);
    x = le64toh(x) ^ '0' * EACH_BYTE;
    if ((x | (x + 0x76 * EACH_BYTE)) & 0x80 * EACH_BYTE)
        return UINT64_MAX;
    x = (10 * x + (x >> 8)) & 0x00FF00FF00FF00FFU;
    x = (100 * x + (x >> 16)) & 0x0000FFFF0000FFFFU;
    return (10000 * x + (x >> 32)) & UINT32_MAX;
}

/* Returns its end; or NULL if it is missing, too long, or has a leading zero. */
static inline const char *take_number(uint64_t *value, const char *start, const char *end)
{
    const char *at = start;
    uint64_t sum = 0;
    for (uint64_t eight;
         end - at >= 8 && at - start < MOST_DIGITS && (eight = eight_digits(at)) != UINT64_MAX;
         at += 8)
        sum = 100000000 * sum + eight;
    for (; at < end && is_digit(*at) && at - start <= MOST_DIGITS; at++)
        sum = 10 * sum + (uint64_t)(*at - '0');
    *value = sum;
    return at == start || at - start > MOST_DIGITS || (*start == '0' && at - start > 1) ? NULL : at;
}

/* In GF(2), blanks separate runs of bits. */
static size_t separator_size(const char *at, const field_t *field)
{
    if (at[0] == ',')
        return at[1] == ' ' ? 2 : 1;
    if (field->kind == FIELD_BINARY)
        return 0;
    return at[0] == '\r' && at[1] == '\n' ? 2 : at[0] == ' ' || at[0] == '\n';
}

/* Into a word that is begun. */
static inline void push_bit(vec_t *bits, uint64_t bit)
{
    bits->words[bits->length / 64] |= bit << bits->length % 64;
    bits->length++;
}

/* Rationals below it own no memory, so that a long list can be dropped without a pass over it. */
static uint64_t bound_for(const field_t *field)
{
    if (!field_is_finite(field))
        return COEFF_MAX;
    return fmpz_abs_fits_ui(field->order) ? fmpz_get_ui(field->order) : UINT64_MAX;
}

static bool read_numbers(vec_t *terms, span_t text, const char *separator, size_t size,
                         work_t *work)
{
    const field_t *field = terms->field;
    const uint64_t bound = bound_for(field);
    for (const char *at = text.at;; at += size) {
        uint64_t value;
        if (!(at = take_number(&value, at, text.end)) || value >= bound || !work_tick(work))
            return false;
        if (field->kind == FIELD_WORD && terms->length < terms->capacity)
            terms->words[terms->length++] = value;
        else if (field->kind == FIELD_BINARY && terms->length % 64 != 0)
            push_bit(terms, value);
        else if (!element_push_word(terms, value, work))
            return false;
        if (at == text.end || (*separator == ',' && *at == ',' && at + 1 == text.end))
            return true;
        if (at[0] != separator[0] || at[size - 1] != separator[size - 1] || at + size > text.end)
            return false;
    }
}

/* Such a first term is for the full reader, which can doubt it. */
static bool may_be_bits(span_t first, const field_t *field)
{
    for (const char *at = first.at; at < first.end; at++) {
        if (*at > '1')
            return false;
    }
    return !field_is_finite(field) && span_size(first) >= 4;
}

bool plain_list_read(bool *read, batch_t *batch, span_t text, work_t *work)
{
    const size_t mark = work->reserved;
    *read = false;
    uint64_t first;
    text.end = span_trimmed(text).end;
    const char *separator = text.at < text.end ? take_number(&first, text.at, text.end) : NULL;
    const size_t size = separator ? separator_size(separator, batch->terms.field) : 0;
    if (size == 0 || separator + size >= text.end ||
        may_be_bits((span_t){text.at, separator}, batch->terms.field) ||
        work->max_digits < MOST_DIGITS)
        return true;
    const size_t cells = cells_estimate(text);
    if (!batch_announce(batch, cells, span_size(text), work))
        return false;
    if (batch->terms.field->kind == FIELD_WORD)
        vec_allot(&batch->terms, batch->terms.length, cells);
    /* The first of several lines may be a count of the others. */
    *read = read_numbers(&batch->terms, text, separator, size, work) &&
            (separator[size - 1] != '\n' || first + 1 != batch->terms.length);
    if (*read) {
        batch->format = FORMAT_LIST;
        batch->certain = SIZE_MAX;
    } else {
        batch->terms.length = 0;
        vec_clear(&batch->terms);
        work_release_to(work, mark);
    }
    return true;
}
