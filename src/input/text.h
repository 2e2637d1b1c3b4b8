/* Terms from decoded text: a list, an indexed table, or runs of bits. */
#ifndef INPUT_TEXT_H
#define INPUT_TEXT_H

#include "input/batch.h"

/* `format` is FORMAT_DETECT or one of the three. `unfinished` is as for surroundings_find. */
bool text_read(batch_t *batch, span_t text, format_t format, bool unfinished, work_t *work);

#endif
