/* Group commit. Threads submit items and wait; one of them, the leader, serves all that have
 * queued while the last group was being served. */
#ifndef STORE_COMBINER_H
#define STORE_COMBINER_H

#include <pthread.h>
#include <stdbool.h>

/* The first member of the caller's own item. */
typedef struct combined {
    struct combined *next;
    pthread_cond_t turn;
    bool served;
} combined_t;

typedef struct {
    pthread_mutex_t lock;
    combined_t *first, *last;
} combiner_t;

/* Serves the list that starts at `first` (the leader's own item) and ends at `last`, inclusive. */
typedef void combiner_serve_fn(void *owner, combined_t *first, combined_t *last);

void combiner_init(combiner_t *combiner);
void combiner_clear(combiner_t *combiner);

/* Returns once `item` has been served. Groups are served one at a time, in order. */
void combiner_submit(combiner_t *combiner, combined_t *item, combiner_serve_fn *serve, void *owner);

/* The item after `item` in a group that ends at `last`, or NULL. */
static inline combined_t *combined_after(const combined_t *item, const combined_t *last)
{
    return item == last ? NULL : item->next;
}

#endif
