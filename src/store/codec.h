/* Elements as they are stored, in every version of the schema.
 *   GF(2)          one bit each, least significant first, padded to whole 64-bit words
 *   other finite   the integer that clients see, in as many 64-bit little-endian words as q-1 needs
 *   Q              text: a hexadecimal numerator, "/" and a denominator unless it is 1, then "," */
#ifndef STORE_CODEC_H
#define STORE_CODEC_H

#include "base/buffer.h"
#include "field/block.h"

/* One row of the log. */
typedef struct {
    block_t block;
    buffer_t bytes;
} entry_t;

/* Zeroed is empty. */
typedef struct {
    entry_t *all;
    size_t count;
} entries_t;

/* Appends a block as entries of about a mebibyte at most, or of one term if that is more. */
void entries_add(entries_t *entries, block_t block, const vec_t *terms);
/* Sums of these tell logs apart that differ by accident. */
uint64_t entry_digest(const entry_t *entry, int64_t revision);
size_t entries_size(const entries_t *entries);
void entries_clear(entries_t *entries);
/* The most memory that entries_add takes. */
double entries_bytes(const vec_t *terms);

/* Replaces `terms`; false if the bytes are not the elements of a block with so many rows. */
bool entry_decode(vec_t *terms, const entry_t *entry, size_t rows);

#endif
