#include "input/binary.h"

#include <endian.h>

#include "base/util.h"
#include "field/element.h"

const char *const encoding_names[] = {"bits", "bits-lsb", "u8", "u32le", "u64le", NULL};
static const size_t widths[] = {1, 1, 8, 32, 64};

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
    if (!batch_announce(batch, wanted, width == 64 ? 18 * wanted : 0, work))
        return false;
    for (size_t i = 0; i < wanted; i++) {
        if (!element_push_word(&batch->terms, value_at(bytes, i, encoding), work))
            return batch_blame(batch, PROBLEM_NOWHERE, work);
    }
    return true;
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
    for (size_t i = 0; i < v->length; i++) {
        uint64_t value = htole64(vec_word(v, i));
        if (width == 1)
            bytes[i / 8] |= (unsigned char)(vec_word(v, i) << bit_position(i, encoding));
        else
            memcpy(bytes + i * width / 8, &value, width / 8);
    }
    out->size += size;
    return true;
}
