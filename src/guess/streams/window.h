/* The recurrence of a window of the terms, run both ways from there. */
#ifndef GUESS_STREAMS_WINDOW_H
#define GUESS_STREAMS_WINDOW_H

#include "guess/inquiry/inquiry.h"

typedef struct {
    size_t start, size;
} window_t;

typedef struct {
    vec_t p, implied;
    size_t errors; /* among the known terms; SIZE_MAX if there is no trial */
    bool is_lost;  /* and there will be none, whatever terms follow */
} trial_t;

/* `window` has the terms from w.start on, which need not be those of `terms`. There is no trial if
 * they leave the recurrence open, or if it soon strays from the terms. `unknown` may be NULL. */
bool window_try(trial_t *t, const vec_t *window, size_t start, const vec_t *terms,
                const vec_t *unknown, multiplier_t *m);
void trial_clear(trial_t *t);

/* The first index from `from` on at which the two differ, or their length. */
size_t next_correction(const vec_t *given, const vec_t *implied, size_t from);

#endif
