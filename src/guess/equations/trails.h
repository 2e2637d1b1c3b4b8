/* What a search for equations keeps, so that it can go on when more terms come.
 *
 * Each order has an approximant basis. New equations are evaluated at it, and take it further. So
 * all the searches of a growing sequence together cost a small multiple of the last. */
#ifndef GUESS_EQUATIONS_TRAILS_H
#define GUESS_EQUATIONS_TRAILS_H

#include "guess/equations/hermite.h"

#define TRAIL_ORDERS 32

typedef struct {
    size_t steps, most_degree;
    size_t *degrees, *pivot_degrees; /* of each column, and of each step */
    vec_t *entries;                  /* a stack for each column that is not given up */
} trail_t;

/* The other searches that keep their place, and the most sizes for which each does. */
typedef enum {
    SCAN_MODULI,
    SCAN_TILES,
    SCAN_OVERLAPS,
    SCAN_NOISY_BITS,
    SCAN_TRINOMIALS,
    SCAN_SEGMENTS,
    SCANS
} scan_t;
#define SCAN_SIZES 32

/* Zeroed is empty. */
typedef struct trails {
    uint64_t prime; /* by which terms over Q were reduced */
    uint64_t spent; /* other kinds that read only some first terms, and found nothing in them */
    trail_t (*of_kind)[TRAIL_ORDERS];
    size_t (*frontiers)[SCAN_SIZES];
} trails_t;

void trails_clear(trails_t *trails);
size_t trails_bytes(const trails_t *trails);

/* For a scan's i-th size: the place before which no terms to come can make anything succeed. The
 * scan moves it on. It is `unkept` if there are no trails, or no room. */
size_t *trails_frontier(trails_t *trails, scan_t scan, size_t i, size_t *unkept);

/* As hermite_solve with no equation. No later call for this order may want a degree above
 * `most_degree`, and the terms may only have grown. Failure keeps the progress made. */
bool trails_solve(relation_t *relation, trails_t *trails, hermite_t *h, shape_t shape,
                  size_t most_degree);

#endif
