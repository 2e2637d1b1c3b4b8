#include "session/sweeper.h"

#include <poll.h>

#include "base/log.h"
#include "store/removal.h"

#define REST_MS 25
#define RESTS_PER_ROUND 8
#define TASK_MS 250
#define RECOUNT_MS 5000
#define SWEEP_STEP 20000 /* sessions in memory that one round looks at */
/* After an outage, every node needs a moment to say which sessions were in use during it. */
#define TRUCE_MS 2000

static bool is_leased(void *registry, int64_t key)
{
    return leases_expiry(&((registry_t *)registry)->leases, key, 0) >= clock_unix_ms();
}

static bool recount_if_due(sweeper_t *s, work_t *work)
{
    if (!s->registry->context.store->database->shared || clock_steady_ms() < s->next_recount)
        return true;
    bool ok = registry_recount(s->registry, work);
    s->next_recount = ok ? clock_steady_ms() + RECOUNT_MS : 0;
    return ok;
}

/* Freeing space comes first, and does not wait for the store to be well. */
static bool sweep_store(sweeper_t *s, work_t *work)
{
    registry_t *registry = s->registry;
    store_t *store = registry->context.store;
    size_t retired = 0;
    bool ok =
        (clock_steady_ms() < s->expiry_resumes ||
         store_expire(store, &retired, is_leased, registry, clock_steady_ms() + TASK_MS, work)) &&
        store_purge(store, clock_steady_ms() + TASK_MS, work);
    registry->count -= (int64_t)retired;
    if (!ok && store->database->shared)
        s->expiry_resumes = clock_steady_ms() + TRUCE_MS;
    return ok && leases_flush(&registry->leases, store, work) &&
           (!store->sick || store_check_health(store, work)) && recount_if_due(s, work);
}

static void sweep_memory(registry_t *registry, work_t *work)
{
    bool more = true;
    for (size_t visits = 0; more && visits < SWEEP_STEP; visits += CACHE_SCAN_STEP) {
        session_t *expired[CACHE_SCAN_STEP];
        bool answers = true;
        for (size_t i = cache_scan_expired(expired, &more, &registry->cache); i-- > 0;) {
            answers = answers && (registry_refresh(registry, expired[i], work) ||
                                  work->problem.code == NOT_FOUND);
            registry_release(registry, expired[i]);
        }
        more &= answers;
    }
}

static void *sweep(void *owner)
{
    sweeper_t *s = owner;
    pthread_setname_np(pthread_self(), "sweeper");
    work_t work;
    work_init(&work, NULL);
    while (!s->stopping) {
        if (s->registry->context.store && !sweep_store(s, &work))
            log_line(LEVEL_DEBUG, "cannot tidy the store: %s", work.problem.detail);
        sweep_memory(s->registry, &work);
        flint_cleanup();
        for (int rests = 0; rests < RESTS_PER_ROUND && !s->stopping; rests++)
            poll(NULL, 0, REST_MS);
    }
    return NULL;
}

bool sweeper_start(sweeper_t *sweeper, registry_t *registry, problem_t *problem)
{
    const store_t *store =
        registry->context.store; /* opening it counted the sessions, if it could */
    *sweeper =
        (sweeper_t){.registry = registry,
                    .next_recount = store && !store->sick ? clock_steady_ms() + RECOUNT_MS : 0};
    sweeper->started = pthread_create(&sweeper->thread, NULL, sweep, sweeper) == 0;
    return sweeper->started || problem_set(problem, OVERLOADED, "cannot start a thread");
}

void sweeper_stop(sweeper_t *sweeper)
{
    sweeper->stopping = true;
    if (sweeper->started)
        pthread_join(sweeper->thread, NULL);
}
