/* The register behind bits of which many are wrong.
 *
 * One clean window of 2L bits fixes a register, and running it on from there soon shows whether it
 * is the true one. Where no window is clean, a trinomial still holds more often than not (Cluzeau),
 * and its squares give each bit dozens of votes (Meier and Staffelbach), which clean the stream. */
#ifndef GUESS_STREAMS_NOISY_BITS_H
#define GUESS_STREAMS_NOISY_BITS_H

#include "field/vec.h"

#define NOISY_MOST_ORDER 126

/* No bits to come can save a window that starts, or ends, before these. A search moves them on. */
typedef struct {
    size_t *start, *end;
} noisy_place_t;

/* Sets `window` to 2L bits, from which the register runs both ways, and *start to their index.
 * Leaves it empty if it finds none. It looks at starts from *start on. */
bool noisy_find_window(vec_t *window, size_t *start, noisy_place_t place, const vec_t *bits,
                       const vec_t *unknown, work_t *work);
/* Sets `cleaned` to the first bits, voted on; or leaves it empty if no trinomial stands out. Then
 * it notes how many words it read, so as not to read the same again. */
bool noisy_vote(vec_t *cleaned, size_t *barren_words, const vec_t *bits, work_t *work);

#endif
