#include "http/pool.h"

#include <sys/resource.h>
#include <unistd.h>

#include "base/util.h"

/* FLINT keeps every integer that a thread has freed. After a job this long they may be many. */
#define TIDY_AFTER_MS 5

static void add_to(counter_t *gauge, int change)
{
    if (gauge)
        *gauge += (uint64_t)(int64_t)change;
}

static job_t *next_job(pool_t *pool, bool finished_one)
{
    pthread_mutex_lock(&pool->lock);
    pool->unfinished -= finished_one;
    while (STAILQ_EMPTY(&pool->queue) && !pool->closing)
        pthread_cond_wait(&pool->ready, &pool->lock);
    job_t *job = STAILQ_FIRST(&pool->queue);
    if (job && pool->options.gathers) {
        STAILQ_INIT(&pool->queue);
        pool->unfinished = 1;
    } else if (job) {
        STAILQ_REMOVE_HEAD(&pool->queue, link);
    }
    pthread_mutex_unlock(&pool->lock);
    return job;
}

static void *serve(void *owner)
{
    pool_t *pool = owner;
    pthread_setname_np(pthread_self(), pool->options.name);
    id_t self = (id_t)gettid();
    setpriority(PRIO_PROCESS, self, getpriority(PRIO_PROCESS, self) + pool->options.niceness);
    for (job_t *job = next_job(pool, false); job; job = next_job(pool, true)) {
        int64_t start = clock_steady_ms();
        add_to(pool->options.queued, -1);
        add_to(pool->options.running, 1);
        job->run(job);
        add_to(pool->options.running, -1);
        if (clock_steady_ms() - start >= TIDY_AFTER_MS)
            flint_cleanup();
    }
    flint_cleanup();
    return NULL;
}

bool pool_open(pool_t *pool, pool_options_t options, problem_t *problem)
{
    *pool = (pool_t){.options = options,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .ready = PTHREAD_COND_INITIALIZER,
                     .threads = mem_zeroed(options.threads, sizeof(pthread_t))};
    STAILQ_INIT(&pool->queue);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, options.stack_bytes);
    while (pool->started < options.threads &&
           pthread_create(&pool->threads[pool->started], &attributes, serve, pool) == 0)
        pool->started++;
    pthread_attr_destroy(&attributes);
    return pool->started == options.threads ||
           problem_set(problem, OVERLOADED, "cannot start %zu threads", options.threads);
}

void pool_close(pool_t *pool)
{
    if (!pool->threads)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->ready);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->started; i++)
        pthread_join(pool->threads[i], NULL);
    free(pool->threads);
}

bool pool_submit(pool_t *pool, job_t *job)
{
    pthread_mutex_lock(&pool->lock);
    bool room = size_minus(pool->unfinished + 1, pool->started) <= pool->options.max_queue;
    if (room) {
        pool->unfinished++;
        add_to(pool->options.queued, 1);
        STAILQ_INSERT_TAIL(&pool->queue, job, link);
    }
    pthread_mutex_unlock(&pool->lock);
    if (room)
        pthread_cond_signal(&pool->ready);
    return room;
}
