/* A second thread for the loops of one computation. It is used only while the daemon has nothing
 * else to do, and between loops it spins for a moment, so that a loop of microseconds can be
 * shared. */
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

/* Zeroed has no thread yet. */
typedef struct {
    struct helper *helper;
    double forgone_ns; /* of loops that could have been shared */
} crew_t;

#define CREW_SIZE 2

/* `worker` is below CREW_SIZE, and tells the threads apart. A task may not call FLINT. */
typedef void task_fn(const void *context, size_t i, size_t worker);

/* Runs the task for each i below count, announcing `ns` over them all. A failure skips the rest. */
bool crew_run(crew_t *crew, size_t count, task_fn *task, const void *context, double ns,
              work_t *work);
/* Whether a loop that long would be shared now. */
bool crew_would_share(crew_t *crew, double ns, work_t *work);
void crew_clear(crew_t *crew);

#endif
