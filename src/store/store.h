/* The durable log of sessions and their terms, in SQLite or PostgreSQL. Thread-safe.
 *
 * A session's revision counts its entries. An append names the revision that it was checked
 * against and succeeds only if that is still the last, which is all that orders writers.
 * Calls block (see work_may_block), and fail with STORE_UNAVAILABLE. */
#ifndef STORE_STORE_H
#define STORE_STORE_H

#include "store/codec.h"
#include "store/health.h"

#define LENGTH_UNKNOWN (-1)

typedef struct {
    int64_t key; /* random and nonzero: tells a session from an earlier one of the same id */
    char *id, *field, *modulus;
    dimensions_t dimensions;
    const char *kinds; /* their names, or NULL; it lasts as long as `field` */
    bool has_residues;
    int64_t degree_bound, confirmations, ttl;
    int64_t expires; /* on clock_unix_ms */
    int64_t revision;
    int64_t length; /* of every column if there is no gap; otherwise, or perhaps, LENGTH_UNKNOWN */
} record_t;

void record_clear(record_t *record);

/* Whether `location` is "memory", "sqlite:PATH" or a PostgreSQL URI that this build can open. */
bool store_check_location(const char *location, problem_t *problem);
/* Sets *store, to NULL for "memory". */
bool store_open(store_t **store, const char *location, change_fn *on_change, void *listener,
                problem_t *problem);
/* Ends every wait for the database, now and from now on. Both take NULL too. */
void store_interrupt(store_t *store);
void store_close(store_t *store);

/* Stores a session with its first entries, unless a live one has that id. *replaced says that an
 * expired one made way. */
bool store_create(store_t *store, bool *created, bool *replaced, const char *owner,
                  const record_t *record, const entries_t *entries, work_t *work);
/* Leaves record->key 0 if there is no such session, expired or not. Call record_clear afterwards.
 */
bool store_find(store_t *store, record_t *record, const char *owner, const char *id, work_t *work);
/* Fills in up to *count records, in order of id, that had not expired by `not_before`. Sets *count
 * to how many must be cleared, whether or not it succeeds. */
bool store_list(store_t *store, record_t *records, size_t *count, const char *owner,
                const char *after, int64_t not_before, work_t *work);
/* Fails with NOT_FOUND if the session is gone. */
bool store_check_live(store_t *store, int64_t key, work_t *work);
bool store_touch(store_t *store, int64_t key, int64_t expires, work_t *work);
bool store_count(store_t *store, size_t *count, work_t *work);

/* Entries to follow `revision`. They are not made if the session has moved past it, is gone, or is
 * locked by another writer.
 *
 * What a shared store shows may not have reached its standby. So there an extension with no entries
 * is still written: a commit is safe only once all earlier ones are. */
typedef struct {
    int64_t key, revision;
    entries_t entries;
    int64_t length;        /* afterwards, as in a record */
    bool is_awaited;       /* by some append that will be acknowledged */
    bool is_written, made; /* these two are the outcome */
} extension_t;

/* In one transaction. */
bool store_extend(store_t *store, extension_t *extensions, size_t count, work_t *work);
/* Visits the entries after `revision`, in order. NOT_FOUND if a deletion overtakes it. */
typedef bool entry_fn(void *visitor, int64_t revision, const entry_t *entry);
bool store_read(store_t *store, const record_t *record, int64_t revision, entry_fn *visit,
                void *visitor, work_t *work);
/* Visits where the entries lie, in order of their prime and start, and reads no terms. */
typedef void block_fn(void *visitor, block_t block);
bool store_read_blocks(store_t *store, const record_t *record, block_fn *visit, void *visitor,
                       work_t *work);

#endif
