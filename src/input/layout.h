/* Decides how a text is laid out, or says why that is in doubt. A misread would be worse. */
#ifndef INPUT_LAYOUT_H
#define INPUT_LAYOUT_H

#include "input/surroundings.h"

/* Sets FORMAT_LIST, FORMAT_INDEXED or (in GF(2)) FORMAT_BITS, or fails with AMBIGUOUS_INPUT. */
bool layout_detect(format_t *format, const surroundings_t *around, const field_t *field,
                   work_t *work);

/* Reads a row's index: a whole number of at most 18 digits, which may be negative. */
bool cell_index(int64_t *index, const cell_t *cell);

#endif
