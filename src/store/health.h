/* A database, and whether it takes writes. It is sick from a failed write until one succeeds, or
 * until a probe shows that the failed one would. Both changes are logged. Thread-safe. */
#ifndef STORE_HEALTH_H
#define STORE_HEALTH_H

#include <pthread.h>

#include "store/sql.h"

typedef struct {
    database_t *database;
    pthread_mutex_t lock;
    atomic_bool sick;
    size_t wanted;             /* the bytes of the last write that failed */
    atomic_size_t purge_piece; /* rows or pages to free in one transaction */
} store_t;

/* These block (see work_may_block), and fail with STORE_UNAVAILABLE. */
bool store_query(store_t *store, query_t *query, work_t *work);
bool store_transact(store_t *store, transaction_t transaction, work_t *work);
/* Whether it can be read and, as far as is known, written. */
bool store_check_health(store_t *store, work_t *work);

/* Random and positive. */
int64_t store_new_key(void);

#endif
