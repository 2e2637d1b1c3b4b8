/* How near a sequence is to having a stable guess. */
#ifndef GUESS_OUTLOOK_H
#define GUESS_OUTLOOK_H

#include "guess/guesses.h"

/* Of the best guess. With none, the state is STATE_UNDERDETERMINED. */
typedef struct {
    state_t state;
    int64_t terms_needed;
    guess_kind_t kind;
    int64_t order, degree; /* or -1, for a kind that has none */
    size_t surplus;
} outlook_t;

/* Returns the best guess, or NULL. */
const guess_t *outlook_of(outlook_t *outlook, const guesses_t *guesses, size_t confirmations);

#endif
