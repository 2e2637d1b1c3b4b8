/* One connection to PostgreSQL. No call waits for ever, even on a server that has frozen. */
#ifndef STORE_PG_LINK_H
#define STORE_PG_LINK_H

#include <libpq-fe.h>

#include "store/sql.h"

/* Zeroed is closed. Any failure closes it, so an open link is in a known state. */
typedef struct {
    link_t link;
    PGconn *handle;
    bool prepared[SQL_STATEMENT_COUNT];
} pg_link_t;

/* Connects, unless it is still connected. */
bool pg_link_open(pg_link_t *link, const char *uri, problem_t *problem);
void pg_link_close(pg_link_t *link);

/* Runs fixed SQL. `number`, if not NULL, gets the first column of the last row. */
bool pg_link_execute(pg_link_t *link, int64_t *number, const char *sql, problem_t *problem);

#endif
