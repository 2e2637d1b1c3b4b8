/* SQLite in WAL mode: one connection that writes, by group commit, and one that reads. */
#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/util.h"
#include "store/group_commit.h"
#include "store/sql.h"

#define BUSY_TIMEOUT_MS 5000 /* only a backup or a person's shell can be in the way */

static const char schema[] =
    "BEGIN IMMEDIATE;"
    "CREATE TABLE massey_sessions (key INTEGER PRIMARY KEY, owner TEXT NOT NULL, id TEXT NOT NULL,"
    " field TEXT NOT NULL, modulus TEXT, degree_bound INTEGER NOT NULL,"
    " confirmations INTEGER NOT NULL, ttl INTEGER NOT NULL, expires INTEGER NOT NULL,"
    " revision INTEGER NOT NULL, UNIQUE (owner, id)) STRICT;"
    "CREATE INDEX massey_expiry ON massey_sessions (expires);"
    "CREATE TABLE massey_batches (key INTEGER NOT NULL REFERENCES massey_sessions ON DELETE "
    "CASCADE,"
    " revision INTEGER NOT NULL, start INTEGER NOT NULL, length INTEGER NOT NULL,"
    " terms BLOB NOT NULL, PRIMARY KEY (key, revision)) STRICT, WITHOUT ROWID;"
    "PRAGMA user_version = 1;"
    "COMMIT;";

/* FULL is what makes a commit survive a power cut, and it is set for each connection. */
static const char options[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                              "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864;";

typedef struct {
    link_t link;
    sqlite3 *handle;
    sqlite3_stmt *prepared[SQL_STATEMENT_COUNT];
} connection_t;

typedef struct {
    database_t database;
    int lock_fd;
    connection_t writer, reader;
    group_commit_t writes;
    pthread_mutex_t reader_lock;
} file_t;

typedef struct {
    waiter_t link;
    sql_body_fn *body;
    void *owner;
    problem_t *problem;
    bool ok;
} write_t;

static bool failed(const connection_t *c, problem_t *problem)
{
    return problem_set(problem, STORE_UNAVAILABLE, "SQLite: %s", sqlite3_errmsg(c->handle));
}

static bool execute(connection_t *c, const char *sql, problem_t *problem)
{
    return sqlite3_exec(c->handle, sql, NULL, NULL, NULL) == SQLITE_OK || failed(c, problem);
}

static void bind_values(sqlite3_stmt *statement, const sql_value_t *values)
{
    for (int i = 1; i <= sqlite3_bind_parameter_count(statement); i++, values++) {
        if (values->type == SQL_INTEGER)
            sqlite3_bind_int64(statement, i, values->integer);
        else if (values->type == SQL_TEXT)
            sqlite3_bind_text(statement, i, values->bytes, (int)values->size, SQLITE_STATIC);
        else if (values->type == SQL_BLOB)
            sqlite3_bind_blob64(statement, i, values->bytes, values->size, SQLITE_STATIC);
    }
}

static bool deliver_row(sqlite3_stmt *statement, query_t *query, problem_t *problem)
{
    sql_value_t row[SQL_MAX_VALUES] = {0};
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
        if (sqlite3_column_type(statement, i) == SQLITE_INTEGER) {
            row[i] =
                (sql_value_t){.type = SQL_INTEGER, .integer = sqlite3_column_int64(statement, i)};
        } else if (sqlite3_column_type(statement, i) != SQLITE_NULL) {
            row[i] = (sql_value_t){.type = SQL_BLOB, .bytes = sqlite3_column_blob(statement, i)};
            row[i].size = (size_t)sqlite3_column_bytes(statement, i);
        }
    }
    query->rows++;
    return !query->on_row || query->on_row(query->owner, row, problem);
}

static bool run(link_t *link, query_t *query, problem_t *problem)
{
    connection_t *c = (connection_t *)link;
    sqlite3_stmt **statement = &c->prepared[query->statement];
    if (!*statement && sqlite3_prepare_v3(c->handle, sql_statements[query->statement], -1,
                                          SQLITE_PREPARE_PERSISTENT, statement, NULL) != SQLITE_OK)
        return failed(c, problem);
    bind_values(*statement, query->values);
    query->rows = 0;
    int status;
    while ((status = sqlite3_step(*statement)) == SQLITE_ROW &&
           deliver_row(*statement, query, problem))
        continue;
    if (status != SQLITE_DONE && status != SQLITE_ROW)
        failed(c, problem);
    if (!sqlite3_stmt_readonly(*statement))
        query->rows = (size_t)sqlite3_changes(c->handle);
    sqlite3_reset(*statement);
    sqlite3_clear_bindings(*statement);
    return status == SQLITE_DONE;
}

static bool read_file(database_t *database, query_t *query, problem_t *problem)
{
    file_t *file = (file_t *)database;
    pthread_mutex_lock(&file->reader_lock);
    bool ok = run(&file->reader.link, query, problem);
    pthread_mutex_unlock(&file->reader_lock);
    return ok;
}

/* One transaction and one sync for the whole group, which stands or falls together. */
static void commit_group(void *owner, waiter_t *first, waiter_t *last)
{
    connection_t *writer = owner;
    problem_t problem;
    bool ok = execute(writer, "BEGIN IMMEDIATE", &problem);
    for (waiter_t *item = first; ok && item; item = waiter_after(item, last))
        ok = ((write_t *)item)->body(&writer->link, ((write_t *)item)->owner, &problem);
    ok = ok && execute(writer, "COMMIT", &problem);
    if (!ok)
        sqlite3_exec(writer->handle, "ROLLBACK", NULL, NULL, NULL);
    for (waiter_t *item = first; item; item = waiter_after(item, last)) {
        ((write_t *)item)->ok = ok;
        if (!ok)
            *((write_t *)item)->problem = problem;
    }
}

static bool write_file(database_t *database, sql_body_fn *body, void *owner, problem_t *problem)
{
    file_t *file = (file_t *)database;
    write_t write = {.body = body, .owner = owner, .problem = problem};
    group_commit_submit(&file->writes, &write.link, commit_group, &file->writer);
    return write.ok;
}

static void disconnect(connection_t *c)
{
    for (size_t i = 0; i < SQL_STATEMENT_COUNT; i++)
        sqlite3_finalize(c->prepared[i]);
    sqlite3_close(c->handle);
}

/* The lock's descriptor goes last: closing any descriptor of a file drops SQLite's own locks. */
static void close_file(database_t *database)
{
    file_t *file = (file_t *)database;
    disconnect(&file->reader);
    disconnect(&file->writer);
    if (file->lock_fd >= 0)
        close(file->lock_fd);
    group_commit_clear(&file->writes);
    free(file);
}

static bool lock_file(file_t *file, const char *path, problem_t *problem)
{
    file->lock_fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (file->lock_fd < 0)
        return problem_set(problem, STORE_UNAVAILABLE, "%s", strerror(errno));
    return flock(file->lock_fd, LOCK_EX | LOCK_NB) == 0 ||
           problem_set(problem, STORE_UNAVAILABLE,
                       "the file is in use by another masseyd; nodes can share only PostgreSQL");
}

/* A real path, so that SQLite cannot take it for ":memory:" or a URI. */
static bool connect_to(connection_t *c, const char *path, problem_t *problem)
{
    char *real = realpath(path, NULL);
    c->link.run = run;
    int status = sqlite3_open_v2(real ? real : path, &c->handle,
                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(real);
    return (status == SQLITE_OK && sqlite3_busy_timeout(c->handle, BUSY_TIMEOUT_MS) == SQLITE_OK) ||
           failed(c, problem);
}

static bool read_number(int64_t *out, connection_t *c, const char *sql, problem_t *problem)
{
    sqlite3_stmt *statement;
    bool ok = (sqlite3_prepare_v2(c->handle, sql, -1, &statement, NULL) == SQLITE_OK &&
               sqlite3_step(statement) == SQLITE_ROW) ||
              failed(c, problem);
    *out = ok ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

/* Writes nothing to a file that is not ours to write. */
static bool prepare_schema(connection_t *c, problem_t *problem)
{
    int64_t version, tables;
    if (!read_number(&version, c, "PRAGMA user_version", problem) ||
        !read_number(&tables, c, "SELECT count(*) FROM sqlite_schema", problem) ||
        !sql_check_version(version, problem))
        return false;
    if (version < 1 && tables > 0)
        return problem_set(problem, STORE_UNAVAILABLE, "the file is another program's database");
    return execute(c, options, problem) && (version >= 1 || execute(c, schema, problem));
}

database_t *sqlite_open(const char *path, problem_t *problem)
{
    file_t *file = mem_zeroed(1, sizeof *file);
    *file = (file_t){.database = {read_file, write_file, close_file, false},
                     .reader_lock = PTHREAD_MUTEX_INITIALIZER};
    group_commit_init(&file->writes);
    if (lock_file(file, path, problem) && connect_to(&file->writer, path, problem) &&
        prepare_schema(&file->writer, problem) && connect_to(&file->reader, path, problem))
        return &file->database;
    problem_prefix(problem, "%s: ", path);
    close_file(&file->database);
    return NULL;
}
