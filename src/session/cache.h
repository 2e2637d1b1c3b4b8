/* The sessions in memory, in order of owner and id, with their reference counts. Thread-safe.
 * A session is freed once it is neither listed nor referred to. */
#ifndef SESSION_CACHE_H
#define SESSION_CACHE_H

#include "session/session.h"

typedef struct {
    pthread_mutex_t lock;
    RB_HEAD(session_tree, session) tree;
    TAILQ_HEAD(, session) unused; /* listed, with no references; least recently used first */
    session_t *scanned;           /* where cache_scan_expired goes on, or NULL for the start */
    atomic_size_t count;
} cache_t;

void cache_init(cache_t *cache);
void cache_clear(cache_t *cache);

/* These return a new reference, or NULL. */
session_t *cache_find(cache_t *cache, const char *owner, const char *id);
/* The first session after that owner and id, of any owner. */
session_t *cache_next(cache_t *cache, const char *owner, const char *id);
/* The session after `session`, or the first after NULL. Releases `session`. */
session_t *cache_step(cache_t *cache, session_t *session);

/* Looks at the next few sessions, without counting that as a use. Writes references to those past
 * their time, and returns how many. *more is false at the end of a round. */
#define CACHE_SCAN_STEP 256
size_t cache_scan_expired(session_t *expired[CACHE_SCAN_STEP], bool *more, cache_t *cache);

/* Lists a session, unless its id is taken. The caller keeps its reference. */
bool cache_add(cache_t *cache, session_t *session);
/* Unlists a session and marks it deleted; false if someone else has. The same holds. */
bool cache_drop(cache_t *cache, session_t *session);
/* One more reference, for someone who holds one. */
void cache_retain(cache_t *cache, session_t *session);
/* Takes NULL too. */
void cache_release(cache_t *cache, session_t *session);

/* Frees the session that has gone longest unused, of one name or with NULL of any; false if all
 * are in use. */
bool cache_evict(cache_t *cache, quota_t *of);

#endif
