/* Elements as packed bits or little-endian words. */
#ifndef INPUT_BINARY_H
#define INPUT_BINARY_H

#include "input/terms/batch.h"

typedef enum {
    ENCODING_BITS,
    ENCODING_BITS_LSB,
    ENCODING_U8,
    ENCODING_U32,
    ENCODING_U64
} encoding_t;
/* In that order, then NULL. */
extern const char *const encoding_names[];
/* In bits. */
size_t encoding_width(encoding_t encoding);

#define BINARY_ALL (-1)

/* `count` is BINARY_ALL, or the number of terms, which must end within the last byte. */
bool binary_read(batch_t *batch, const buffer_t *bytes, encoding_t encoding, int64_t count,
                 work_t *work);

/* Replaces a body that is a whole gzip file by what it holds. */
bool binary_unpack(bool *unpacked, buffer_t *bytes, work_t *work);
/* Says so, and doubts bytes that begin as some other kind of file does. */
void binary_doubt_kind(batch_t *batch, const buffer_t *bytes, bool unpacked);

/* INVALID_REQUEST unless every element of the field fits the encoding. */
bool binary_check_field(const field_t *field, encoding_t encoding, work_t *work);
/* For a field that passed; spare bits of the last byte are zero. */
bool binary_write(buffer_t *out, const vec_t *v, encoding_t encoding, work_t *work);

#endif
