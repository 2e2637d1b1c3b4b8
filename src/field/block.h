/* Sequences whose terms are matrices. A scalar sequence is one of 1 x 1 matrices. */
#ifndef FIELD_BLOCK_H
#define FIELD_BLOCK_H

#include "field/vec.h"

#define MAX_DIMENSION 512

typedef struct {
    size_t rows, columns;
} dimensions_t;

#define SCALAR_DIMENSIONS ((dimensions_t){1, 1})

static inline bool is_scalar(dimensions_t d)
{
    return d.rows == 1 && d.columns == 1;
}

/* `width` adjacent columns of `length` consecutive terms. Its entries are laid out term by term,
 * and within a term row by row. */
typedef struct {
    size_t start, length;
    size_t column, width;
    uint64_t prime; /* modulo which they are given, or 0 */
} block_t;

/* Deals out the entries of whole rows, in a finite field, to `width` empty vectors. */
void block_split(vec_t *columns, size_t width, const vec_t *entries);

/* Bit j of word i changes places with bit i of word j. */
void bits_transpose(uint64_t square[64]);

/* The way back: appends to `entries` rows that take one entry from each column. */
void block_join(vec_t *entries, const vec_t *columns, size_t width);

#endif
