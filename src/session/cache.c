#include "session/cache.h"

#include "base/util.h"

static int compare(const session_t *a, const session_t *b)
{
    int order = strcmp(a->owner, b->owner);
    return order ? order : strcmp(a->id, b->id);
}

RB_GENERATE_INTERNAL(session_tree, session, by_id, compare, __attribute__((unused)) static)

void cache_init(cache_t *cache)
{
    *cache = (cache_t){.lock = PTHREAD_MUTEX_INITIALIZER};
    TAILQ_INIT(&cache->unused);
}

void cache_clear(cache_t *cache)
{
    while (cache_evict(cache, NULL))
        continue;
}

static session_t *refer_to(cache_t *cache, session_t *session)
{
    if (session && session->references++ == 0) {
        TAILQ_REMOVE(&cache->unused, session, by_use);
        TAILQ_REMOVE(&session->quota->unused, session, by_owners_use);
    }
    return session;
}

static session_t *look_up(cache_t *cache, const char *owner, const char *id, bool after)
{
    session_t key;
    key.owner = (char *)owner;
    key.id = (char *)id;
    pthread_mutex_lock(&cache->lock);
    session_t *found = RB_NFIND(session_tree, &cache->tree, &key);
    bool exact = found && compare(found, &key) == 0;
    if (after && exact)
        found = RB_NEXT(session_tree, &cache->tree, found);
    found = after || exact ? refer_to(cache, found) : NULL;
    pthread_mutex_unlock(&cache->lock);
    return found;
}

session_t *cache_find(cache_t *cache, const char *owner, const char *id)
{
    return look_up(cache, owner, id, false);
}

session_t *cache_next(cache_t *cache, const char *owner, const char *id)
{
    return look_up(cache, owner, id, true);
}

size_t cache_scan_expired(session_t *expired[CACHE_SCAN_STEP], bool *more, cache_t *cache)
{
    size_t count = 0;
    int64_t now = clock_unix_ms();
    pthread_mutex_lock(&cache->lock);
    session_t *session = cache->scanned ? cache->scanned : RB_MIN(session_tree, &cache->tree);
    for (size_t i = 0; session && i < CACHE_SCAN_STEP; i++) {
        if (session->expires < now)
            expired[count++] = refer_to(cache, session);
        session = RB_NEXT(session_tree, &cache->tree, session);
    }
    cache->scanned = session;
    *more = session != NULL;
    pthread_mutex_unlock(&cache->lock);
    return count;
}

bool cache_add(cache_t *cache, session_t *session)
{
    pthread_mutex_lock(&cache->lock);
    bool added = RB_INSERT(session_tree, &cache->tree, session) == NULL;
    session->listed = added;
    cache->count += added;
    pthread_mutex_unlock(&cache->lock);
    return added;
}

static void unlist(cache_t *cache, session_t *session)
{
    if (cache->scanned == session)
        cache->scanned = RB_NEXT(session_tree, &cache->tree, session);
    RB_REMOVE(session_tree, &cache->tree, session);
    session->listed = false;
    cache->count--;
}

void cache_retain(cache_t *cache, session_t *session)
{
    pthread_mutex_lock(&cache->lock);
    refer_to(cache, session);
    pthread_mutex_unlock(&cache->lock);
}

bool cache_drop(cache_t *cache, session_t *session)
{
    pthread_mutex_lock(&cache->lock);
    bool listed = session->listed;
    if (listed)
        unlist(cache, session);
    pthread_mutex_unlock(&cache->lock);
    session_mark_deleted(session);
    return listed;
}

void cache_release(cache_t *cache, session_t *session)
{
    if (!session)
        return;
    pthread_mutex_lock(&cache->lock);
    bool last = --session->references == 0, listed = session->listed;
    if (last && listed) {
        TAILQ_INSERT_TAIL(&cache->unused, session, by_use);
        TAILQ_INSERT_TAIL(&session->quota->unused, session, by_owners_use);
    }
    pthread_mutex_unlock(&cache->lock);
    if (last && !listed)
        session_free(session);
}

bool cache_evict(cache_t *cache, quota_t *of)
{
    pthread_mutex_lock(&cache->lock);
    session_t *session =
        refer_to(cache, of ? TAILQ_FIRST(&of->unused) : TAILQ_FIRST(&cache->unused));
    if (session)
        unlist(cache, session);
    pthread_mutex_unlock(&cache->lock);
    if (session)
        session_free(session);
    return session != NULL;
}

session_t *cache_step(cache_t *cache, session_t *session)
{
    session_t *next = cache_next(cache, session ? session->owner : "", session ? session->id : "");
    cache_release(cache, session);
    return next;
}
