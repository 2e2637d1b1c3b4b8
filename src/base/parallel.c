#include "base/parallel.h"

#include <flint/flint.h>
#include <math.h>
#include <sched.h>
#include <semaphore.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/util.h"

/* On the rows of `make bench PARTS=cores`, sharing shorter loops saves under 15%. */
#define LEAST_SHARED_NS 100e3
#define LEAST_CLOSELY_SHARED_NS 10e3
#define CLOSE_NS 200 /* an offer takes about 100 within a shared cache, and over 300 without */
#define HAND_OVER_DRIFT 1.05
#define WORTH_A_THREAD_NS 6e6
#define SPIN_US 1000
#define SPINS_PER_LOOK 256

/* A thread takes its own tasks first, so that loop after loop it meets the same data. */
typedef struct {
    struct {
        _Alignas(64) atomic_size_t taken;
    } shares[CREW_MOST];
    job_fn *job;
    const void *context;
    size_t count, workers;
    atomic_bool failed;
} loop_t;

typedef enum { IDLE, ASLEEP, OFFERED, BUSY, DISMISSED } duty_t;

/* Whoever ends an ASLEEP posts to the alarm. */
typedef struct helper {
    _Atomic duty_t duty;
    loop_t *loop;
    int64_t taken_at;
    size_t worker;
    sem_t alarm;
    pthread_t thread;
    work_t work;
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

static bool take_jobs(loop_t *loop, size_t worker, work_t *work)
{
    for (size_t turn = 0; turn < loop->workers; turn++) {
        const size_t share = (worker + turn) % loop->workers;
        const size_t from = ceil_div(share * loop->count, loop->workers),
                     end = ceil_div((share + 1) * loop->count, loop->workers);
        for (size_t i; !loop->failed && (i = from + loop->shares[share].taken++) < end;) {
            if (!loop->job(loop->context, i, worker, work)) {
                loop->failed = true;
                return false;
            }
        }
    }
    return true;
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
            helper->taken_at = clock_steady_ns();
            if (take_jobs(helper->loop, helper->worker, &helper->work))
                helper->work.problem.code = PROBLEM_NONE;
            helper->duty = IDLE;
            until = 0;
        } else if (spins % SPINS_PER_LOOK == 0) {
            sched_yield();
            until = until ? until : clock_steady_us() + SPIN_US;
            if (clock_steady_us() > until && change(helper, IDLE, ASLEEP)) {
                while (sem_wait(&helper->alarm) != 0)
                    continue;
                until = 0;
            }
        }
    }
    flint_cleanup();
    return NULL;
}

static void hire(crew_t *crew, size_t count, const work_t *work)
{
    crew->helpers = (helper_t **)mem_resize((void *)crew->helpers, count, sizeof(helper_t *));
    for (; crew->count < count; crew->count++) {
        helper_t *helper = crew->helpers[crew->count] = mem_zeroed(1, sizeof *helper);
        helper->worker = crew->count + 1;
        work_init(&helper->work, work->budget);
        helper->work.pinned = work->pinned;
        helper->work.threads = 1;
        sem_init(&helper->alarm, 0, 0);
        if (!thread_start(&helper->thread, MIB, help, helper)) {
            free(helper);
            return;
        }
    }
}

static void assign(helper_t *helper, duty_t duty)
{
    if (atomic_exchange(&helper->duty, duty) == ASLEEP)
        sem_post(&helper->alarm);
}

void crew_clear(crew_t *crew)
{
    for (size_t i = 0; i < crew->count; i++)
        assign(crew->helpers[i], DISMISSED);
    for (size_t i = 0; i < crew->count; i++) {
        pthread_join(crew->helpers[i]->thread, NULL);
        sem_destroy(&crew->helpers[i]->alarm);
        work_clear(&crew->helpers[i]->work);
        free(crew->helpers[i]);
    }
    free((void *)crew->helpers);
    *crew = (crew_t){0};
}

size_t crew_limit(const work_t *work)
{
    return size_min(work->threads ? work->threads : cpu_count(), CREW_MOST);
}

bool crew_is_close(const crew_t *crew)
{
    return crew->hand_over_ns > 0 && crew->hand_over_ns < CLOSE_NS;
}

/* Any one offer may be held up, so the quickest counts. It fades, because threads are moved. */
static void note_hand_over(crew_t *crew, int64_t ns)
{
    if (ns > 0)
        crew->hand_over_ns = fmin(
            (double)ns, crew->hand_over_ns > 0 ? HAND_OVER_DRIFT * crew->hand_over_ns : INFINITY);
}

size_t crew_size(crew_t *crew, double ns, work_t *work)
{
    const double least = crew && crew_is_close(crew) ? LEAST_CLOSELY_SHARED_NS : LEAST_SHARED_NS;
    if (!crew || ns < least || work->threads == 1 || work->lane != LANE_COMPUTE ||
        !work_is_alone(work))
        return 1;
    const size_t wanted = (size_t)fmin(fmax(2 * ns / LEAST_SHARED_NS, 2), CREW_MOST);
    if (crew->count + 1 < wanted && (crew->forgone_ns += ns) >= WORTH_A_THREAD_NS) {
        crew->forgone_ns = 0;
        if (size_min(wanted, crew_limit(work)) > crew->count + 1)
            hire(crew, size_min(wanted, crew_limit(work)) - 1, work);
    }
    return size_min(wanted, crew->count + 1);
}

/* Passes on `ok`, unless the helper has failed. A failure here cuts the helper's job short. */
static bool await_helper(helper_t *helper, bool ok, work_t *work)
{
    for (size_t spins = 1; !change(helper, OFFERED, IDLE) && helper->duty == BUSY;
         spins++, relax()) {
        if (spins % (4 * (size_t)SPINS_PER_LOOK) != 0)
            continue;
        ok = ok && work_may_go_on(work);
        helper->work.cancelled = !ok;
        sched_yield();
    }
    if (ok && helper->work.problem.code != PROBLEM_NONE) {
        work->problem = helper->work.problem;
        ok = false;
    }
    helper->work.problem.code = PROBLEM_NONE;
    helper->work.cancelled = false;
    work_release_to(&helper->work, 0);
    return ok;
}

bool crew_run_jobs(crew_t *crew, size_t workers, size_t count, job_fn *job, const void *context,
                   work_t *work)
{
    loop_t loop = {.job = job, context, count, size_min(workers, count), false};
    loop.shares[0].taken = 1;
    const int64_t begun = clock_steady_ns();
    for (size_t i = 0; i + 1 < loop.workers; i++) {
        crew->helpers[i]->loop = &loop;
        assign(crew->helpers[i], OFFERED);
    }
    const size_t threads = work->threads;
    work->threads = 1; /* a job shares nothing further */
    bool ok = job(context, 0, 0, work) && take_jobs(&loop, 0, work);
    if (!ok)
        loop.failed = true;
    work->threads = threads;
    for (size_t i = 0; i + 1 < loop.workers; i++)
        ok = await_helper(crew->helpers[i], ok, work);
    if (loop.workers > 1)
        note_hand_over(crew, crew->helpers[0]->taken_at - begun);
    if (work->traffic && loop.workers > 1) {
        const uint64_t took = (uint64_t)(clock_steady_ns() - begun + 500) / 1000;
        work->traffic->shared_us += took;
        work->traffic->span_us += took / ceil_div(count, loop.workers);
    }
    return ok;
}

typedef struct {
    task_fn *task;
    const void *context;
    size_t count, step;
    double each_ns;
} batch_t;

static bool run_batch(const void *context, size_t at, size_t worker, work_t *work)
{
    const batch_t *b = context;
    if (work->lane >= work->long_lane && !work_spend(work, b->each_ns * (double)b->step))
        return false;
    for (size_t i = at * b->step; i < size_min((at + 1) * b->step, b->count); i++)
        b->task(b->context, i, worker);
    return true;
}

bool crew_run(crew_t *crew, size_t count, task_fn *task, const void *context, double ns,
              work_t *work)
{
    if (work->lane < work->long_lane && !work_spend(work, ns))
        return false;
    const size_t workers = count < 2 ? 1 : size_max(crew_size(crew, ns, work), 1);
    const size_t step = ns > 1e8 ? 1 : size_max(count / 32 / workers, 1);
    const batch_t batch = {task, context, count, step, ns / (double)count};
    if (workers > 1)
        return crew_run_jobs(crew, workers, ceil_div(count, step), run_batch, &batch, work);
    bool ok = true;
    for (size_t at = 0; ok && at * step < count; at++)
        ok = run_batch(&batch, at, 0, work);
    return ok;
}
