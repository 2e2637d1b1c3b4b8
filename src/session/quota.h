/* The memory that each name's sessions hold, under max-name-memory. Thread-safe. */
#ifndef SESSION_QUOTA_H
#define SESSION_QUOTA_H

#include <pthread.h>
#include <sys/queue.h>

#include "base/work.h"

/* It lasts as long as the daemon: names come only from the token file. */
typedef struct quota {
    struct quota *next;
    struct quotas *all;
    atomic_size_t held;
    TAILQ_HEAD(, session) unused; /* the cache's, under its lock */
    char name[];
} quota_t;

typedef struct quotas {
    size_t limit; /* 0 for none */
    /* Optional. Frees a session of that name that can be loaded again; false once there is none. */
    bool (*reclaim)(void *owner, quota_t *quota);
    void *owner;
    pthread_mutex_t lock;
    quota_t *first;
} quotas_t;

void quotas_clear(quotas_t *quotas);
quota_t *quota_of(quotas_t *quotas, const char *name);
/* Adds to `held`, or fails with LIMIT_EXCEEDED. */
bool quota_take(quota_t *quota, size_t bytes, work_t *work);

#endif
