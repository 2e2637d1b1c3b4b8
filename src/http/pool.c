#include "http/pool.h"

#include "base/parallel.h"
#include "base/util.h"
#include "field/field.h"

/* FLINT keeps every integer that a thread has freed. After a job this long they may be many. */
#define TIDY_AFTER_MS 5

void job_run(job_t *job)
{
    const int64_t start = clock_steady_ms();
    job->run(job);
    if (clock_steady_ms() - start >= TIDY_AFTER_MS)
        flint_cleanup();
}

static job_t *next_job(pool_t *pool)
{
    pthread_mutex_lock(&pool->lock);
    while (STAILQ_EMPTY(&pool->queue) && !pool->closing)
        pthread_cond_wait(&pool->ready, &pool->lock);
    job_t *job = STAILQ_FIRST(&pool->queue);
    if (job && pool->options.gathers)
        STAILQ_INIT(&pool->queue);
    else if (job)
        STAILQ_REMOVE_HEAD(&pool->queue, link);
    pthread_mutex_unlock(&pool->lock);
    return job;
}

static void *serve(void *owner)
{
    pool_t *pool = owner;
    thread_introduce(pool->options.name, 0);
    for (job_t *job; (job = next_job(pool));)
        job_run(job);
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
    while (pool->started < options.threads &&
           thread_start(&pool->threads[pool->started], MIB, serve, pool))
        pool->started++;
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

void pool_submit(pool_t *pool, job_t *job)
{
    pthread_mutex_lock(&pool->lock);
    STAILQ_INSERT_TAIL(&pool->queue, job, link);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->ready);
}
