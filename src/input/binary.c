#include "input/binary.h"

#include <endian.h>

#include "base/util.h"
#include "field/element.h"
#include "input/bytes/files.h"
#include "input/terms/doubts.h"

const char *const encoding_names[] = {"bits", "bits-lsb", "u8", "u32le", "u64le", NULL};
static const size_t widths[] = {1, 1, 8, 32, 64};

size_t encoding_width(encoding_t encoding)
{
    return widths[encoding];
}

static unsigned bit_position(size_t i, encoding_t encoding)
{
    return encoding == ENCODING_BITS ? 7 - i % 8 : i % 8;
}

static uint64_t value_at(const buffer_t *bytes, size_t i, encoding_t encoding)
{
    size_t size = widths[encoding] / 8;
    if (size == 0)
        return (unsigned char)bytes->data[i / 8] >> bit_position(i, encoding) & 1;
    uint64_t value = 0;
    memcpy(&value, bytes->data + i * size, size);
    return le64toh(value);
}

static bool read_bits(vec_t *terms, const buffer_t *bytes, size_t count, encoding_t encoding,
                      work_t *work)
{
    if (!work_spend(work, 0.2 * (double)bytes->size) || !work_reserve(work, (double)bytes->size))
        return false;
    vec_resize(terms, count);
    if (count > 0)
        memcpy(terms->words, bytes->data, bytes->size);
    for (size_t i = 0; i < ceil_div(count, 64); i++)
        terms->words[i] = encoding == ENCODING_BITS ? reverse_within_bytes(le64toh(terms->words[i]))
                                                    : le64toh(terms->words[i]);
    vec_resize(terms, count); /* clears the spare bits */
    return true;
}

/* Reads as far as the numbers are reduced already, which is nearly always all the way. */
static size_t read_residues(vec_t *terms, const buffer_t *bytes, size_t count, encoding_t encoding)
{
    const uint64_t p = terms->field->word.p;
    size_t i = 0;
    vec_resize(terms, count);
    if (encoding == ENCODING_U32) {
        while (i < count && (terms->words[i] = value_at(bytes, i, ENCODING_U32)) < p)
            i++;
    } else if (encoding == ENCODING_U64) {
        while (i < count && (terms->words[i] = value_at(bytes, i, ENCODING_U64)) < p)
            i++;
    }
    vec_resize(terms, i);
    return i;
}

bool binary_read(batch_t *batch, const buffer_t *bytes, encoding_t encoding, int64_t count,
                 work_t *work)
{
    size_t width = widths[encoding], held = 8 * bytes->size / width;
    size_t wanted = count == BINARY_ALL ? held : (size_t)count;
    if (8 * bytes->size % width != 0)
        return fail(work, INVALID_REQUEST,
                    "%zu bytes are not a whole number of %s terms; the body may be cut short",
                    bytes->size, encoding_names[encoding]);
    if (wanted > held || ceil_div(wanted * width, 8) != bytes->size)
        return fail(work, INVALID_REQUEST, "count is %zu, but the body holds %zu terms", wanted,
                    held);
    batch->format = FORMAT_BINARY;
    const field_t *field = batch->terms.field;
    if (width == 1 && field->kind == FIELD_BINARY)
        return read_bits(&batch->terms, bytes, wanted, encoding, work);
    if (!batch_announce(batch, wanted, width == 64 ? 18 * wanted : 0, work))
        return false;
    size_t i =
        field->kind == FIELD_WORD ? read_residues(&batch->terms, bytes, wanted, encoding) : 0;
    for (; i < wanted; i++) {
        const uint64_t value = value_at(bytes, i, encoding);
        batch->spelling.wide += value > 1;
        if (!work_tick(work) || !element_push_word(&batch->terms, value, work))
            return batch_blame(batch, PROBLEM_NOWHERE, work);
    }
    doubts_add(batch, FORMAT_BINARY);
    return true;
}

/* Whole gzip has a checksum, which raw terms do not get right by chance. */
bool binary_unpack(bool *unpacked, buffer_t *bytes, work_t *work)
{
    const size_t mark = work->reserved;
    *unpacked = file_is_gzip(bytes) && file_gunzip(bytes, work);
    if (*unpacked || !file_is_gzip(bytes))
        return true;
    work_release_to(work, mark);
    return work->problem.code == INVALID_REQUEST;
}

void binary_doubt_kind(batch_t *batch, const buffer_t *bytes, bool unpacked)
{
    const char *kind = file_kind(bytes);
    if (kind)
        batch_doubt(batch,
                    "the bytes were read as terms, but they begin as %s does; if they are one, "
                    "send what it holds",
                    kind);
    if (unpacked)
        batch_note(batch,
                   "unpacked the body, which is a gzip file; if its own bytes are the terms, "
                   "gzip it again and send Content-Encoding: gzip");
}

bool binary_check_field(const field_t *field, encoding_t encoding, work_t *work)
{
    if (field_is_finite(field) && (size_t)fmpz_clog_ui(field->order, 2) <= widths[encoding])
        return true;
    return fail(work, INVALID_REQUEST,
                "the elements of %s do not fit encoding=%s; choose a wider one, or accept JSON",
                excerpt_string(field->name).text, encoding_names[encoding]);
}

bool binary_write(buffer_t *out, const vec_t *v, encoding_t encoding, work_t *work)
{
    size_t width = widths[encoding], size = ceil_div(v->length * width, 8);
    if (!work_spend(work, 3 * (double)v->length) || !work_reserve(work, (double)size))
        return false;
    unsigned char *bytes = memset(buffer_room(out, size), 0, size);
    for (size_t i = 0; width == 1 && i < size; i += 8) {
        uint64_t word = htole64(encoding == ENCODING_BITS ? reverse_within_bytes(v->words[i / 8])
                                                          : v->words[i / 8]);
        memcpy(bytes + i, &word, size_min(8, size - i));
    }
    for (size_t i = 0; width > 1 && i < v->length; i++) {
        uint64_t value = htole64(vec_word(v, i));
        if (width == 8)
            bytes[i] = (unsigned char)vec_word(v, i);
        else if (width == 32)
            memcpy(bytes + 4 * i, &value, 4);
        else
            memcpy(bytes + 8 * i, &value, 8);
    }
    out->size += size;
    return true;
}
