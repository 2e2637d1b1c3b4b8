#include "store/codec.h"

#include <ctype.h>
#include <endian.h>
#include <zlib.h>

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
    for (; from + entry->block.length < terms->length && entry->bytes.size < ENTRY_BYTES;
         entry->block.length++) {
        const fmpq *term = vec_rational(terms, from + entry->block.length);
        add_hex(&entry->bytes, fmpq_numref(term));
        if (!fmpz_is_one(fmpq_denref(term))) {
            buffer_add_char(&entry->bytes, '/');
            add_hex(&entry->bytes, fmpq_denref(term));
        }
        buffer_add_char(&entry->bytes, ',');
    }
}

static void encode_words(entry_t *entry, const vec_t *terms, size_t from, size_t unit)
{
    double most = (double)ENTRY_BYTES / field_vector_bytes(terms->field, (double)unit);
    entry->block.length = size_min(terms->length / unit - from, size_max((size_t)most, 1));
    vec_t part = vec_empty(terms->field);
    vec_assign(&part, terms, from * unit, entry->block.length * unit);
    size_t size = vec_range_bytes(&part, 0, part.length);
    char *out = buffer_room(&entry->bytes, size);
    for (size_t i = 0; i < size / 8; i++)
        memcpy(out + 8 * i, &(uint64_t){htole64(part.words[i])}, 8);
    entry->bytes.size = size;
    vec_clear(&part);
}

void entries_add(entries_t *entries, block_t block, const vec_t *terms)
{
    for (size_t from = 0; from < block.length;) {
        entry_t entry = {.block = {block.start + from, 0, block.column, block.width, block.prime}};
        if (field_is_finite(terms->field))
            encode_words(&entry, terms, from, terms->length / block.length);
        else
            encode_rationals(&entry, terms, from);
        entries->all = mem_resize(entries->all, entries->count + 1, sizeof entry);
        entries->all[entries->count++] = entry;
        from += entry.block.length;
    }
}

size_t entries_size(const entries_t *entries)
{
    size_t size = 0;
    for (size_t i = 0; i < entries->count; i++)
        size += entries->all[i].bytes.size;
    return size;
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

bool entry_decode(vec_t *terms, const entry_t *entry, size_t rows)
{
    const block_t *block = &entry->block;
    if (block->length == 0 || block->length > 8 * entry->bytes.size / (rows * block->width))
        return false;
    vec_resize(terms, 0);
    vec_resize(terms, block->length * rows * block->width);
    return field_is_finite(terms->field) ? decode_words(terms, &entry->bytes)
                                         : decode_rationals(terms, &entry->bytes);
}

uint64_t entry_digest(const entry_t *entry, int64_t revision)
{
    uint64_t digest = (uint64_t)revision;
    digest = random_next(&digest) ^ entry->block.start;
    digest = random_next(&digest) ^ entry->block.column ^ entry->block.prime;
    digest = random_next(&digest) ^ crc32_z(0, (const Bytef *)entry->bytes.data, entry->bytes.size);
    return random_next(&digest);
}
