/* Cells that are not plain numbers: runs of bits or digits, hexadecimal, signs, and bytes. */
#ifndef INPUT_TERMS_NOTATION_H
#define INPUT_TERMS_NOTATION_H

#include "input/terms/batch.h"

/* INVALID_REQUEST if the format is not for this field. */
bool notation_check_field(format_t format, const field_t *field, work_t *work);

/* A reading of the cells of one text or array. */
typedef struct {
    batch_t *batch; /* whose format is the notation */
    bool of_bytes;  /* a lone hexadecimal digit is a byte */
    work_t *work;
} cell_reader_t;

/* Announces the reading of `text`, which has about so many cells. */
bool notation_begin(cell_reader_t *n, span_t text, size_t cells);
/* Appends the terms of a cell, in any format but FORMAT_INDEXED. */
bool notation_add(const cell_reader_t *n, span_t cell, int64_t line);

/* Whether the text is one of Python's literals of bytes. If so, it can be read. */
bool notation_is_bytes(span_t text);
bool notation_read_bytes(batch_t *batch, span_t text, format_t format, work_t *work);

#endif
