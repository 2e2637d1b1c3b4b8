/* Deleting and expiring sessions. A session is first retired, which changes one row. Its terms are
 * then purged in pieces that shrink until they fit the time and the disk that there is. */
#ifndef STORE_REMOVAL_H
#define STORE_REMOVAL_H

#include "store/health.h"

/* Retires the session unless it expired before `not_before`. Sets *key to its key, or to 0. */
bool store_remove(store_t *store, int64_t *key, const char *owner, const char *id,
                  int64_t not_before, work_t *work);

/* Whether a session that the store has as expired is known to be in use. */
typedef bool in_use_fn(void *judge, int64_t key);

/* Both work until they are done or `until` has come, on clock_steady_ms. */
bool store_expire(store_t *store, size_t *retired, in_use_fn *in_use, void *judge, int64_t until,
                  work_t *work);
bool store_purge(store_t *store, int64_t until, work_t *work);

#endif
