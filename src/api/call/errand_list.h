/* The errands of errand.h that exist. Zeroed, with its lock initialised, is none. */
#ifndef API_CALL_ERRAND_LIST_H
#define API_CALL_ERRAND_LIST_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/queue.h>

typedef struct {
    pthread_mutex_t lock;
    LIST_HEAD(, errand) all;
    atomic_size_t count;
    atomic_bool closing;
} errands_t;

/* Ends them all, and waits for that. No request may be under way. */
void errands_close(errands_t *errands);

#endif
