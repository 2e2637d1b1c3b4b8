/* Decides how a text is laid out, or says why that is in doubt. A misread would be worse. */
#ifndef INPUT_SURVEY_H
#define INPUT_SURVEY_H

#include "input/frame.h"

/* Sets FORMAT_LIST, FORMAT_INDEXED or (in GF(2)) FORMAT_BITS, or fails with AMBIGUOUS_INPUT. */
bool survey_format(format_t *format, const frame_t *frame, const field_t *field, work_t *work);

/* Reads a row's index: a whole number of at most 18 digits, which may be negative. */
bool cell_index(int64_t *index, const cell_t *cell);

#endif
