/* What the store asks of a database. The statements are common; a driver brings its schema, its
 * connections and its transactions. Values are only ever bound, never spliced into SQL. */
#ifndef STORE_SQL_H
#define STORE_SQL_H

#include "base/util.h"
#include "base/work.h"

#define SCHEMA_VERSION 3
#define SQL_MAX_VALUES 12

typedef enum {
    SQL_INSERT_SESSION,
    SQL_FIND_SESSION,
    SQL_LIST_SESSIONS,
    SQL_COUNT_SESSIONS,
    SQL_TOUCH_SESSION,
    SQL_ADVANCE_SESSION,
    SQL_RETIRE_BY_ID,
    SQL_RETIRE_BY_KEY,
    SQL_FIND_EXPIRED,
    SQL_FIND_RETIRED,
    SQL_FIND_LIVE,
    SQL_CLAIM_PURGE,
    SQL_PURGE_BATCHES,
    SQL_PURGE_SESSION,
    SQL_INSERT_BATCH,
    SQL_READ_BATCHES,
    SQL_READ_BLOCKS,
    SQL_PING,
    SQL_STATEMENT_COUNT,
} statement_t;

#define SQL_ADVANCE "UPDATE massey_sessions SET revision = $1, counted = $1, length = $2"

extern const char *const sql_statements[SQL_STATEMENT_COUNT];

typedef struct {
    enum { SQL_NULL, SQL_INTEGER, SQL_TEXT, SQL_BLOB } type;
    int64_t integer;
    const char *bytes;
    size_t size;
} sql_value_t;

static inline sql_value_t sql_integer(int64_t value)
{
    return (sql_value_t){.type = SQL_INTEGER, .integer = value};
}

static inline sql_value_t sql_text(const char *value)
{
    return value ? (sql_value_t){SQL_TEXT, 0, value, strlen(value)}
                 : (sql_value_t){.type = SQL_NULL};
}

/* The caller frees it. NULL for a null. */
char *sql_copy_text(sql_value_t value);

typedef struct {
    statement_t statement;
    sql_value_t values[SQL_MAX_VALUES];
    /* Optional; called for each row, which is valid only during the call. False stops the query. */
    bool (*on_row)(void *owner, const sql_value_t *row, problem_t *problem);
    void *owner;
    size_t rows; /* set by the driver: returned or changed */
} query_t;

/* An on_row that keeps the first column in the int64_t at `out`. */
bool sql_take_integer(void *out, const sql_value_t *row, problem_t *problem);

/* One connection; each driver's begins with this. */
typedef struct link {
    bool (*run)(struct link *link, query_t *query, work_t *work);
} link_t;

/* A transaction. Its body may be run more than once, and on another thread. */
typedef struct {
    bool (*body)(link_t *link, void *owner, work_t *work);
    void *owner;
    size_t bytes; /* that it adds, roughly */
    bool frees;   /* it makes room, and so may use what is kept back for that */
} transaction_t;

/* A body that runs the one query_t at `query`. */
bool sql_run_one(link_t *link, void *query, work_t *work);

/* Told of a session that another node changed, or with NULLs that any may have. */
typedef void change_fn(void *listener, const char *owner, const char *id);

/* Each driver's database begins with this. All of it is thread-safe. */
typedef struct database {
    bool (*read)(struct database *database, query_t *query, work_t *work);
    /* Returns once the transaction is durable. */
    bool (*write)(struct database *database, const transaction_t *transaction, work_t *work);
    /* Optional. Whether so many bytes could be added now. */
    bool (*has_room)(struct database *database, size_t bytes, work_t *work);
    /* Optional. Gives up to `pages` free pages back to the system, and says if more are left. */
    bool (*shrink)(struct database *database, bool *more, size_t pages, work_t *work);
    void (*close)(struct database *database);
    bool shared; /* other daemons write to it too */
    /* Changes when the server is another, or was restarted. It may then have lost entries that
     * could be read, and were never acknowledged. */
    _Atomic int64_t incarnation;
    atomic_bool stopping; /* nobody waits for it any more */
} database_t;

/* Both return NULL on failure. A PostgreSQL that is merely away is no failure. */
database_t *sqlite_open(const char *path, problem_t *problem);
database_t *postgres_open(const char *uri, change_fn *on_change, void *listener,
                          problem_t *problem);

/* Whether a request should go on waiting for a database that has said nothing since `since`. One
 * that keeps answering is waited for even past the deadline, since it could not be resumed. */
bool sql_keep_waiting(const database_t *database, int64_t since, work_t *work);

/* Refuses a schema from a later release. */
bool sql_check_version(int64_t version, problem_t *problem);

#endif
