/* More threads for one computation. They are used only while the daemon has nothing else to do, and
 * between loops they spin for a moment.
 *
 * Moving an array to another core's cache can cost as much as transforming it. So the best tasks
 * are whole jobs, whose data stay with one thread. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <pthread.h>

#include "base/work.h"

/* The CPUs that this process may use. */
size_t cpu_count(void);

/* A thread that is to be joined or detached. */
bool thread_start(pthread_t *thread, size_t stack_bytes, void *(*run)(void *), void *owner);
#define COMPUTE_NICENESS 5 /* behind the I/O threads, but not starved by other programs */
/* Names the calling thread, and puts it so far behind the main one. */
void thread_introduce(const char *name, int niceness);

#define CREW_MOST 64

/* Zeroed has no threads yet. */
typedef struct {
    struct helper **helpers;
    size_t count;        /* of helpers */
    double forgone_ns;   /* of loops that could have been shared */
    double hand_over_ns; /* for the first helper to take up an offer, of late; or 0 */
} crew_t;

/* The most threads that this work may use, itself included. */
size_t crew_limit(const work_t *work);
/* Whether the first helper seems to share a cache with this thread. Then two share shorter work. */
bool crew_is_close(const crew_t *crew);
/* How many would share a loop that long now. It is 1 if they would gain too little. */
size_t crew_size(crew_t *crew, double ns, work_t *work);
void crew_clear(crew_t *crew);

/* `worker` tells the threads apart. It is below the count of tasks, and below crew_limit. */
typedef void task_fn(const void *context, size_t i, size_t worker);
/* Runs the task for each i below count, announcing `ns` over them all. A failure skips the rest.
 * With no crew it runs them here. */
bool crew_run(crew_t *crew, size_t count, task_fn *task, const void *context, double ns,
              work_t *work);

/* A task that announces its own time and memory, and may fail. */
typedef bool job_fn(const void *context, size_t i, size_t worker, work_t *work);
/* On the first `workers` threads, as crew_size has just allowed. Job 0 runs here, and job i goes to
 * thread i if it can. There is at least one. */
bool crew_run_jobs(crew_t *crew, size_t workers, size_t count, job_fn *job, const void *context,
                   work_t *work);

#endif
