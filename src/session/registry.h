/* Sessions by owner and id: their creation, loading, expiry and removal. Thread-safe.
 *
 * With a store, the store is the truth and memory a cache of it. A cached session is trusted once
 * it has been found in the store after being listed, because whoever removes it from the store
 * unlists it afterwards. With a shared store it is looked up again for every request. */
#ifndef SESSION_REGISTRY_H
#define SESSION_REGISTRY_H

#include "session/append.h"
#include "session/cache.h"
#include "session/leases.h"

typedef struct {
    session_context_t context;
    cache_t cache;
    leases_t leases;
    quotas_t quotas;
    size_t max_sessions;
    _Atomic int64_t count; /* of all sessions, in memory or not */
} registry_t;

/* `context.store` is opened here, from `location`. Call registry_close whether or not it succeeds.
 */
bool registry_open(registry_t *registry, const char *location, session_context_t context,
                   size_t max_sessions, size_t max_name_memory, problem_t *problem);
void registry_close(registry_t *registry);

/* Sets *session to a reference to the session, up to date; or fails, with NOT_FOUND if it is
 * absent. */
bool registry_get(session_t **session, registry_t *registry, const char *owner, const char *id,
                  work_t *work);
/* Brings a session that is already held up to date; NOT_FOUND if it is gone. */
bool registry_refresh(registry_t *registry, session_t *session, work_t *work);
/* Starts its idle time again. */
bool registry_touch(registry_t *registry, session_t *session, work_t *work);
void registry_release(registry_t *registry, session_t *session);

/* Publishes a session that was seeded with `terms`, unless its id is taken. The caller keeps its
 * reference. */
bool registry_add(bool *added, registry_t *registry, session_t *session, const vec_t *terms,
                  work_t *work);
bool registry_delete(registry_t *registry, const char *owner, const char *id, work_t *work);
/* Sets `count` from the store. */
bool registry_recount(registry_t *registry, work_t *work);

#endif
