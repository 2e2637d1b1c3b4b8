/* A fixed set of threads behind a queue, which the limit on connections bounds. */
#ifndef HTTP_POOL_H
#define HTTP_POOL_H

#include <pthread.h>
#include <sys/queue.h>

#include "base/problem.h"

typedef struct job {
    STAILQ_ENTRY(job) link;
    void (*run)(struct job *job);
} job_t;

/* Runs it, and tidies the thread afterwards. */
void job_run(job_t *job);

typedef struct {
    const char *name; /* of its threads */
    size_t threads;
    bool gathers; /* the first job that waits is run for all that do, which stay linked behind it */
} pool_options_t;

typedef struct {
    pool_options_t options;
    pthread_mutex_t lock;
    pthread_cond_t ready;
    STAILQ_HEAD(, job) queue;
    bool closing;
    pthread_t *threads;
    size_t started;
} pool_t;

/* Call pool_close whether or not it succeeds. */
bool pool_open(pool_t *pool, pool_options_t options, problem_t *problem);
/* Finishes what is queued first. */
void pool_close(pool_t *pool);

void pool_submit(pool_t *pool, job_t *job);

#endif
