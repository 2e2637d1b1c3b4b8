/* Uses of sessions that a sick store could not be told of. Each keeps its session alive until the
 * store has been told, whether or not the session stays in memory. Thread-safe. */
#ifndef SESSION_LEASES_H
#define SESSION_LEASES_H

#include <bsd/sys/tree.h>

#include "store/store.h"

typedef struct {
    pthread_mutex_t lock;
    RB_HEAD(lease_tree, lease) tree;
    atomic_size_t count;
} leases_t;

void leases_init(leases_t *leases);
void leases_clear(leases_t *leases);

void leases_extend(leases_t *leases, int64_t key, int64_t expires);
/* When a session really expires, if the store says `stored`. */
int64_t leases_expiry(leases_t *leases, int64_t key, int64_t stored);
/* Tells the store of them all, or stops at its first failure. */
bool leases_flush(leases_t *leases, store_t *store, work_t *work);

#endif
