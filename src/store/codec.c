#include "store/codec.h"

#include <ctype.h>
#include <endian.h>

#include "base/util.h"
#include "field/element.h"

#define ENTRY_BYTES MIB

static void add_hex(buffer_t *out, const fmpz_t n)
{
    char *text = buffer_room(out, fmpz_sizeinbase(n, 16) + 2);
    out->size += strlen(fmpz_get_str(text, 16, n));
}

static void encode_rationals(entry_t *entry, const vec_t *terms, size_t from)
{
    for (; from + entry->length < terms->length && entry->bytes.size < ENTRY_BYTES;
         entry->length++) {
        const fmpq *term = vec_rational(terms, from + entry->length);
        add_hex(&entry->bytes, fmpq_numref(term));
        if (!fmpz_is_one(fmpq_denref(term))) {
            buffer_add_char(&entry->bytes, '/');
            add_hex(&entry->bytes, fmpq_denref(term));
        }
        buffer_add_char(&entry->bytes, ',');
    }
}

/* `from` is a multiple of the entries' length, so it falls on a word. */
static void encode_words(entry_t *entry, const vec_t *terms, size_t from)
{
    size_t most = (size_t)((double)ENTRY_BYTES / field_vector_bytes(terms->field, 1));
    entry->length = size_min(terms->length - from, most);
    const uint64_t *words = terms->words + vec_range_bytes(terms, 0, from) / 8;
    size_t size = vec_range_bytes(terms, from, entry->length);
    char *out = buffer_room(&entry->bytes, size);
    for (size_t i = 0; i < size / 8; i++)
        memcpy(out + 8 * i, &(uint64_t){htole64(words[i])}, 8);
    entry->bytes.size = size;
}

void entries_add(entries_t *entries, size_t start, const vec_t *terms)
{
    for (size_t from = 0; from < terms->length;) {
        entry_t entry = {.start = start + from};
        if (field_is_finite(terms->field))
            encode_words(&entry, terms, from);
        else
            encode_rationals(&entry, terms, from);
        entries->all = mem_resize(entries->all, entries->count + 1, sizeof entry);
        entries->all[entries->count++] = entry;
        from += entry.length;
    }
}

void entries_clear(entries_t *entries)
{
    for (size_t i = 0; i < entries->count; i++)
        buffer_clear(&entries->all[i].bytes);
    free(entries->all);
    *entries = (entries_t){0};
}

double entries_bytes(const vec_t *terms)
{
    return (field_is_finite(terms->field) ? 1 : 3) *
           (double)vec_range_bytes(terms, 0, terms->length);
}

/* Takes a number and the character after it; returns that, or 0 if there is no such pair. */
static char take_hex(fmpz_t out, const char **at, const char *end)
{
    bool negative = *at < end && **at == '-';
    const char *digits = *at + negative, *stop = digits;
    while (stop < end && isxdigit((unsigned char)*stop))
        stop++;
    if (stop == digits || stop == end)
        return 0;
    integer_read(out, digits, (size_t)(stop - digits), 16);
    if (negative)
        fmpz_neg(out, out);
    *at = stop + 1;
    return *stop;
}

static bool decode_rationals(vec_t *terms, const buffer_t *bytes)
{
    const char *at = bytes->data, *end = at + bytes->size;
    for (size_t i = 0; i < terms->length; i++) {
        fmpq *term = vec_rational(terms, i);
        char next = take_hex(fmpq_numref(term), &at, end);
        if (next == '/')
            next = take_hex(fmpq_denref(term), &at, end);
        if (next != ',' || !fmpq_is_canonical(term))
            return false;
    }
    return at == end;
}

static bool decode_words(vec_t *terms, const buffer_t *bytes)
{
    const field_t *field = terms->field;
    if (bytes->size != vec_range_bytes(terms, 0, terms->length))
        return false;
    memcpy(terms->words, bytes->data, bytes->size);
    for (size_t i = 0; i < bytes->size / 8; i++)
        terms->words[i] = le64toh(terms->words[i]);
    vec_resize(terms, terms->length); /* clears the padding of GF(2) */

    uint64_t largest[FIELD_MAX_LIMBS + 1];
    fmpz_get_ui_array(largest, (slong)field->limbs + 1, field->order);
    mpn_sub_1(largest, largest, (mp_size_t)field->limbs + 1, 1);
    for (size_t i = 0; field->kind != FIELD_BINARY && i < terms->length; i++) {
        if (mpn_cmp(vec_at(terms, i), largest, (mp_size_t)field->limbs) > 0)
            return false;
    }
    return true;
}

bool entry_decode(vec_t *terms, const entry_t *entry)
{
    if (entry->length == 0 || entry->length > 8 * ENTRY_BYTES)
        return false;
    vec_resize(terms, 0);
    vec_resize(terms, entry->length);
    return field_is_finite(terms->field) ? decode_words(terms, &entry->bytes)
                                         : decode_rationals(terms, &entry->bytes);
}
