/* The threads of LANE_COMPUTE, shared so that short work passes long work and names get equal time.
 *
 * Nobody knows beforehand how long a step will take. So each starts at once, on trial. One that
 * outlasts its trial goes on where it is if there is a place for long work; otherwise it is made
 * to yield, and starts again when its turn in the queue comes.
 *
 * While more steps run than there are CPUs, the long ones of a name that has had more than others
 * pause. */
#ifndef HTTP_SCHEDULER_H
#define HTTP_SCHEDULER_H

#include "api/call/call.h"
#include "http/pool.h"

typedef struct computation {
    pacer_t pacer; /* first */
    /* The caller's, who zeroes the rest. */
    job_t *job;
    const char *name;
    work_t *work;

    TAILQ_ENTRY(computation) link;
    struct scheduler *scheduler;
    struct party *party;
    int64_t used_us;
    bool is_long;
} computation_t;

typedef TAILQ_HEAD(computations, computation) computations_t;

typedef struct scheduler {
    size_t places, cpus, max_queue;
    metrics_t *metrics;
    pthread_mutex_t lock;
    pthread_cond_t ready;
    computations_t untried, queued;
    size_t untried_count, queued_count;
    size_t on_trial, placed, awake; /* of those that run */
    size_t picks;
    LIST_HEAD(, party) parties;
    pthread_t *threads; /* started as they are needed */
    size_t started, idle;
    bool closing;
} scheduler_t;

/* `places` is how many long steps may run at once; names that have less than their share of those
 * may add as many again. Call scheduler_close whether or not it succeeds. */
bool scheduler_open(scheduler_t *s, size_t places, size_t max_queue, metrics_t *metrics,
                    problem_t *problem);
/* Finishes what is queued first. */
void scheduler_close(scheduler_t *s);

/* Fails with OVERLOADED, in the computation's work. */
bool scheduler_submit(scheduler_t *s, computation_t *c);
/* For its job to call once the step has ended, and before the computation is submitted or freed. */
void scheduler_finish(computation_t *c);

#endif
