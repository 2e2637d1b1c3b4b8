#include "store/sqlite_link.h"

#include <poll.h>

#define BUSY_TIMEOUT_MS 5000 /* only a backup or a person's shell can be in the way */

static bool failed(const sqlite_link_t *c, problem_t *problem)
{
    return problem_set(problem, STORE_UNAVAILABLE, "SQLite: %s", sqlite3_errmsg(c->handle));
}

static int take_number(void *number, int columns, char **values, char **names)
{
    (void)names;
    if (number && columns > 0 && values[0])
        *(int64_t *)number = strtoll(values[0], NULL, 10);
    return 0;
}

bool sqlite_link_execute(sqlite_link_t *c, int64_t *number, const char *sql, work_t *work)
{
    c->work = work;
    return sqlite3_exec(c->handle, sql, take_number, number, NULL) == SQLITE_OK ||
           failed(c, &work->problem);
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

static bool run(link_t *link, query_t *query, work_t *work)
{
    sqlite_link_t *c = (sqlite_link_t *)link;
    problem_t *problem = &work->problem;
    c->work = work;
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

void sqlite_link_close(sqlite_link_t *c)
{
    for (size_t i = 0; i < SQL_STATEMENT_COUNT; i++)
        sqlite3_finalize(c->prepared[i]);
    sqlite3_close(c->handle);
}

static int wait_for_lock(void *owner, int tries)
{
    sqlite_link_t *c = owner;
    if (tries == 0)
        c->busy_since = clock_steady_ms();
    poll(NULL, 0, tries < 10 ? 1 : 10);
    return clock_steady_ms() - c->busy_since < BUSY_TIMEOUT_MS &&
           sql_keep_waiting(c->database, c->busy_since, c->work);
}

/* A real path, so that SQLite cannot take it for ":memory:" or a URI. */
bool sqlite_link_open(sqlite_link_t *c, const char *path, work_t *work)
{
    char *real = realpath(path, NULL);
    c->link.run = run;
    int status = sqlite3_open_v2(real ? real : path, &c->handle,
                                 SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
    free(real);
    return (status == SQLITE_OK &&
            sqlite3_busy_handler(c->handle, wait_for_lock, c) == SQLITE_OK) ||
           failed(c, &work->problem);
}
