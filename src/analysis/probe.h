/* Where answers are checked: a finite field with a word or more to each element, and a random point
 * in it. Q goes modulo a random prime, and GF(2) into GF(2^32). Only scalar arithmetic is used, so
 * a check shares nothing with the products that found the answer. */
#ifndef ANALYSIS_PROBE_H
#define ANALYSIS_PROBE_H

#include "field/scalar.h"

/* It points into itself, so it stays where it is. */
typedef struct {
    field_t own;
    const field_t *field;
    uint64_t point[FIELD_MAX_LIMBS]; /* not zero */
    bool blind; /* the prime divides a denominator, so that nothing can be concluded */
    work_t *work;
    size_t mark;
} probe_t;

void probe_open(probe_t *probe, const field_t *field, work_t *work);
/* Releases what was reserved since it was opened. */
void probe_close(probe_t *probe);

/* Sets the empty `out` to the image of v[from .. from+count), and announces some passes over it. */
bool probe_take(vec_t *out, probe_t *probe, const vec_t *v, size_t from, size_t count);
/* value = value point + c */
void probe_step(uint64_t *value, const uint64_t *c, const probe_t *probe);

/* An element other than zero, as a word. */
uint64_t random_nonzero(const field_t *field);

/* Fails with INTERNAL_ERROR, naming `what`, unless it holds. */
bool check_holds(bool holds, const char *what, work_t *work);

#endif
