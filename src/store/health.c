#include "store/health.h"

#include "base/log.h"

#define MAX_PROBE_BYTES (64 * MIB)

static void fall_sick(store_t *store, size_t bytes, const problem_t *problem)
{
    pthread_mutex_lock(&store->lock);
    if (!store->sick)
        log_line(LEVEL_ERROR, "the store refuses writes: %s", problem->detail);
    if (bytes > 0 || !store->sick)
        store->wanted = size_min(bytes, MAX_PROBE_BYTES);
    store->sick = true;
    pthread_mutex_unlock(&store->lock);
}

static void recover(store_t *store)
{
    if (atomic_exchange(&store->sick, false))
        log_line(LEVEL_INFO, "the store takes writes again");
}

bool store_query(store_t *store, query_t *query, work_t *work)
{
    return work_may_block(work) && store->database->read(store->database, query, work);
}

bool store_transact(store_t *store, transaction_t transaction, work_t *work)
{
    if (!work_may_block(work))
        return false;
    bool ok = store->database->write(store->database, &transaction, work);
    if (ok && transaction.bytes > 0)
        recover(store);
    if (!ok && work->problem.code == STORE_UNAVAILABLE)
        fall_sick(store, transaction.bytes, &work->problem);
    return ok;
}

int64_t store_new_key(void)
{
    int64_t key;
    random_bytes(&key, sizeof key);
    return (key & INT64_MAX) | 1;
}

/* A session that is retired from the start, with one batch, made and deleted again. */
static bool write_probe(link_t *link, void *owner, work_t *work)
{
    (void)owner;
    const sql_value_t key = sql_integer(store_new_key()), none = sql_integer(-1),
                      mark = sql_text("~");
    query_t steps[] = {{SQL_INSERT_SESSION, .values = {key, mark, mark, mark, mark, none, none,
                                                       none, none, none, none}},
                       {SQL_INSERT_BATCH,
                        .values = {key, none, none, none, none, none, {SQL_BLOB, 0, "~", 1}, none}},
                       {SQL_PURGE_SESSION, .values = {key}}};
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (!link->run(link, &steps[i], work))
            return false;
    }
    return true;
}

bool store_check_health(store_t *store, work_t *work)
{
    database_t *database = store->database;
    if (!store_query(store, &(query_t){.statement = SQL_PING}, work))
        return false;
    if (!store->sick)
        return true;
    pthread_mutex_lock(&store->lock);
    size_t wanted = store->wanted;
    pthread_mutex_unlock(&store->lock);
    bool ok = (!database->has_room || database->has_room(database, wanted, work)) &&
              database->write(database, &(transaction_t){.body = write_probe}, work);
    if (ok)
        recover(store);
    return ok || problem_prefix(&work->problem, "the store refuses writes: ");
}
