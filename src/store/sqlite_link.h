/* One connection to an SQLite file. One thread uses it at a time. */
#ifndef STORE_SQLITE_LINK_H
#define STORE_SQLITE_LINK_H

#include <sqlite3.h>

#include "store/sql.h"

typedef struct {
    link_t link;
    const database_t *database;
    sqlite3 *handle;
    sqlite3_stmt *prepared[SQL_STATEMENT_COUNT];
    work_t *work; /* whose patience bounds the wait for a lock */
    int64_t busy_since;
} sqlite_link_t;

/* `database` is set and the rest zero. Call sqlite_link_close whether or not it succeeds. */
bool sqlite_link_open(sqlite_link_t *c, const char *path, work_t *work);
void sqlite_link_close(sqlite_link_t *c);

/* Runs fixed SQL. `number`, if not NULL, gets the first column of the last row. */
bool sqlite_link_execute(sqlite_link_t *c, int64_t *number, const char *sql, work_t *work);

#endif
