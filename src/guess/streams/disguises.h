/* Registers in disguise. Each search checks its guess exactly, and continues the terms. */
#ifndef GUESS_STREAMS_DISGUISES_H
#define GUESS_STREAMS_DISGUISES_H

#include "guess/inquiry/inquiry.h"

/* Bytes that are one stream of bits. */
bool search_packed(guess_t *guess, inquiry_t *q);
/* Words whose bits all follow one recurrence: a matrix sequence of one column. */
bool search_xor(guess_t *guess, inquiry_t *q);
/* One recurrence on several stretches, with slips or idle terms between. */
bool search_segments(guess_t *guess, inquiry_t *q);

#endif
