/* The terms of a guess, which may be more loosely given than others: as the rows of a triangle, or
 * with ? or null for those that are unknown. Whatever reads without these liberties reads as usual.
 */
#ifndef INPUT_INQUIRY_H
#define INPUT_INQUIRY_H

#include "input/document.h"

bool inquiry_read(batch_t *batch, const document_t *document, format_t format, work_t *work);

#endif
