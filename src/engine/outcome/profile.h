/* The terms at which the degree rose, and what to. */
#ifndef ENGINE_OUTCOME_PROFILE_H
#define ENGINE_OUTCOME_PROFILE_H

#include "field/vec.h"

typedef struct {
    size_t length, degree;
} rise_t;

/* In order. Zeroed is empty. */
typedef struct {
    rise_t *rises;
    size_t count;
} profile_t;

void profile_clear(profile_t *profile);
/* Does nothing unless the degree is higher than the last. */
void profile_add(profile_t *profile, size_t length, size_t degree);
/* From one bit for each term: in a field, a rise is always to the length less the degree before. */
void profile_from_jumps(profile_t *profile, const vec_t *jumps);
/* Makes `profile` the greater of the two at each length. */
void profile_merge(profile_t *profile, const profile_t *other);

#endif
