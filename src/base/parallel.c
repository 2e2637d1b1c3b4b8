#include "base/parallel.h"

#include <sched.h>
#include <semaphore.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/util.h"

#define LEAST_SHARED_NS 15e3
#define WORTH_A_THREAD_NS 600e3
#define SPIN_US 500
#define SPINS_PER_LOOK 256

typedef struct {
    task_fn *task;
    const void *context;
    size_t count, step;
    atomic_size_t next;
} loop_t;

typedef enum { IDLE, ASLEEP, OFFERED, BUSY, DISMISSED } duty_t;

/* Whoever ends an ASLEEP posts to the alarm. The helper frees itself once it is dismissed. */
typedef struct helper {
    _Atomic duty_t duty;
    loop_t *loop;
    sem_t alarm;
} helper_t;

size_t cpu_count(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (size_t)CPU_COUNT(&cpus) : 1;
}

bool thread_start(pthread_t *thread, size_t stack_bytes, void *(*run)(void *), void *owner)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    const bool started = pthread_create(thread, &attributes, run, owner) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

void thread_introduce(const char *name, int niceness)
{
    pthread_setname_np(pthread_self(), name);
    setpriority(PRIO_PROCESS, (id_t)gettid(), getpriority(PRIO_PROCESS, (id_t)getpid()) + niceness);
}

static inline void relax(void)
{
#if defined(__x86_64__)
    __builtin_ia32_pause();
#endif
}

/* False if none were left. */
static bool take_tasks(loop_t *loop, size_t worker)
{
    size_t first = atomic_fetch_add(&loop->next, loop->step);
    for (size_t i = first; i < size_min(first + loop->step, loop->count); i++)
        loop->task(loop->context, i, worker);
    return first < loop->count;
}

static bool change(helper_t *helper, duty_t from, duty_t to)
{
    return atomic_compare_exchange_strong(&helper->duty, &from, to);
}

static void *help(void *owner)
{
    helper_t *helper = owner;
    int64_t until = 0;
    for (size_t spins = 1; helper->duty != DISMISSED; spins++, relax()) {
        if (helper->duty == OFFERED && change(helper, OFFERED, BUSY)) {
            while (take_tasks(helper->loop, 1))
                continue;
            helper->duty = IDLE;
            until = 0;
        } else if (spins % SPINS_PER_LOOK == 0) {
            until = until ? until : clock_steady_us() + SPIN_US;
            if (clock_steady_us() > until && change(helper, IDLE, ASLEEP)) {
                while (sem_wait(&helper->alarm) != 0)
                    continue;
                until = 0;
            }
        }
    }
    sem_destroy(&helper->alarm);
    free(helper);
    return NULL;
}

static helper_t *start_helper(void)
{
    helper_t *helper = mem_zeroed(1, sizeof *helper);
    sem_init(&helper->alarm, 0, 0);
    pthread_t thread;
    if (cpu_count() > 1 && thread_start(&thread, MIB, help, helper)) {
        pthread_detach(thread);
        return helper;
    }
    free(helper);
    return NULL;
}

static void assign(helper_t *helper, duty_t duty)
{
    if (atomic_exchange(&helper->duty, duty) == ASLEEP)
        sem_post(&helper->alarm);
}

void crew_clear(crew_t *crew)
{
    if (crew->helper)
        assign(crew->helper, DISMISSED);
    *crew = (crew_t){0};
}

bool crew_would_share(crew_t *crew, double ns, work_t *work)
{
    if (ns < LEAST_SHARED_NS || work->lane != LANE_COMPUTE || !work_is_alone(work))
        return false;
    if (!crew->helper && (crew->forgone_ns += ns) >= WORTH_A_THREAD_NS) {
        crew->helper = start_helper();
        crew->forgone_ns = 0;
    }
    return crew->helper != NULL;
}

static void await_helper(helper_t *helper)
{
    for (size_t spins = 1; !change(helper, OFFERED, IDLE) && helper->duty == BUSY;
         spins++, relax()) {
        if (spins % (16 * (size_t)SPINS_PER_LOOK) == 0)
            sched_yield();
    }
}

bool crew_run(crew_t *crew, size_t count, task_fn *task, const void *context, double ns,
              work_t *work)
{
    loop_t loop = {task, context, count, 1 + count / 64, 0};
    if (work->lane < work->long_lane && !work_spend(work, ns))
        return false;
    if (count < 2 || !crew || !crew_would_share(crew, ns, work)) {
        bool ok = true;
        for (size_t i = 0; i < count && (ok = work->lane < work->long_lane ||
                                              work_spend(work, ns / (double)count));
             i++)
            task(context, i, 0);
        return ok;
    }
    loop.step = ns > 1e8 ? 1 : loop.step;
    crew->helper->loop = &loop;
    assign(crew->helper, OFFERED);
    bool ok = true;
    while (ok && take_tasks(&loop, 0))
        ok = work_spend(work, ns * (double)loop.step / (double)count);
    loop.next = count;
    await_helper(crew->helper);
    return ok;
}
