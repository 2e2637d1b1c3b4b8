/* A fixed set of threads behind a bounded queue. */
#ifndef HTTP_POOL_H
#define HTTP_POOL_H

#include <pthread.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "api/call/metrics.h"

typedef struct job {
    STAILQ_ENTRY(job) link;
    void (*run)(struct job *job);
} job_t;

typedef struct {
    const char *name; /* of its threads */
    size_t threads, stack_bytes, max_queue;
    int niceness;
    bool gathers; /* the first job that waits is run for all that do, which stay linked behind it */
    counter_t *queued, *running; /* optional gauges */
} pool_options_t;

typedef struct {
    pool_options_t options;
    pthread_mutex_t lock;
    pthread_cond_t ready;
    STAILQ_HEAD(, job) queue;
    size_t unfinished; /* queued or running */
    bool closing;
    pthread_t *threads;
    size_t started;
} pool_t;

/* Call pool_close whether or not it succeeds. */
bool pool_open(pool_t *pool, pool_options_t options, problem_t *problem);
/* Finishes what is queued first. */
void pool_close(pool_t *pool);

/* False if every thread is busy and the queue is full. */
bool pool_submit(pool_t *pool, job_t *job);

#endif
