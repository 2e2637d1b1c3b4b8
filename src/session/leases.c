#include "session/leases.h"

typedef struct lease {
    RB_ENTRY(lease) link;
    int64_t key, expires;
} lease_t;

static int compare_leases(const lease_t *a, const lease_t *b)
{
    return (a->key > b->key) - (a->key < b->key);
}

RB_GENERATE_INTERNAL(lease_tree, lease, link, compare_leases, __attribute__((unused)) static)

void leases_init(leases_t *leases)
{
    *leases = (leases_t){.lock = PTHREAD_MUTEX_INITIALIZER};
}

static void remove_lease(leases_t *leases, lease_t *lease)
{
    RB_REMOVE(lease_tree, &leases->tree, lease);
    free(lease);
    leases->count--;
}

void leases_clear(leases_t *leases)
{
    while (leases->count > 0)
        remove_lease(leases, RB_MIN(lease_tree, &leases->tree));
}

void leases_extend(leases_t *leases, int64_t key, int64_t expires)
{
    pthread_mutex_lock(&leases->lock);
    lease_t *lease = RB_FIND(lease_tree, &leases->tree, &(lease_t){.key = key});
    if (!lease) {
        lease = mem_zeroed(1, sizeof *lease);
        lease->key = key;
        RB_INSERT(lease_tree, &leases->tree, lease);
        leases->count++;
    }
    lease->expires = expires > lease->expires ? expires : lease->expires;
    pthread_mutex_unlock(&leases->lock);
}

int64_t leases_expiry(leases_t *leases, int64_t key, int64_t stored)
{
    if (leases->count == 0)
        return stored;
    pthread_mutex_lock(&leases->lock);
    const lease_t *lease = RB_FIND(lease_tree, &leases->tree, &(lease_t){.key = key});
    int64_t expires = lease && lease->expires > stored ? lease->expires : stored;
    pthread_mutex_unlock(&leases->lock);
    return expires;
}

/* Only the one thread that flushes removes a lease, so it may keep hold of one without the lock. */
bool leases_flush(leases_t *leases, store_t *store, work_t *work)
{
    bool ok = true;
    pthread_mutex_lock(&leases->lock);
    for (size_t left = leases->count; ok && left > 0; left--) {
        lease_t *lease = RB_MIN(lease_tree, &leases->tree);
        int64_t expires = lease->expires;
        pthread_mutex_unlock(&leases->lock);
        ok = store_touch(store, lease->key, expires, work);
        pthread_mutex_lock(&leases->lock);
        if (ok && lease->expires == expires)
            remove_lease(leases, lease);
    }
    pthread_mutex_unlock(&leases->lock);
    return ok;
}
