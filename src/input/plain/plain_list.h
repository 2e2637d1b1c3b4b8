/* A short cut for the commonest text: elements in plain digits, all with one kind of separator. */
#ifndef INPUT_PLAIN_PLAIN_LIST_H
#define INPUT_PLAIN_PLAIN_LIST_H

#include "input/terms/batch.h"

/* Reads a whole text into an empty batch, if the reader in text.h would read it as a list and have
 * no doubt of it. Otherwise it leaves the batch empty, which is no failure. */
bool plain_list_read(bool *read, batch_t *batch, span_t text, work_t *work);

#endif
