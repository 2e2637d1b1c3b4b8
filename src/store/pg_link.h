/* One connection to PostgreSQL. No call waits for ever, even on a server that has frozen.
 *
 * The server goes on with a statement whose client has gone. So a link whose request gives up is
 * not closed: its next user first waits for that statement to end. A node therefore never has more
 * connections than links. */
#ifndef STORE_PG_LINK_H
#define STORE_PG_LINK_H

#include "store/pg_dial.h"
#include "store/sql.h"

#define PG_POLL_MS 100

/* `database` and `uri` are set, and the rest zero. After a failure it must be opened again. */
typedef struct {
    link_t link;
    const database_t *database;
    const char *uri;
    pg_dial_t *dial; /* an attempt to connect that is under way */
    PGconn *handle;
    bool is_first;      /* of the daemon, so a refusal is worth telling from an absence */
    bool abandoned;     /* a statement is still running */
    bool committing;    /* and it is a commit, which no timeout of the server's ends */
    bool warned;        /* by the server, since this was last cleared */
    int64_t born;       /* when the server was started */
    bool away;          /* the last failure was not a refusal, so waiting may help */
    int64_t heard;      /* when the server last spoke, or was first owed an answer */
    int64_t silence_ms; /* after which the server is taken to be gone; 0 for the usual */
    bool prepared[SQL_STATEMENT_COUNT];
} pg_link_t;

/* Connects, unless it is still connected. */
bool pg_link_open(pg_link_t *link, work_t *work);
void pg_link_close(pg_link_t *link);

/* Runs fixed SQL. `number`, if not NULL, gets the first column of the last row. */
bool pg_link_execute(pg_link_t *link, int64_t *number, const char *sql, work_t *work);

/* Succeeds only if the transaction is as safe as the server is set up to make it. */
bool pg_link_commit(pg_link_t *link, work_t *work);

#endif
