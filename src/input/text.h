/* Terms from decoded text: a list, an indexed table, or runs of bits or digits. Text that cannot be
 * read as it stands is tried again as a printout. */
#ifndef INPUT_TEXT_H
#define INPUT_TEXT_H

#include "input/plain/surroundings.h"

/* Into an empty batch. The format is FORMAT_DETECT or one that a client may ask for. */
bool text_read(batch_t *batch, span_t text, reading_t reading, work_t *work);

#endif
