#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "base/util.h"

typedef struct {
    void (*task)(const void *context, size_t i);
    const void *context;
    size_t count;
    atomic_size_t next;
} loop_t;

size_t cpu_count(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (size_t)CPU_COUNT(&cpus) : 1;
}

static void *take_tasks(void *owner)
{
    loop_t *loop = owner;
    for (size_t i; (i = loop->next++) < loop->count;)
        loop->task(loop->context, i);
    return NULL;
}

static bool start_helper(pthread_t *helper, loop_t *loop)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, MIB);
    bool started = pthread_create(helper, &attributes, take_tasks, loop) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void parallel_for(size_t count, void (*task)(const void *context, size_t i), const void *context,
                  bool shared)
{
    loop_t loop = {task, context, count, 0};
    pthread_t helper;
    if (shared && count > 1 && cpu_count() > 1 && start_helper(&helper, &loop)) {
        take_tasks(&loop);
        pthread_join(helper, NULL);
        return;
    }
    for (size_t i = 0; i < count; i++)
        task(context, i);
}
