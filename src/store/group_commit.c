#include "store/group_commit.h"

void group_commit_init(group_commit_t *queue)
{
    *queue = (group_commit_t){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void group_commit_clear(group_commit_t *queue)
{
    pthread_mutex_destroy(&queue->lock);
}

/* Dismisses the queue up to `last`, and hands the lead to the item after it. */
static void dismiss(group_commit_t *queue, const waiter_t *last)
{
    for (waiter_t *item = queue->first; item; item = waiter_after(item, last)) {
        item->served = true;
        pthread_cond_signal(&item->turn);
    }
    queue->first = last->next;
    if (queue->first)
        pthread_cond_signal(&queue->first->turn);
    else
        queue->last = NULL;
}

void group_commit_submit(group_commit_t *queue, waiter_t *item, group_commit_serve_fn *serve,
                         void *owner)
{
    *item = (waiter_t){.turn = PTHREAD_COND_INITIALIZER};
    pthread_mutex_lock(&queue->lock);
    *(queue->last ? &queue->last->next : &queue->first) = item;
    queue->last = item;
    while (!item->served && queue->first != item)
        pthread_cond_wait(&item->turn, &queue->lock);
    if (!item->served) {
        waiter_t *last = queue->last;
        pthread_mutex_unlock(&queue->lock);
        serve(owner, item, last);
        pthread_mutex_lock(&queue->lock);
        dismiss(queue, last);
    }
    pthread_mutex_unlock(&queue->lock);
    pthread_cond_destroy(&item->turn);
}
