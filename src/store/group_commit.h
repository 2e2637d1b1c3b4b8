/* Group commit. Threads submit items and wait; one of them, the leader, serves all that have
 * queued while the last group was being served. */
#ifndef STORE_GROUP_COMMIT_H
#define STORE_GROUP_COMMIT_H

#include <pthread.h>
#include <stdbool.h>

/* The first member of the caller's own item. */
typedef struct waiter {
    struct waiter *next;
    pthread_cond_t turn;
    bool served;
} waiter_t;

typedef struct {
    pthread_mutex_t lock;
    waiter_t *first, *last;
} group_commit_t;

/* Serves the list that starts at `first` (the leader's own item) and ends at `last`, inclusive. */
typedef void group_commit_serve_fn(void *owner, waiter_t *first, waiter_t *last);

void group_commit_init(group_commit_t *queue);
void group_commit_clear(group_commit_t *queue);

/* Returns once `item` has been served. Groups are served one at a time, in order. */
void group_commit_submit(group_commit_t *queue, waiter_t *item, group_commit_serve_fn *serve,
                         void *owner);

/* The item after `item` in a group that ends at `last`, or NULL. */
static inline waiter_t *waiter_after(const waiter_t *item, const waiter_t *last)
{
    return item == last ? NULL : item->next;
}

#endif
