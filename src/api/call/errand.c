#include "api/call/errand.h"

#include <poll.h>

#include "base/parallel.h"
#include "base/util.h"
#include "session/loan.h"

#define POLL_MS 5
#define WINDING_MS 25 /* that it runs for after a sign of life from a request */
#define PATIENCE_MS 120000
#define MOST_ERRANDS 64
#define STACK_BYTES (8 * MIB)
#define STACK_IN_USE (256 * KIB)

typedef enum { RUNNING, FINISHED, COLLECTED } phase_t;

/* Its thread frees it, once it is unlisted and has no visitors. */
typedef struct errand {
    pacer_t pacer; /* first */
    call_t call;
    purpose_t purpose;
    session_t *session;
    size_t length; /* all that the session held, when it began */
    char *accept;
    LIST_ENTRY(errand) link;
    atomic_size_t visitors;
    _Atomic int64_t wound_at, used_us;
    _Atomic phase_t phase;
    bool ok;
} errand_t;

static bool is_wound(const errand_t *e)
{
    return clock_steady_ms() - e->wound_at < WINDING_MS;
}

/* `refusals` is the budget's count when the wait began. */
static bool may_stay(errand_t *e, size_t refusals)
{
    service_t *service = e->call.service;
    return !service->errands.closing && !e->session->deleted && !e->call.work.cancelled &&
           (e->visitors > 0 || (clock_steady_ms() - e->wound_at < PATIENCE_MS &&
                                e->call.work.budget->refusals == refusals &&
                                (e->phase != RUNNING || !session_is_wanted(e->session))));
}

static bool pace(pacer_t *pacer, work_t *work, int64_t used_us, int64_t coming_us, bool may_yield)
{
    (void)coming_us, (void)may_yield;
    errand_t *e = (errand_t *)pacer;
    e->used_us += used_us;
    for (const size_t refusals = work->budget->refusals; !is_wound(e);) {
        work->cancelled = !may_stay(e, refusals) || work->cancelled;
        if (!work_pause(work, POLL_MS))
            return false;
    }
    return true;
}

static void errand_free(errand_t *e)
{
    call_clear(&e->call);
    free(e->accept);
    free(e);
}

static void *run_errand(void *owner)
{
    errand_t *e = owner;
    errands_t *errands = &e->call.service->errands;
    thread_introduce("errand", COMPUTE_NICENESS);
    work_start_timing(&e->call.work);
    e->ok = e->purpose.run(&e->call, e->purpose.how);
    work_release_to(&e->call.work, e->call.reply.body.capacity);
    e->phase = FINISHED;
    for (const size_t refusals = e->call.work.budget->refusals;
         e->phase == FINISHED && may_stay(e, refusals);)
        poll(NULL, 0, POLL_MS);
    pthread_mutex_lock(&errands->lock);
    LIST_REMOVE(e, link);
    pthread_mutex_unlock(&errands->lock);
    while (e->visitors > 0)
        poll(NULL, 0, 1);
    errand_free(e);
    flint_cleanup();
    errands->count--;
    return NULL;
}

static void ignore_waking(watcher_t *watcher)
{
    (void)watcher;
}

static errand_t *errand_new(const call_t *like, purpose_t purpose, size_t length)
{
    errand_t *e = mem_zeroed(1, sizeof *e);
    call_t *call = &e->call;
    e->pacer.pace = pace;
    e->purpose = purpose;
    e->length = length;
    e->wound_at = clock_steady_ms();
    call_init(call, like->service, ignore_waking);
    call->work.deadline = WORK_NO_DEADLINE;
    call->work.pacer = &e->pacer;
    call->work.pinned = like->work.pinned;
    call->route = like->route;
    call->accept = e->accept = like->accept ? mem_string(like->accept, strlen(like->accept)) : NULL;
    params_copy(&call->params, &like->params);
    call->session = e->session = like->session;
    cache_retain(&like->service->registry.cache, e->session);
    return e;
}

/* With the lock. */
static errand_t *start_errand(call_t *call, purpose_t purpose, size_t length)
{
    errands_t *errands = &call->service->errands;
    errand_t *e = errand_new(call, purpose, length);
    pthread_t thread;
    if (errands->count < MOST_ERRANDS && work_reserve(&e->call.work, STACK_IN_USE) &&
        thread_start(&thread, STACK_BYTES, run_errand, e)) {
        pthread_detach(thread);
        LIST_INSERT_HEAD(&errands->all, e, link);
        errands->count++;
        return e;
    }
    errand_free(e);
    fail(&call->work, OVERLOADED, "too many computations are unfinished already; try again");
    return NULL;
}

/* One for the same purpose and fewer terms is of no more use. */
static errand_t *visit(call_t *call, purpose_t purpose, size_t length)
{
    errands_t *errands = &call->service->errands;
    pthread_mutex_lock(&errands->lock);
    errand_t *e;
    LIST_FOREACH (e, &errands->all, link) {
        if (e->session != call->session || e->purpose.key != purpose.key || e->phase == COLLECTED ||
            e->call.work.cancelled)
            continue;
        if (!purpose.has_reply || e->length == length)
            break;
        e->call.work.cancelled = e->visitors == 0;
    }
    e = e ? e : start_errand(call, purpose, length);
    if (e)
        e->visitors++;
    pthread_mutex_unlock(&errands->lock);
    return e;
}

/* Sets *again if it ended with nothing for this request. */
static bool collect(bool *again, errand_t *e, call_t *call)
{
    *again = !atomic_compare_exchange_strong(&e->phase, &(phase_t){FINISHED}, COLLECTED) ||
             (!e->ok && !e->session->deleted &&
              (e->call.work.cancelled || e->call.work.problem.code == RETRY_ON_WAKE));
    if (*again)
        return true;
    if (!e->ok) {
        call->work.problem = e->call.work.problem;
        return false;
    }
    if (!e->purpose.has_reply)
        return true;
    const reply_t own = call->reply;
    call->reply = e->call.reply;
    e->call.reply = own;
    work_release_to(&e->call.work, 0);
    return work_reserve(&call->work, (double)call->reply.body.capacity);
}

bool errand_await(call_t *call, purpose_t purpose)
{
    work_t *work = &call->work;
    if (work->lane != LANE_COMPUTE)
        return work_move_to(work, LANE_COMPUTE);
    bool ok = true;
    for (bool again = true; ok && again;) {
        summary_t summary;
        errand_t *e = session_summary(&summary, call->session, 0, work)
                          ? visit(call, purpose, summary.held)
                          : NULL;
        if (!e)
            return false;
        do {
            e->wound_at = clock_steady_ms();
            poll(NULL, 0, POLL_MS);
            ok = work_await(work, atomic_exchange(&e->used_us, 0));
        } while (ok && e->phase == RUNNING);
        ok = ok && collect(&again, e, call);
        e->visitors--;
    }
    return ok;
}
