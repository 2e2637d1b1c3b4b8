#include "store/store.h"

#define ROWS_PER_QUERY 1000
#define BYTES_PER_QUERY (16 * MIB)
#define SESSION_BYTES 200
#define RESIDUES_MARK ";residues"
#define KINDS_MARK ";kinds="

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

static database_t *open_database(const char *location, change_fn *on_change, void *listener,
                                 problem_t *problem)
{
#if HAVE_LIBPQ
    if (is_postgres(location))
        return postgres_open(location, on_change, listener, problem);
#else
    (void)on_change;
    (void)listener;
#endif
    return sqlite_open(location + strlen("sqlite:"), problem);
}

bool store_open(store_t **store, const char *location, change_fn *on_change, void *listener,
                problem_t *problem)
{
    *store = NULL;
    if (!store_check_location(location, problem))
        return false;
    if (same_string(location, "memory"))
        return true;
    database_t *database = open_database(location, on_change, listener, problem);
    if (database) {
        *store = mem_zeroed(1, sizeof **store);
        **store = (store_t){.database = database, .lock = PTHREAD_MUTEX_INITIALIZER};
    }
    return database != NULL;
}

void store_interrupt(store_t *store)
{
    if (store)
        store->database->stopping = true;
}

void store_close(store_t *store)
{
    if (store)
        store->database->close(store->database);
    free(store);
}

/* Entries that are inserted only if the `guard` query, after an optional first, changes a row. */
typedef struct {
    query_t *first, *guard;
    int64_t key, revision;
    const entries_t *entries;
} guarded_t;

static bool run_guarded(link_t *link, void *owner, work_t *work)
{
    const guarded_t *g = owner;
    bool ok = (!g->first || link->run(link, g->first, work)) && link->run(link, g->guard, work);
    for (size_t i = 0; ok && g->guard->rows > 0 && i < g->entries->count; i++) {
        const entry_t *entry = &g->entries->all[i];
        const block_t *b = &entry->block;
        query_t insert = {SQL_INSERT_BATCH,
                          .values = {sql_integer(g->key),
                                     sql_integer(g->revision + 1 + (int64_t)i),
                                     sql_integer((int64_t)b->start),
                                     sql_integer((int64_t)b->length),
                                     sql_integer((int64_t)b->column),
                                     sql_integer((int64_t)b->width),
                                     {SQL_BLOB, 0, entry->bytes.data, entry->bytes.size},
                                     sql_integer((int64_t)b->prime)}};
        ok = link->run(link, &insert, work);
    }
    return ok;
}

/* Settings that change what a session is are part of the field's name, as in GF(7)^(4x2) and
 * Q;residues;kinds=holonomic. So a node of an earlier release refuses such a session, and cannot
 * take it for a plain one. */
static void write_space(buffer_t *out, const record_t *record)
{
    buffer_printf(out, "%s", record->field);
    if (!is_scalar(record->dimensions))
        buffer_printf(out, "^(%zux%zu)", record->dimensions.rows, record->dimensions.columns);
    if (record->has_residues)
        buffer_printf(out, RESIDUES_MARK);
    if (record->kinds)
        buffer_printf(out, KINDS_MARK "%s", record->kinds);
}

/* Ends the text at the mark, and returns what came after it; or NULL. */
static char *cut_at(char *text, const char *mark)
{
    char *at = strstr(text, mark);
    if (at)
        *at = '\0';
    return at ? at + strlen(mark) : NULL;
}

static bool read_space(record_t *record)
{
    record->kinds = cut_at(record->field, KINDS_MARK);
    record->has_residues = cut_at(record->field, RESIDUES_MARK) != NULL;
    char *mark = strstr(record->field, ")^("), *end;
    dimensions_t *d = &record->dimensions;
    *d = SCALAR_DIMENSIONS;
    if (!mark)
        return true;
    mark[1] = '\0';
    d->rows = strtoul(mark + strlen(")^("), &end, 10);
    d->columns = *end == 'x' ? strtoul(end + 1, NULL, 10) : 0;
    return d->rows - 1 < MAX_DIMENSION && d->columns - 1 < MAX_DIMENSION;
}

bool store_create(store_t *store, bool *created, bool *replaced, const char *owner,
                  const record_t *record, const entries_t *entries, work_t *work)
{
    buffer_t space = {0};
    write_space(&space, record);
    query_t expired = {SQL_RETIRE_BY_ID,
                       .values = {sql_text(owner), sql_text(record->id), sql_integer(0),
                                  sql_integer(clock_unix_ms() - 1)}};
    query_t insert = {SQL_INSERT_SESSION,
                      .values = {sql_integer(record->key), sql_text(owner), sql_text(record->id),
                                 sql_text(space.data), sql_text(record->modulus),
                                 sql_integer(record->degree_bound),
                                 sql_integer(record->confirmations), sql_integer(record->ttl),
                                 sql_integer(record->expires), sql_integer((int64_t)entries->count),
                                 sql_integer(record->length)}};
    guarded_t guarded = {&expired, &insert, record->key, 0, entries};
    size_t bytes = SESSION_BYTES + entries_size(entries);
    bool ok = store_transact(store, (transaction_t){run_guarded, &guarded, .bytes = bytes}, work);
    *created = ok && insert.rows > 0;
    *replaced = ok && expired.rows > 0;
    buffer_clear(&space);
    return ok;
}

typedef struct {
    extension_t *all;
    size_t count;
} extensions_t;

static bool run_extensions(link_t *link, void *owner, work_t *work)
{
    const extensions_t *extensions = owner;
    for (extension_t *e = extensions->all; e != END_OF(extensions->all, extensions->count); e++) {
        query_t advance = {SQL_ADVANCE_SESSION,
                           .values = {sql_integer(e->revision + (int64_t)e->entries.count),
                                      sql_integer(e->length), sql_integer(e->key),
                                      sql_integer(e->revision)}};
        guarded_t guarded = {NULL, &advance, e->key, e->revision, &e->entries};
        if (e->is_written && !run_guarded(link, &guarded, work))
            return false;
        e->made = !e->is_written || advance.rows > 0;
    }
    return true;
}

bool store_extend(store_t *store, extension_t *extensions, size_t count, work_t *work)
{
    extensions_t all = {extensions, count};
    size_t bytes = 0;
    bool any = false;
    for (extension_t *e = extensions; e != END_OF(extensions, count); e++) {
        bytes += entries_size(&e->entries);
        any |= e->is_written = e->entries.count > 0 || (e->is_awaited && store->database->shared);
        e->made = !e->is_written;
    }
    return !any ||
           store_transact(store, (transaction_t){run_extensions, &all, .bytes = bytes}, work);
}

static bool damaged(problem_t *problem)
{
    return problem_set(problem, STORE_UNAVAILABLE, "the store has lost part of this session");
}

/* A node of an earlier release appends without counting, so the length has a revision of its own.
 */
static bool take_record(void *cursor, const sql_value_t *row, problem_t *problem)
{
    record_t *record = (*(record_t **)cursor)++;
    *record =
        (record_t){.key = row[0].integer,
                   .field = sql_copy_text(row[1]),
                   .modulus = sql_copy_text(row[2]),
                   .degree_bound = row[3].integer,
                   .confirmations = row[4].integer,
                   .ttl = row[5].integer,
                   .expires = row[6].integer,
                   .revision = row[7].integer,
                   .length = row[9].integer == row[7].integer ? row[8].integer : LENGTH_UNKNOWN,
                   .id = sql_copy_text(row[10])};
    return read_space(record) || damaged(problem);
}

bool store_find(store_t *store, record_t *record, const char *owner, const char *id, work_t *work)
{
    *record = (record_t){0};
    query_t query = {
        SQL_FIND_SESSION, {sql_text(owner), sql_text(id)}, take_record, (void *)&record, 0};
    return store_query(store, &query, work);
}

void record_clear(record_t *record)
{
    free(record->id);
    free(record->field);
    free(record->modulus);
}

bool store_list(store_t *store, record_t *records, size_t *count, const char *owner,
                const char *after, int64_t not_before, work_t *work)
{
    record_t *next = records;
    query_t query = {
        SQL_LIST_SESSIONS,
        {sql_text(owner), sql_text(after), sql_integer(not_before), sql_integer((int64_t)*count)},
        take_record,
        (void *)&next,
        0};
    bool ok = store_query(store, &query, work);
    *count = (size_t)(next - records);
    return ok;
}

bool store_touch(store_t *store, int64_t key, int64_t expires, work_t *work)
{
    query_t query = {SQL_TOUCH_SESSION, .values = {sql_integer(expires), sql_integer(key)}};
    return store_transact(store, (transaction_t){.body = sql_run_one, .owner = &query}, work);
}

bool store_count(store_t *store, size_t *count, work_t *work)
{
    int64_t counted = 0;
    query_t query = {SQL_COUNT_SESSIONS, .on_row = sql_take_integer, .owner = &counted};
    bool ok = store_query(store, &query, work);
    *count = (size_t)counted;
    return ok;
}

static bool take_block(block_t *block, const sql_value_t *row, const record_t *record)
{
    *block = (block_t){(size_t)row[0].integer, (size_t)row[1].integer, (size_t)row[2].integer,
                       (size_t)row[3].integer, (uint64_t)row[4].integer};
    size_t columns = record->dimensions.columns;
    return row[0].integer >= 0 && row[1].integer > 0 && block->column < columns &&
           block->width - 1 < columns - block->column;
}

typedef struct {
    const record_t *record;
    entry_fn *visit_entry;
    block_fn *visit_block;
    void *visitor;
    int64_t revision;
    size_t bytes;
    bool met_gap;
} reader_t;

static bool take_entry(void *owner, const sql_value_t *row, problem_t *problem)
{
    reader_t *reader = owner;
    entry_t entry = {.bytes = {.data = (char *)row[6].bytes, .size = row[6].size}};
    reader->met_gap = row[5].integer != ++reader->revision;
    if (reader->met_gap || !take_block(&entry.block, row, reader->record))
        return damaged(problem);
    reader->bytes += entry.bytes.size;
    return reader->visit_entry(reader->visitor, reader->revision, &entry);
}

bool store_check_live(store_t *store, int64_t key, work_t *work)
{
    query_t query = {SQL_FIND_LIVE, .values = {sql_integer(key)}};
    return store_query(store, &query, work) &&
           (query.rows > 0 || fail(work, NOT_FOUND, "the session has just been deleted"));
}

/* Entries are rightly missing if the session was deleted after its record was read. */
static bool explain_gap(store_t *store, const record_t *record, work_t *work)
{
    return store_check_live(store, record->key, work) && damaged(&work->problem);
}

/* Each query is sized by the rows before it, so that none holds its connection for long. */
bool store_read(store_t *store, const record_t *record, int64_t revision, entry_fn *visit,
                void *visitor, work_t *work)
{
    reader_t reader = {record, visit, NULL, visitor, .revision = revision};
    for (size_t rows = BYTES_PER_QUERY / MIB;; reader.bytes = 0) {
        query_t query = {
            SQL_READ_BATCHES,
            {sql_integer(record->key), sql_integer(reader.revision), sql_integer((int64_t)rows)},
            take_entry,
            &reader,
            0};
        if (!store_query(store, &query, work))
            return reader.met_gap && explain_gap(store, record, work);
        if (query.rows < rows)
            return reader.revision >= record->revision || explain_gap(store, record, work);
        rows = size_min(ROWS_PER_QUERY, 1 + rows * BYTES_PER_QUERY / (reader.bytes + 1));
    }
}

static bool take_placed(void *owner, const sql_value_t *row, problem_t *problem)
{
    const reader_t *reader = owner;
    block_t block;
    if (!take_block(&block, row, reader->record))
        return damaged(problem);
    reader->visit_block(reader->visitor, block);
    return true;
}

bool store_read_blocks(store_t *store, const record_t *record, block_fn *visit, void *visitor,
                       work_t *work)
{
    reader_t reader = {.record = record, .visit_block = visit, .visitor = visitor};
    query_t query = {SQL_READ_BLOCKS, {sql_integer(record->key)}, take_placed, &reader, 0};
    return store_query(store, &query, work);
}
