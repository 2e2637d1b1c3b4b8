/* The durable log of sessions and their terms, in SQLite or PostgreSQL. Thread-safe.
 *
 * A session's revision counts its entries. An append names the revision that it was checked
 * against and succeeds only if that is still the last, which is all that orders writers.
 * Calls block (see work_may_block), and fail with STORE_UNAVAILABLE. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "store/codec.h"
#include "store/sql.h"

typedef database_t store_t;

typedef struct {
    int64_t key; /* random and nonzero: tells a session from an earlier one of the same id */
    char *field, *modulus;
    int64_t degree_bound, confirmations, ttl;
    int64_t expires; /* on clock_unix_ms */
    int64_t revision;
} record_t;

/* Whether `location` is "memory", "sqlite:PATH" or a PostgreSQL URI that this build can open. */
bool store_check_location(const char *location, problem_t *problem);
/* Sets *store, to NULL for "memory". */
bool store_open(store_t **store, const char *location, change_fn *on_change, void *listener,
                problem_t *problem);
void store_close(store_t *store);

/* Stores a session with its first entries, unless a live one has that id. *replaced says that an
 * expired one made way. */
bool store_create(store_t *store, bool *created, bool *replaced, const char *owner, const char *id,
                  const record_t *record, const entries_t *entries, work_t *work);
/* Leaves record->key 0 if there is no such session. Call record_clear afterwards. */
bool store_find(store_t *store, record_t *record, const char *owner, const char *id, work_t *work);
void record_clear(record_t *record);
/* Appends up to `limit` ids after `after` to `ids`, in order, each with its terminator. */
bool store_list(store_t *store, buffer_t *ids, const char *owner, const char *after, size_t limit,
                work_t *work);
/* Sets *key to that of the session removed, or to 0. */
bool store_remove(store_t *store, int64_t *key, const char *owner, const char *id, work_t *work);
bool store_touch(store_t *store, int64_t key, int64_t expires, work_t *work);
/* Removes some expired sessions, and says how many. */
bool store_expire(store_t *store, size_t *removed, work_t *work);
bool store_count(store_t *store, size_t *count, work_t *work);
bool store_ping(store_t *store, work_t *work);

/* Entries to follow `revision`. They are not made if the session has moved past it or is gone. */
typedef struct {
    int64_t key, revision;
    entries_t entries;
    bool made;
} extension_t;

/* In one transaction. */
bool store_extend(store_t *store, extension_t *extensions, size_t count, work_t *work);
/* Visits the entries after `revision`, in order. */
typedef bool entry_fn(void *visitor, int64_t revision, const entry_t *entry);
bool store_read(store_t *store, int64_t key, int64_t revision, entry_fn *visit, void *visitor,
                work_t *work);

#endif
