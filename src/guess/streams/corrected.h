/* A short linear recurrence that fits but for a few terms, after Comer, Kaltofen and Pernet.
 *
 * With E wrong terms and order L the answer is unique once N >= 2L(2E+1). Then, of disjoint windows
 * that are up to a third longer than 2L, a third or more are clean. So each is solved in turn, and
 * its recurrence is run both ways. */
#ifndef GUESS_STREAMS_CORRECTED_H
#define GUESS_STREAMS_CORRECTED_H

#include "guess/inquiry/inquiry.h"

bool search_corrected(guess_t *guess, inquiry_t *q);

#endif
