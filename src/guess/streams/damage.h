/* A linear recurrence behind a stream that has many wrong terms, or unknown ones.
 *
 * The answer is then no longer unique by counting. It is believed by its evidence: the terms are
 * far cheaper to describe as the recurrence and its errors. */
#ifndef GUESS_STREAMS_DAMAGE_H
#define GUESS_STREAMS_DAMAGE_H

#include "guess/inquiry/inquiry.h"

bool search_damaged(guess_t *guess, inquiry_t *q);

#endif
