/* Guesses of every kind for one sequence. Each holds exactly for all the terms. */
#ifndef GUESS_GUESSES_H
#define GUESS_GUESSES_H

#include "guess/inquiry/inquiry.h"

/* In the order of guess_kind_t, then NULL. */
extern const char *const guess_kind_names[];

typedef struct {
    guess_t of_kind[GUESS_KINDS];
    const guess_t *found[GUESS_KINDS]; /* the most useful first */
    size_t count;
} guesses_t;

/* `guesses` is zeroed, and is to be cleared whether or not this succeeds. */
bool guesses_find(guesses_t *guesses, const vec_t *terms, solver_t *solver, guess_options_t options,
                  work_t *work);
void guesses_clear(guesses_t *guesses);

/* The `count` terms after `terms`, or those before the first that the guess leaves open. `next` is
 * zeroed. */
bool guess_next(vec_t *next, const guess_t *guess, const vec_t *terms, size_t count, work_t *work);

#endif
