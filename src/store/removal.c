#include "store/removal.h"

#define LEAST_PIECE 4
#define FIRST_PIECE 32
#define MOST_PIECE 16384
#define PIECE_MS 25
#define MOST_EXPIRED 500

typedef struct {
    size_t rows; /* that may be deleted */
    bool more;
} purge_t;

/* Takes what it deleted from *rows. */
static bool purge_session(size_t *rows, link_t *link, int64_t key, work_t *work)
{
    query_t batches = {SQL_PURGE_BATCHES,
                       .values = {sql_integer(key), sql_integer((int64_t)*rows)}};
    query_t session = {SQL_PURGE_SESSION, .values = {sql_integer(key)}};
    if (!link->run(link, &batches, work))
        return false;
    bool emptied = batches.rows < *rows;
    *rows = size_minus(*rows, batches.rows + 1);
    return !emptied || link->run(link, &session, work);
}

static bool purge_piece(link_t *link, void *owner, work_t *work)
{
    purge_t *purge = owner;
    query_t claim = {.statement = SQL_CLAIM_PURGE};
    bool ok = link->run(link, &claim, work);
    purge->more = claim.rows > 0;
    for (size_t rows = purge->rows; ok && purge->more && rows > 0;) {
        int64_t key = 0;
        query_t find = {SQL_FIND_RETIRED, .on_row = sql_take_integer, .owner = &key};
        ok = link->run(link, &find, work) &&
             (find.rows == 0 || purge_session(&rows, link, key, work));
        purge->more = find.rows > 0;
    }
    return ok;
}

static size_t piece_of(const store_t *store)
{
    return store->purge_piece ? store->purge_piece : FIRST_PIECE;
}

/* Passes on `ok`. A piece grows only while it is used up, since the next rows may be far larger. */
static bool adapt_piece(store_t *store, bool ok, bool more, int64_t began)
{
    size_t piece = piece_of(store);
    if (!ok || clock_steady_ms() - began > PIECE_MS)
        store->purge_piece = size_max(piece / (ok ? 2 : 8), LEAST_PIECE);
    else
        store->purge_piece = more ? size_min(2 * piece, MOST_PIECE) : size_min(piece, FIRST_PIECE);
    return ok;
}

bool store_purge(store_t *store, int64_t until, work_t *work)
{
    database_t *database = store->database;
    query_t find = {.statement = SQL_FIND_RETIRED};
    bool ok = store_query(store, &find, work);
    purge_t purge = {.more = find.rows > 0};
    for (int64_t now; ok && purge.more && (now = clock_steady_ms()) < until;) {
        purge.rows = piece_of(store);
        ok = store_transact(store, (transaction_t){purge_piece, &purge, .frees = true}, work);
        ok = adapt_piece(store, ok, purge.more, now);
    }
    bool more = database->shrink != NULL;
    for (int64_t now; ok && more && (now = clock_steady_ms()) < until;) {
        ok = database->shrink(database, &more, piece_of(store), work);
        ok = adapt_piece(store, ok, more, now);
    }
    return ok;
}

static bool retire_and_purge(link_t *link, void *owner, work_t *work)
{
    query_t *retire = owner;
    int64_t *key = retire->owner;
    size_t rows = LEAST_PIECE;
    *key = 0;
    return link->run(link, retire, work) && (*key == 0 || purge_session(&rows, link, *key, work));
}

bool store_remove(store_t *store, int64_t *key, const char *owner, const char *id,
                  int64_t not_before, work_t *work)
{
    query_t retire = {
        SQL_RETIRE_BY_ID,
        {sql_text(owner), sql_text(id), sql_integer(not_before), sql_integer(INT64_MAX)},
        sql_take_integer,
        key,
        0};
    *key = 0;
    return store_transact(store, (transaction_t){retire_and_purge, &retire, .frees = true}, work);
}

typedef struct {
    in_use_fn *in_use;
    void *judge;
    int64_t now, keys[MOST_EXPIRED];
    size_t count, spared, retired;
} expiry_t;

static bool take_expired(void *owner, const sql_value_t *row, problem_t *problem)
{
    (void)problem;
    expiry_t *e = owner;
    if (e->in_use(e->judge, row[0].integer))
        e->spared++;
    else
        e->keys[e->count++] = row[0].integer;
    return true;
}

static bool retire_expired(link_t *link, void *owner, work_t *work)
{
    expiry_t *e = owner;
    query_t claim = {.statement = SQL_CLAIM_PURGE};
    bool ok = link->run(link, &claim, work);
    e->retired = 0;
    for (size_t i = 0; ok && claim.rows > 0 && i < e->count; i++) {
        query_t retire = {SQL_RETIRE_BY_KEY,
                          .values = {sql_integer(e->keys[i]), sql_integer(e->now)}};
        ok = link->run(link, &retire, work);
        e->retired += retire.rows;
    }
    return ok;
}

bool store_expire(store_t *store, size_t *retired, in_use_fn *in_use, void *judge, int64_t until,
                  work_t *work)
{
    expiry_t e = {.in_use = in_use, .judge = judge, .now = clock_unix_ms() - 1};
    *retired = 0;
    for (bool more = true; more && clock_steady_ms() < until; *retired += e.retired) {
        size_t most = size_min(piece_of(store), MOST_EXPIRED);
        int64_t began = clock_steady_ms();
        query_t find = {
            SQL_FIND_EXPIRED,
            {sql_integer(e.now), sql_integer((int64_t)most), sql_integer((int64_t)e.spared)},
            take_expired,
            &e,
            0};
        e.count = e.retired = 0;
        if (!store_query(store, &find, work))
            return false;
        more = find.rows == most;
        if (e.count > 0 &&
            !adapt_piece(
                store,
                store_transact(store, (transaction_t){retire_expired, &e, .frees = true}, work),
                more, began))
            return false;
    }
    return true;
}
