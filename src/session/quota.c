#include "session/quota.h"

#include "base/util.h"

void quotas_clear(quotas_t *quotas)
{
    for (quota_t *quota; (quota = quotas->first); free(quota))
        quotas->first = quota->next;
}

quota_t *quota_of(quotas_t *quotas, const char *name)
{
    pthread_mutex_lock(&quotas->lock);
    quota_t *quota = quotas->first;
    while (quota && !same_string(quota->name, name))
        quota = quota->next;
    if (!quota) {
        quota = mem_zeroed(1, sizeof *quota + strlen(name) + 1);
        *quota = (quota_t){.next = quotas->first, .all = quotas};
        TAILQ_INIT(&quota->unused);
        memcpy(quota->name, name, strlen(name) + 1);
        quotas->first = quota;
    }
    pthread_mutex_unlock(&quotas->lock);
    return quota;
}

bool quota_take(quota_t *quota, size_t bytes, work_t *work)
{
    const quotas_t *all = quota->all;
    quota->held += bytes;
    while (all->limit > 0 && quota->held > all->limit) {
        if (bytes > all->limit || !all->reclaim || !all->reclaim(all->owner, quota)) {
            quota->held -= bytes;
            return fail(work, LIMIT_EXCEEDED,
                        "this name's sessions would pass max-name-memory (%.1f MiB); delete some "
                        "or raise the setting",
                        (double)all->limit / MIB);
        }
    }
    return true;
}
