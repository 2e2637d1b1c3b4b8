/* Warnings about terms that were read, but may have been meant otherwise. */
#ifndef INPUT_TERMS_DOUBTS_H
#define INPUT_TERMS_DOUBTS_H

#include "input/terms/batch.h"

/* Judges the spelling of a batch that was read as `format` asked. */
void doubts_add(batch_t *batch, format_t format);

/* Whether terms that are said to belong to a field or ring of `size`, an expression, can be in this
 * one. If not, *name is how to ask for theirs. */
bool size_matches(excerpt_t *name, span_t size, bool of_field, const field_t *field, work_t *work);

#endif
