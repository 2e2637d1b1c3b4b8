/* One session: its settings and its terms. The solver's state is a cache of those. Thread-safe. */
#ifndef SESSION_SESSION_H
#define SESSION_SESSION_H

#include <bsd/sys/tree.h>
#include <pthread.h>
#include <sys/queue.h>

#include "engine/outcome/verdict.h"
#include "engine/solver.h"
#include "session/id.h"
#include "session/quota.h"
#include "session/strands.h"
#include "store/store.h"

#define NEVER_EXPIRES INT64_MAX
#define STALLED_SOLVING 1

/* What all sessions share. */
typedef struct {
    store_t *store; /* NULL when sessions live only in memory */
    budget_t *budget;
    const kernel_t *kernel;
    size_t max_gaps;
    quotas_t *quotas;
} session_context_t;

/* Someone who waits, without a thread, for a session to change or its solver to come free. */
typedef struct watcher {
    LIST_ENTRY(watcher) link;
    /* Called with the session locked, so it only signals. */
    void (*wake)(struct watcher *watcher);
    bool watching, wants_changes, wants_solver;
} watcher_t;

typedef struct session {
    /* Fixed once others can see the session. */
    const session_context_t *context;
    char *owner, *id; /* in the session's allocation, after the logs */
    int64_t key;      /* the store's */
    quota_t *quota;   /* of its owner */
    field_t field;
    dimensions_t dimensions;
    criteria_t criteria;
    uint64_t kinds;     /* of guess that it waits for; or 0, for the minimal polynomial */
    strands_t *strands; /* in place of the logs, if it holds residues */
    int64_t ttl;        /* seconds, or 0 for never */

    /* Under the registry's lock. */
    RB_ENTRY(session) by_id;
    TAILQ_ENTRY(session) by_use, by_owners_use;
    unsigned references;
    bool listed;

    _Atomic int64_t expires;     /* on clock_unix_ms */
    _Atomic int64_t revision;    /* the store's entries that the log holds */
    _Atomic int64_t incarnation; /* of the store, when it was last known to hold those */
    atomic_bool verified;        /* found in the store after it was listed */
    atomic_bool deleted;
    _Atomic uint64_t nonce;   /* in place of a key, with no store; or 0 until it is wanted */
    _Atomic uint64_t stalled; /* what last ran out of time: 0, STALLED_SOLVING or a request's key */

    pthread_mutex_t lock; /* for all below; never held for a computation or the store */
    solver_t solver;      /* belongs to `borrower` while there is one */
    struct vigil *vigil;  /* the same; the search for its kinds, once that has begun */
    work_t *borrower;
    vec_t *lent;     /* while there is a borrower: a view of the settled terms of each column */
    uint64_t digest; /* the sum over the entries up to `revision`, with a shared store */
    measure_t solved;
    size_t solver_bytes;
    atomic_size_t held; /* of the budget */
    LIST_HEAD(, watcher) watchers;
    termlog_t logs[]; /* one for each column */
} session_t;

typedef struct vigil {
    trails_t trails;
    size_t length; /* of the terms that `outlook` is for */
    outlook_t outlook;
} vigil_t;

/* An empty session with one reference, for the caller to fill in. It takes over the field. */
session_t *session_new(const session_context_t *context, const char *owner, const char *id,
                       field_t *field, dimensions_t dimensions);
/* Sets the criteria, the kinds, and whether it holds residues. */
void session_set_quest(session_t *session, quest_t quest, bool has_residues);
void session_free(session_t *session);
/* Drops all that was computed from the terms. For the borrower. */
void session_forget(session_t *session);
/* Tells it from any other session that has had its id. */
uint64_t session_identity(session_t *session);
/* What an empty session takes. */
size_t session_fixed_bytes(const session_t *session);
/* Fails with NOT_FOUND, in words that are the same whether or not another owner has the id. */
bool session_not_found(const char *id, work_t *work);

/* On the I/O lane this gives up rather than wait. Fails if the session is deleted. */
bool session_lock(session_t *session, work_t *work);
void session_unlock(session_t *session);
/* Takes memory from the budget and from its owner's quota, and gives it back unused. */
bool session_hold(session_t *session, size_t bytes, share_t share, work_t *work);
void session_unhold(session_t *session, size_t bytes);
/* With the lock. After terms came in, for which `held` bytes were taken. */
void session_changed(session_t *session, size_t held);
/* With the lock. After its solver's memory changed, for which `held` bytes were taken. */
void session_account(session_t *session, size_t held);
/* The strand of a prime, which is added if it is new. With the lock. */
bool session_strand(strand_t **strand, session_t *session, uint64_t prime, work_t *work);

/* From here on a `prime` names an image, and 0 the whole. */

/* With the lock. */
void session_summarise(summary_t *summary, const session_t *session, uint64_t prime);
bool session_summary(summary_t *summary, session_t *session, uint64_t prime, work_t *work);
/* Whole terms below the length: all `count` of them, or as many as fill a reply that there is room
 * for. */
bool session_read(vec_t *out, session_t *session, uint64_t prime, size_t from, size_t count,
                  work_t *work);

/* With the lock. */
void session_add_watcher(session_t *session, watcher_t *watcher);
void session_watch(session_t *session, watcher_t *watcher);
void session_unwatch(session_t *session, watcher_t *watcher);
void session_wake_watchers(session_t *session);
/* Wakes the watchers and cancels any computation. */
void session_mark_deleted(session_t *session);

#endif
