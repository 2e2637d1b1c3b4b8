/* What the store asks of a database. The statements are common; a driver brings its schema, its
 * connections and its transactions. Values are only ever bound, never spliced into SQL. */
#ifndef STORE_SQL_H
#define STORE_SQL_H

#include "base/problem.h"

#define SCHEMA_VERSION 1
#define SQL_MAX_VALUES 10

typedef enum {
    SQL_INSERT_SESSION,
    SQL_FIND_SESSION,
    SQL_LIST_SESSIONS,
    SQL_COUNT_SESSIONS,
    SQL_TOUCH_SESSION,
    SQL_ADVANCE_SESSION,
    SQL_DELETE_SESSION,
    SQL_DELETE_IF_EXPIRED,
    SQL_DELETE_EXPIRED,
    SQL_INSERT_BATCH,
    SQL_READ_BATCHES,
    SQL_PING,
    SQL_STATEMENT_COUNT,
} statement_t;

extern const char *const sql_statements[SQL_STATEMENT_COUNT];

typedef struct {
    enum { SQL_NULL, SQL_INTEGER, SQL_TEXT, SQL_BLOB } type;
    int64_t integer;
    const char *bytes;
    size_t size;
} sql_value_t;

typedef struct {
    statement_t statement;
    sql_value_t values[SQL_MAX_VALUES];
    /* Optional; called for each row, which is valid only during the call. False stops the query. */
    bool (*on_row)(void *owner, const sql_value_t *row, problem_t *problem);
    void *owner;
    size_t rows; /* set by the driver: returned or changed */
} query_t;

/* One connection; each driver's begins with this. */
typedef struct link {
    bool (*run)(struct link *link, query_t *query, problem_t *problem);
} link_t;

typedef bool sql_body_fn(link_t *link, void *owner, problem_t *problem);

/* Told of a session that another node changed, or with NULLs that any may have. */
typedef void change_fn(void *listener, const char *owner, const char *id);

/* Each driver's database begins with this. All of it is thread-safe. */
typedef struct database {
    bool (*read)(struct database *database, query_t *query, problem_t *problem);
    /* Runs `body` in a transaction, perhaps on another thread, and returns once that is durable. */
    bool (*write)(struct database *database, sql_body_fn *body, void *owner, problem_t *problem);
    void (*close)(struct database *database);
    bool shared; /* other daemons write to it too */
} database_t;

/* Both return NULL on failure. */
database_t *sqlite_open(const char *path, problem_t *problem);
database_t *postgres_open(const char *uri, change_fn *on_change, void *listener,
                          problem_t *problem);

/* Refuses a schema from a later release. */
bool sql_check_version(int64_t version, problem_t *problem);

/* An on_row that keeps the first column in the int64_t at `out`. */
bool sql_take_integer(void *out, const sql_value_t *row, problem_t *problem);

#endif
