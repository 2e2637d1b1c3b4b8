/* Terms as they are stored, at schema version 1.
 *   GF(2)          one bit each, least significant first, padded to whole 64-bit words
 *   other finite   the integer that clients see, in as many 64-bit little-endian words as q-1 needs
 *   Q              text: a hexadecimal numerator, "/" and a denominator unless it is 1, then "," */
#ifndef STORE_CODEC_H
#define STORE_CODEC_H

#include "base/buffer.h"
#include "field/vec.h"

/* One row of the log: `length` terms from index `start`. */
typedef struct {
    size_t start, length;
    buffer_t bytes;
} entry_t;

/* Zeroed is empty. */
typedef struct {
    entry_t *all;
    size_t count;
} entries_t;

/* Appends the terms as entries of about a mebibyte at most. */
void entries_add(entries_t *entries, size_t start, const vec_t *terms);
void entries_clear(entries_t *entries);
/* The most memory that entries_add takes. */
double entries_bytes(const vec_t *terms);

/* Replaces `terms`; false if the bytes are not `entry->length` elements of its field. */
bool entry_decode(vec_t *terms, const entry_t *entry);

#endif
