/* A rational sequence seen modulo many primes, each with a resumable state of its own. */
#ifndef ENGINE_IMAGES_H
#define ENGINE_IMAGES_H

#include "engine/massey.h"

typedef struct {
    field_t field;
    massey_t state;
} image_t;

/* The primes are consecutive, so distinct, from a random start between 2^49 and 2^50. */
typedef struct {
    image_t **all;
    size_t count;
    uint64_t last_prime; /* 0 until the start is drawn */
} images_t;

/* A zeroed images_t is empty and ready. */
void images_keep(images_t *images, size_t count);
size_t images_bytes(const images_t *images);

/* Brings the first `count` images up to all the terms, making any that are missing. Primes that
 * divide a denominator are replaced. */
bool images_advance(images_t *images, size_t count, const vec_t *terms, work_t *work);

/* Of the first `count`, one whose degree rose at the same terms as most did, if most agree. */
const image_t *images_typical(const images_t *images, size_t count);

/* Lifts `current` or `previous` from the images that agree with `typical`. The result is a guess,
 * with a constant term of 1; or empty, if these primes are too few. */
typedef enum { LIFT_CURRENT, LIFT_PREVIOUS } lift_t;
bool images_lift(vec_t *out, const images_t *images, const image_t *typical, lift_t which,
                 work_t *work);

#endif
