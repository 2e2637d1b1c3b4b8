/* Guesses of every kind for one sequence. Each holds exactly for all the terms. */
#ifndef GUESS_GUESSES_H
#define GUESS_GUESSES_H

#include "guess/inquiry/inquiry.h"

/* In the order of guess_kind_t, then "all", then NULL. */
extern const char *const guess_kind_names[];

typedef struct {
    guess_t of_kind[GUESS_KINDS];
    const guess_t *found[GUESS_KINDS]; /* the most useful first */
    size_t count;
} guesses_t;

/* A set of kinds as names with commas between them, and back. False at an unknown name. */
void guess_kinds_write(buffer_t *out, uint64_t set);
bool guess_kinds_read(uint64_t *set, const char *names);

/* Refuses kinds that the field does not have. */
bool guesses_check_kinds(uint64_t kinds, const field_t *field, work_t *work);
/* `guesses` is zeroed, and is to be cleared whether or not this succeeds. */
bool guesses_find(guesses_t *guesses, const vec_t *terms, solver_t *solver, guess_options_t options,
                  work_t *work);
void guesses_clear(guesses_t *guesses);

const char *guess_state_name(const guess_t *guess, size_t confirmations);

#endif
