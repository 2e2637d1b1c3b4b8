/* A rational sequence seen modulo many primes, each with a resumable state of its own. */
#ifndef ENGINE_RATIONAL_IMAGES_H
#define ENGINE_RATIONAL_IMAGES_H

#include "engine/scalar/massey.h"

typedef struct {
    field_t field;
    massey_t state;
} image_t;

/* The primes are consecutive, so distinct, from a random start between 2^49 and 2^50. */
typedef struct {
    image_t **all;
    size_t count;
    unsigned caution;    /* each step halves the work that a timeout can waste */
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

/* A polynomial on its way from the images to Q. Its coefficients are lifted from the top down. */
typedef enum { LIFT_CURRENT, LIFT_PREVIOUS } lift_t;
typedef struct {
    vec_t guess;
    size_t lifted;
    fmpz_t denominator; /* of those so far */
    bool begun;
} lifting_t;

/* Makes it begin anew. A zeroed lifting_t may be reset too. */
void lifting_reset(lifting_t *lifting, const field_t *field);

/* Lifts `current` or `previous` from the images that agree with `typical`, going on from where a
 * failure left it. The guess has a constant term of 1; or is empty, if these primes are too few. */
bool images_lift(lifting_t *lifting, const images_t *images, const image_t *typical, lift_t which,
                 work_t *work);

#endif
