#include "store/combiner.h"

void combiner_init(combiner_t *combiner)
{
    *combiner = (combiner_t){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void combiner_clear(combiner_t *combiner)
{
    pthread_mutex_destroy(&combiner->lock);
}

/* Dismisses the queue up to `last`, and hands the lead to the item after it. */
static void dismiss(combiner_t *combiner, const combined_t *last)
{
    for (combined_t *item = combiner->first; item; item = combined_after(item, last)) {
        item->served = true;
        pthread_cond_signal(&item->turn);
    }
    combiner->first = last->next;
    if (combiner->first)
        pthread_cond_signal(&combiner->first->turn);
    else
        combiner->last = NULL;
}

void combiner_submit(combiner_t *combiner, combined_t *item, combiner_serve_fn *serve, void *owner)
{
    *item = (combined_t){.turn = PTHREAD_COND_INITIALIZER};
    pthread_mutex_lock(&combiner->lock);
    *(combiner->last ? &combiner->last->next : &combiner->first) = item;
    combiner->last = item;
    while (!item->served && combiner->first != item)
        pthread_cond_wait(&item->turn, &combiner->lock);
    if (!item->served) {
        combined_t *last = combiner->last;
        pthread_mutex_unlock(&combiner->lock);
        serve(owner, item, last);
        pthread_mutex_lock(&combiner->lock);
        dismiss(combiner, last);
    }
    pthread_mutex_unlock(&combiner->lock);
    pthread_cond_destroy(&item->turn);
}
