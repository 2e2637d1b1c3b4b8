/* Decides how a text is laid out, or says why that is in doubt. A misread would be worse. */
#ifndef INPUT_PLAIN_LAYOUT_H
#define INPUT_PLAIN_LAYOUT_H

#include "input/plain/surroundings.h"

/* Sets the batch's format to FORMAT_LIST, FORMAT_INDEXED or (in GF(2)) FORMAT_BITS, and may lower
 * its `certain`; or fails with AMBIGUOUS_INPUT. */
bool layout_detect(batch_t *batch, const surroundings_t *around, work_t *work);

/* Reads a row's index: a whole number of at most 18 digits, which may be negative. */
bool cell_index(int64_t *index, const cell_t *cell);

#endif
