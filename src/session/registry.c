#include "session/registry.h"

#include "base/util.h"
#include "field/open.h"
#include "store/removal.h"

#define PURGE_AFTER_DELETE_MS 200
#define MAX_TOUCH_SLACK_MS 3600000

static bool reclaim_from(void *registry, quota_t *quota)
{
    return cache_evict(&((registry_t *)registry)->cache, quota);
}

static bool reclaim(void *registry)
{
    return reclaim_from(registry, NULL);
}

static void on_change(void *registry, const char *owner, const char *id)
{
    cache_t *cache = &((registry_t *)registry)->cache;
    session_t *session = owner ? cache_find(cache, owner, id) : cache_step(cache, NULL);
    for (; session && !owner; session = cache_step(cache, session))
        session_wake_watchers(session);
    if (session)
        session_wake_watchers(session);
    cache_release(cache, session);
}

bool registry_recount(registry_t *registry, work_t *work)
{
    const int64_t before = registry->count;
    size_t count;
    bool ok = store_count(registry->context.store, &count, work);
    if (ok) /* sessions that came or went meanwhile stay counted */
        registry->count += (int64_t)count - before;
    return ok;
}

bool registry_open(registry_t *registry, const char *location, session_context_t context,
                   size_t max_sessions, size_t max_name_memory, problem_t *problem)
{
    *registry =
        (registry_t){.context = context,
                     .quotas = {.limit = max_name_memory, .lock = PTHREAD_MUTEX_INITIALIZER},
                     .max_sessions = max_sessions};
    registry->context.quotas = &registry->quotas;
    cache_init(&registry->cache);
    leases_init(&registry->leases);
    if (!store_open(&registry->context.store, location, on_change, registry, problem))
        return false;
    if (!registry->context.store)
        return true;
    context.budget->reclaim = reclaim;
    registry->quotas.reclaim = reclaim_from;
    context.budget->owner = registry->quotas.owner = registry;
    work_t work;
    work_init(&work, NULL);
    work.deadline = clock_steady_ms(); /* a shared store that is away is counted later */
    bool ok = registry_recount(registry, &work) || registry->context.store->database->shared;
    *problem = work.problem;
    return ok;
}

void registry_close(registry_t *registry)
{
    store_close(registry->context.store);
    cache_clear(&registry->cache);
    leases_clear(&registry->leases);
    quotas_clear(&registry->quotas);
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

static void lease(registry_t *registry, session_t *session)
{
    session->expires = next_expiry(session, true);
    leases_extend(&registry->leases, session->key, session->expires);
}

bool registry_touch(registry_t *registry, session_t *session, work_t *work)
{
    store_t *store = registry->context.store;
    if (session->expires >= next_expiry(session, false))
        return true;
    int64_t expires = next_expiry(session, store != NULL);
    if (store && (store->sick || !store_touch(store, session->key, expires, work))) {
        if (!store->sick)
            return false;
        lease(registry, session);
    }
    session->expires = expires;
    return true;
}

/* Leaves record->key 0 if the session is absent or has expired. */
static bool find_live(record_t *record, registry_t *registry, const char *owner, const char *id,
                      work_t *work)
{
    int64_t now = clock_unix_ms();
    bool ok = store_find(registry->context.store, record, owner, id, work);
    record->expires = leases_expiry(&registry->leases, record->key, record->expires);
    record->key = record->expires >= now ? record->key : 0;
    return ok;
}

/* A revision that has gone back means a restored database, so what is cached is no longer true. */
static bool verify(bool *live, registry_t *registry, session_t *session, work_t *work)
{
    record_t record;
    int64_t revision = session->revision;
    bool ok = find_live(&record, registry, session->owner, session->id, work);
    *live = record.key == session->key && record.revision >= revision;
    ok = ok && (!*live || session_audit(live, session, work));
    if (ok && *live) {
        session->expires = record.expires;
        ok = record.revision <= session->revision ||
             session_catch_up(session, record.revision, work);
        session->verified = ok || session->verified;
    }
    record_clear(&record);
    return ok;
}

bool registry_refresh(registry_t *registry, session_t *session, work_t *work)
{
    const store_t *store = registry->context.store;
    bool live = !has_expired(session);
    if (store && !session->deleted && (store->database->shared || !session->verified || !live) &&
        !verify(&live, registry, session, work))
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
    bool ok = find_live(&record, registry, owner, id, work) &&
              (record.key != 0 || session_not_found(id, work));
    field_t field = {0};
    quest_t quest = {{record.degree_bound, record.confirmations}, 0};
    ok =
        ok &&
        (guess_kinds_read(&quest.kinds, record.kinds) ||
         fail(work, STORE_UNAVAILABLE, "this session has kinds that only a later masseyd knows")) &&
        field_reopen(&field, record.field, record.modulus, registry->context.kernel, work);
    session_t *fresh =
        ok ? session_new(&registry->context, owner, id, &field, record.dimensions) : NULL;
    field_clear(&field);
    if (fresh) {
        fresh->key = record.key;
        session_set_quest(fresh, quest, record.has_residues);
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
            work->pinned = found->held;
            return true;
        }
        if (found && work->problem.code == STORE_UNAVAILABLE && found->ttl && !has_expired(found))
            lease(registry, found);
        registry_release(registry, found);
        if (found && work->problem.code != NOT_FOUND) /* else the id may have a newer session */
            return false;
    }
}

static bool add_to_store(bool *added, registry_t *registry, session_t *session, const vec_t *terms,
                         work_t *work)
{
    if (!work_may_block(work) || !work_reserve(work, entries_bytes(terms)))
        return false;
    const block_t block = session_first_block(session, terms);
    session->key = store_new_key();
    buffer_t kinds = {0};
    guess_kinds_write(&kinds, session->kinds);
    const record_t record = {.key = session->key,
                             .id = session->id,
                             .field = session->field.name,
                             .modulus = session->field.modulus,
                             .dimensions = session->dimensions,
                             .kinds = kinds.data,
                             .has_residues = session->strands != NULL,
                             .degree_bound = session->criteria.degree_bound,
                             .confirmations = session->criteria.confirmations,
                             .ttl = session->ttl,
                             .expires = session->expires,
                             .length = (int64_t)block.length};
    entries_t entries = {0};
    entries_add(&entries, block, terms);
    session->revision = 0;
    session->digest = 0;
    session_count_entries(session, 0, entries.all, entries.count);
    bool replaced, ok = store_create(registry->context.store, added, &replaced, session->owner,
                                     &record, &entries, work);
    entries_clear(&entries);
    buffer_clear(&kinds);
    registry->count -= replaced;
    if (*added) /* if a stale session has the id, the next request replaces it */
        cache_add(&registry->cache, session);
    return ok;
}

bool registry_add(bool *added, registry_t *registry, session_t *session, const vec_t *terms,
                  work_t *work)
{
    bool ok = registry->count++ < (int64_t)registry->max_sessions ||
              fail(work, LIMIT_EXCEEDED,
                   "there are max-sessions (%zu) sessions; delete some or raise the setting",
                   registry->max_sessions);
    *added = false;
    session->expires = next_expiry(session, registry->context.store != NULL);
    if (ok && registry->context.store)
        ok = add_to_store(added, registry, session, terms, work);
    else if (ok)
        *added = cache_add(&registry->cache, session);
    registry->count -= !*added;
    return ok;
}

/* So that a client who deletes in order to make room finds it at once. The sweeper does the rest.
 */
static void purge_briefly(store_t *store, const work_t *work)
{
    work_t own;
    work_init(&own, NULL);
    own.deadline = work->deadline;
    store_purge(store, clock_steady_ms() + PURGE_AFTER_DELETE_MS, &own);
}

bool registry_delete(registry_t *registry, const char *owner, const char *id, work_t *work)
{
    store_t *store = registry->context.store;
    int64_t key = 0, not_before = registry->leases.count > 0 ? 0 : clock_unix_ms();
    if (store && session_id_is_valid(id) && !store_remove(store, &key, owner, id, not_before, work))
        return false;
    registry->count -= key != 0;
    session_t *session = cache_find(&registry->cache, owner, id);
    bool found = key != 0;
    if (session && session->key == key)
        found |= drop(registry, session) && !has_expired(session);
    registry_release(registry, session);
    if (key != 0 && store->sick)
        purge_briefly(store, work);
    return found || session_not_found(id, work);
}
