#include "store/store.h"

#include "base/util.h"

#define ROWS_PER_QUERY 1000

static sql_value_t integer(int64_t value)
{
    return (sql_value_t){.type = SQL_INTEGER, .integer = value};
}

static sql_value_t text(const char *value)
{
    return value ? (sql_value_t){SQL_TEXT, 0, value, strlen(value)}
                 : (sql_value_t){.type = SQL_NULL};
}

static sql_value_t now(void)
{
    return integer(clock_unix_ms());
}

static bool is_postgres(const char *location)
{
    return after_prefix(location, "postgresql://") || after_prefix(location, "postgres://");
}

bool store_check_location(const char *location, problem_t *problem)
{
    const char *path = after_prefix(location, "sqlite:");
    if (is_postgres(location))
        return HAVE_LIBPQ ||
               problem_set(problem, INVALID_REQUEST, "this masseyd was built without PostgreSQL");
    return same_string(location, "memory") || (path && *path) ||
           problem_set(problem, INVALID_REQUEST, "write memory, sqlite:PATH or postgresql://...");
}

bool store_open(store_t **store, const char *location, change_fn *on_change, void *listener,
                problem_t *problem)
{
    *store = NULL;
    if (!store_check_location(location, problem))
        return false;
    if (same_string(location, "memory"))
        return true;
    if (!is_postgres(location))
        *store = sqlite_open(after_prefix(location, "sqlite:"), problem);
#if HAVE_LIBPQ
    else
        *store = postgres_open(location, on_change, listener, problem);
#else
    (void)on_change;
    (void)listener;
#endif
    return *store != NULL;
}

void store_close(store_t *store)
{
    if (store)
        store->close(store);
}

static bool read_query(store_t *store, query_t *query, work_t *work)
{
    return work_may_block(work) && store->read(store, query, &work->problem);
}

static bool run_one(link_t *link, void *query, problem_t *problem)
{
    return link->run(link, query, problem);
}

static bool write_query(store_t *store, query_t *query, work_t *work)
{
    return work_may_block(work) && store->write(store, run_one, query, &work->problem);
}

/* Entries that are inserted only if the `guard` query, after an optional first, changes a row. */
typedef struct {
    query_t *first, *guard;
    int64_t key, revision;
    const entries_t *entries;
} guarded_t;

static bool run_guarded(link_t *link, void *owner, problem_t *problem)
{
    const guarded_t *g = owner;
    bool ok =
        (!g->first || link->run(link, g->first, problem)) && link->run(link, g->guard, problem);
    for (size_t i = 0; ok && g->guard->rows > 0 && i < g->entries->count; i++) {
        const entry_t *entry = &g->entries->all[i];
        query_t insert = {.statement = SQL_INSERT_BATCH,
                          .values = {integer(g->key),
                                     integer(g->revision + 1 + (int64_t)i),
                                     integer((int64_t)entry->start),
                                     integer((int64_t)entry->length),
                                     {SQL_BLOB, 0, entry->bytes.data, entry->bytes.size}}};
        ok = link->run(link, &insert, problem);
    }
    return ok;
}

bool store_create(store_t *store, bool *created, bool *replaced, const char *owner, const char *id,
                  const record_t *record, const entries_t *entries, work_t *work)
{
    query_t expired = {.statement = SQL_DELETE_IF_EXPIRED,
                       .values = {text(owner), text(id), now()}};
    query_t insert = {.statement = SQL_INSERT_SESSION,
                      .values = {integer(record->key), text(owner), text(id), text(record->field),
                                 text(record->modulus), integer(record->degree_bound),
                                 integer(record->confirmations), integer(record->ttl),
                                 integer(record->expires), integer((int64_t)entries->count)}};
    guarded_t guarded = {&expired, &insert, record->key, 0, entries};
    bool ok = work_may_block(work) && store->write(store, run_guarded, &guarded, &work->problem);
    *created = ok && insert.rows > 0;
    *replaced = ok && expired.rows > 0;
    return ok;
}

typedef struct {
    extension_t *all;
    size_t count;
} extensions_t;

static bool run_extensions(link_t *link, void *owner, problem_t *problem)
{
    const extensions_t *extensions = owner;
    for (extension_t *e = extensions->all; e < extensions->all + extensions->count; e++) {
        query_t advance = {.statement = SQL_ADVANCE_SESSION,
                           .values = {integer(e->revision + (int64_t)e->entries.count),
                                      integer(e->key), integer(e->revision)}};
        guarded_t guarded = {NULL, &advance, e->key, e->revision, &e->entries};
        if (e->entries.count > 0 && !run_guarded(link, &guarded, problem))
            return false;
        e->made = advance.rows > 0;
    }
    return true;
}

bool store_extend(store_t *store, extension_t *extensions, size_t count, work_t *work)
{
    size_t entries = 0;
    for (size_t i = 0; i < count; i++)
        entries += extensions[i].entries.count;
    return entries == 0 || (work_may_block(work) &&
                            store->write(store, run_extensions, &(extensions_t){extensions, count},
                                         &work->problem));
}

static char *copy_text(sql_value_t value)
{
    return value.type == SQL_NULL ? NULL : mem_string(value.bytes ? value.bytes : "", value.size);
}

static bool take_record(void *out, const sql_value_t *row, problem_t *problem)
{
    (void)problem;
    *(record_t *)out =
        (record_t){row[0].integer, copy_text(row[1]), copy_text(row[2]), row[3].integer,
                   row[4].integer, row[5].integer,    row[6].integer,    row[7].integer};
    return true;
}

bool store_find(store_t *store, record_t *record, const char *owner, const char *id, work_t *work)
{
    *record = (record_t){0};
    query_t query = {SQL_FIND_SESSION, {text(owner), text(id), now()}, take_record, record, 0};
    return read_query(store, &query, work);
}

void record_clear(record_t *record)
{
    free(record->field);
    free(record->modulus);
}

static bool take_id(void *ids, const sql_value_t *row, problem_t *problem)
{
    (void)problem;
    buffer_add(ids, row[0].bytes, row[0].size);
    buffer_add_char(ids, '\0');
    return true;
}

bool store_list(store_t *store, buffer_t *ids, const char *owner, const char *after, size_t limit,
                work_t *work)
{
    query_t query = {SQL_LIST_SESSIONS,
                     {text(owner), text(after), now(), integer((int64_t)limit)},
                     take_id,
                     ids,
                     0};
    return read_query(store, &query, work);
}

bool store_remove(store_t *store, int64_t *key, const char *owner, const char *id, work_t *work)
{
    *key = 0;
    query_t query = {SQL_DELETE_SESSION, {text(owner), text(id), now()}, sql_take_integer, key, 0};
    return write_query(store, &query, work);
}

bool store_touch(store_t *store, int64_t key, int64_t expires, work_t *work)
{
    query_t query = {.statement = SQL_TOUCH_SESSION, .values = {integer(expires), integer(key)}};
    return write_query(store, &query, work);
}

bool store_expire(store_t *store, size_t *removed, work_t *work)
{
    query_t query = {.statement = SQL_DELETE_EXPIRED, .values = {now(), integer(ROWS_PER_QUERY)}};
    bool ok = write_query(store, &query, work);
    *removed = ok ? query.rows : 0;
    return ok;
}

bool store_count(store_t *store, size_t *count, work_t *work)
{
    int64_t counted = 0;
    query_t query = {
        .statement = SQL_COUNT_SESSIONS, .on_row = sql_take_integer, .owner = &counted};
    bool ok = read_query(store, &query, work);
    *count = (size_t)counted;
    return ok;
}

bool store_ping(store_t *store, work_t *work)
{
    return read_query(store, &(query_t){.statement = SQL_PING}, work);
}

typedef struct {
    entry_fn *visit;
    void *visitor;
    int64_t revision;
} reader_t;

static bool take_entry(void *owner, const sql_value_t *row, problem_t *problem)
{
    reader_t *reader = owner;
    if (row[0].integer != ++reader->revision || row[1].integer < 0)
        return problem_set(problem, STORE_UNAVAILABLE, "the store has lost part of this session");
    entry_t entry = {(size_t)row[1].integer,
                     (size_t)row[2].integer,
                     {.data = (char *)row[3].bytes, .size = row[3].size}};
    return reader->visit(reader->visitor, reader->revision, &entry);
}

bool store_read(store_t *store, int64_t key, int64_t revision, entry_fn *visit, void *visitor,
                work_t *work)
{
    reader_t reader = {visit, visitor, revision};
    for (;;) {
        query_t query = {SQL_READ_BATCHES,
                         {integer(key), integer(reader.revision), integer(ROWS_PER_QUERY)},
                         take_entry,
                         &reader,
                         0};
        if (!read_query(store, &query, work))
            return false;
        if (query.rows < ROWS_PER_QUERY)
            return true;
    }
}
