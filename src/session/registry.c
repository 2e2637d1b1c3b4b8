#include "session/registry.h"

#include "base/log.h"
#include "base/util.h"

#define SWEEP_STEP 20000 /* sessions in memory that one sweep looks at */
#define SWEEPS_PER_RECOUNT 20
#define MAX_TOUCH_SLACK_MS 3600000

static bool reclaim(void *registry)
{
    return cache_evict(&((registry_t *)registry)->cache);
}

/* The session after `session`, or the first after NULL. Releases `session`. */
static session_t *step(cache_t *cache, session_t *session)
{
    session_t *next = cache_next(cache, session ? session->owner : "", session ? session->id : "");
    cache_release(cache, session);
    return next;
}

static void on_change(void *registry, const char *owner, const char *id)
{
    cache_t *cache = &((registry_t *)registry)->cache;
    session_t *session = owner ? cache_find(cache, owner, id) : step(cache, NULL);
    for (; session && !owner; session = step(cache, session))
        session_wake_watchers(session);
    if (session)
        session_wake_watchers(session);
    cache_release(cache, session);
}

static bool recount(registry_t *registry, work_t *work)
{
    size_t count;
    bool ok = store_count(registry->context.store, &count, work);
    if (ok)
        registry->count = (int64_t)count;
    return ok;
}

bool registry_open(registry_t *registry, const char *location, session_context_t context,
                   size_t max_sessions, problem_t *problem)
{
    *registry = (registry_t){.context = context, .max_sessions = max_sessions};
    cache_init(&registry->cache);
    if (!store_open(&registry->context.store, location, on_change, registry, problem))
        return false;
    if (!registry->context.store)
        return true;
    context.budget->reclaim = reclaim;
    context.budget->owner = registry;
    work_t work;
    work_init(&work, NULL);
    bool ok = recount(registry, &work);
    *problem = work.problem;
    return ok;
}

void registry_close(registry_t *registry)
{
    store_close(registry->context.store);
    cache_clear(&registry->cache);
}

void registry_release(registry_t *registry, session_t *session)
{
    cache_release(&registry->cache, session);
}

/* False if it was dropped already. */
static bool drop(registry_t *registry, session_t *session)
{
    bool dropped = cache_drop(&registry->cache, session);
    if (!registry->context.store)
        registry->count -= dropped;
    return dropped;
}

static bool has_expired(const session_t *session)
{
    return session->expires < clock_unix_ms();
}

/* The store is told of an expiry a little later than is due, so that it need not hear of every
 * request. A session may so outlive its ttl by a tenth, but never falls short of it. */
static int64_t next_expiry(const session_t *session, bool with_slack)
{
    int64_t ttl_ms = session->ttl * 1000;
    int64_t slack = with_slack ? (int64_t)size_min((size_t)ttl_ms / 10, MAX_TOUCH_SLACK_MS) : 0;
    return session->ttl ? clock_unix_ms() + ttl_ms + slack : NEVER_EXPIRES;
}

bool registry_touch(session_t *session, work_t *work)
{
    store_t *store = session->context->store;
    if (session->expires >= next_expiry(session, false))
        return true;
    int64_t expires = next_expiry(session, store != NULL);
    if (store && !store_touch(store, session->key, expires, work))
        return work->problem.code == STORE_UNAVAILABLE; /* a full disk still serves reads */
    session->expires = expires;
    return true;
}

/* A revision that has gone back means a restored database, so what is cached is no longer true. */
static bool verify(bool *live, session_t *session, work_t *work)
{
    record_t record;
    int64_t revision = session->revision;
    bool ok = store_find(session->context->store, &record, session->owner, session->id, work);
    *live = record.key == session->key && record.revision >= revision;
    if (ok && *live) {
        session->expires = record.expires;
        ok = record.revision <= session->revision || session_catch_up(session, work);
        session->verified = ok || session->verified;
    }
    record_clear(&record);
    return ok;
}

bool registry_refresh(registry_t *registry, session_t *session, work_t *work)
{
    const store_t *store = registry->context.store;
    bool live = !has_expired(session);
    if (store && !session->deleted && (store->shared || !session->verified || !live) &&
        !verify(&live, session, work))
        return false;
    if (!live)
        drop(registry, session);
    return !session->deleted || session_not_found(session->id, work);
}

/* Lists the session's settings; its terms follow when it is verified. *session may be left NULL,
 * if another thread was first. */
static bool load(session_t **session, registry_t *registry, const char *owner, const char *id,
                 work_t *work)
{
    record_t record;
    bool ok = store_find(registry->context.store, &record, owner, id, work) &&
              (record.key != 0 || session_not_found(id, work));
    session_t *fresh =
        ok ? session_new(&registry->context, owner, id, record.field, record.modulus, work) : NULL;
    if (fresh) {
        fresh->key = record.key;
        fresh->criteria = (criteria_t){record.degree_bound, record.confirmations};
        fresh->ttl = record.ttl;
        fresh->expires = record.expires;
    }
    record_clear(&record);
    ok = fresh && session_seed(fresh, &(vec_t){.field = &fresh->field}, work);
    if (ok && cache_add(&registry->cache, fresh))
        *session = fresh;
    else
        registry_release(registry, fresh);
    return ok;
}

bool registry_get(session_t **session, registry_t *registry, const char *owner, const char *id,
                  work_t *work)
{
    if (!session_id_is_valid(id))
        return session_not_found(id, work);
    for (;;) {
        session_t *found = cache_find(&registry->cache, owner, id);
        if (!found && !registry->context.store)
            return session_not_found(id, work);
        if (!found && !load(&found, registry, owner, id, work))
            return false;
        if (found && registry_refresh(registry, found, work)) {
            *session = found;
            return true;
        }
        registry_release(registry, found);
        if (found && work->problem.code != NOT_FOUND) /* else the id may have a newer session */
            return false;
    }
}

static bool add_to_store(bool *added, registry_t *registry, session_t *session, work_t *work)
{
    if (!work_may_block(work) || !work_reserve(work, entries_bytes(&session->log.settled)))
        return false;
    random_bytes(&session->key, sizeof session->key);
    session->key = (session->key & INT64_MAX) | 1;
    const record_t record = {session->key,
                             session->field.name,
                             session->field.modulus,
                             session->criteria.degree_bound,
                             session->criteria.confirmations,
                             session->ttl,
                             session->expires,
                             0};
    entries_t entries = {0};
    entries_add(&entries, 0, &session->log.settled);
    session->revision = (int64_t)entries.count;
    bool replaced, ok = store_create(registry->context.store, added, &replaced, session->owner,
                                     session->id, &record, &entries, work);
    entries_clear(&entries);
    registry->count -= replaced;
    if (*added) /* if a stale session has the id, the next request replaces it */
        cache_add(&registry->cache, session);
    return ok;
}

bool registry_add(bool *added, registry_t *registry, session_t *session, work_t *work)
{
    bool ok = registry->count++ < (int64_t)registry->max_sessions ||
              fail(work, LIMIT_EXCEEDED,
                   "there are max-sessions (%zu) sessions; delete some or raise the setting",
                   registry->max_sessions);
    *added = false;
    session->expires = next_expiry(session, registry->context.store != NULL);
    if (ok && registry->context.store)
        ok = add_to_store(added, registry, session, work);
    else if (ok)
        *added = cache_add(&registry->cache, session);
    registry->count -= !*added;
    return ok;
}

bool registry_delete(registry_t *registry, const char *owner, const char *id, work_t *work)
{
    store_t *store = registry->context.store;
    int64_t key = 0;
    if (store && session_id_is_valid(id) && !store_remove(store, &key, owner, id, work))
        return false;
    registry->count -= key != 0;
    session_t *session = cache_find(&registry->cache, owner, id);
    bool found = key != 0;
    if (session && session->key == key)
        found |= drop(registry, session) && !has_expired(session);
    registry_release(registry, session);
    return found || session_not_found(id, work);
}

bool registry_list(buffer_t *ids, registry_t *registry, const char *owner, const char *after,
                   size_t limit, work_t *work)
{
    if (registry->context.store)
        return store_list(registry->context.store, ids, owner, after, limit, work);
    session_t *session = cache_next(&registry->cache, owner, after);
    for (; limit > 0 && session && same_string(session->owner, owner); limit--) {
        buffer_add(ids, session->id, strlen(session->id) + 1);
        session = step(&registry->cache, session);
    }
    registry_release(registry, session);
    return true;
}

static bool sweep_store(registry_t *registry, work_t *work)
{
    size_t removed;
    bool due = registry->context.store->shared && ++registry->sweeps % SWEEPS_PER_RECOUNT == 0;
    bool ok = store_expire(registry->context.store, &removed, work);
    registry->count -= (int64_t)removed;
    return ok && (!due || recount(registry, work));
}

void registry_sweep(registry_t *registry)
{
    work_t work;
    work_init(&work, NULL);
    if (registry->context.store && !sweep_store(registry, &work)) {
        log_line(LEVEL_DEBUG, "cannot expire sessions: %s", work.problem.detail);
        return;
    }
    for (size_t visits = 0; visits < SWEEP_STEP; visits += CACHE_SCAN_STEP) {
        session_t *expired[CACHE_SCAN_STEP];
        bool more = true;
        for (size_t i = cache_scan_expired(expired, &more, &registry->cache); i-- > 0;) {
            registry_refresh(registry, expired[i], &work);
            registry_release(registry, expired[i]);
        }
        if (!more)
            break;
    }
}
