#include "store/sql.h"

#define RECORD                                                                                     \
    "key, field, modulus, degree_bound, confirmations, ttl, expires, revision, length, counted, "  \
    "id"

/* A retired session gives up its id and can no longer be appended to. Its terms are purged later,
 * a few rows at a time. */
#define RETIRE "UPDATE massey_sessions SET id = '~' || key, expires = -1, revision = -1"

/* Parameters first appear in order, as SQLite numbers them by appearance. */
/* clang-format off */
const char *const sql_statements[SQL_STATEMENT_COUNT] = {
    [SQL_INSERT_SESSION] =
        "INSERT INTO massey_sessions (key, owner, id, field, modulus, degree_bound, confirmations,"
        " ttl, expires, revision, length, counted)"
        " VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $10)"
        " ON CONFLICT (owner, id) DO NOTHING",
    [SQL_FIND_SESSION] =
        "SELECT " RECORD " FROM massey_sessions WHERE owner = $1 AND id = $2",
    [SQL_LIST_SESSIONS] =
        "SELECT " RECORD " FROM massey_sessions"
        " WHERE owner = $1 AND id > $2 AND id < '~' AND expires + 0 >= $3 ORDER BY id LIMIT $4",
    [SQL_COUNT_SESSIONS] =
        "SELECT count(*) FROM massey_sessions WHERE expires >= 0",
    [SQL_TOUCH_SESSION] =
        "UPDATE massey_sessions SET expires = $1 WHERE key = $2 AND expires BETWEEN 0 AND $1",
    [SQL_ADVANCE_SESSION] =
        SQL_ADVANCE " WHERE key = $3 AND revision = $4",
    [SQL_RETIRE_BY_ID] =
        RETIRE " WHERE owner = $1 AND id = $2 AND expires BETWEEN $3 AND $4 RETURNING key",
    [SQL_RETIRE_BY_KEY] =
        RETIRE " WHERE key = $1 AND expires BETWEEN 0 AND $2",
    [SQL_FIND_EXPIRED] =
        "SELECT key FROM massey_sessions WHERE expires BETWEEN 0 AND $1"
        " ORDER BY expires LIMIT $2 OFFSET $3",
    [SQL_FIND_RETIRED] =
        "SELECT key FROM massey_sessions WHERE expires < 0 ORDER BY expires LIMIT 1",
    [SQL_FIND_LIVE] =
        "SELECT key FROM massey_sessions WHERE key = $1 AND expires >= 0",
    [SQL_CLAIM_PURGE] =
        "SELECT 1",
    [SQL_PURGE_BATCHES] =
        "DELETE FROM massey_batches WHERE key = $1 AND revision <"
        " $2 + (SELECT min(revision) FROM massey_batches WHERE key = $1)",
    [SQL_PURGE_SESSION] =
        "DELETE FROM massey_sessions WHERE key = $1",
    [SQL_INSERT_BATCH] =
        "INSERT INTO massey_batches (key, revision, start, length, first_column, width, terms,"
        " prime) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
    [SQL_READ_BATCHES] =
        "SELECT start, length, first_column, width, prime, revision, terms FROM massey_batches"
        " WHERE key = $1 AND revision > $2 ORDER BY revision LIMIT $3",
    [SQL_READ_BLOCKS] =
        "SELECT start, length, first_column, width, prime FROM massey_batches WHERE key = $1"
        " ORDER BY prime, start",
    [SQL_PING] =
        "SELECT key FROM massey_sessions LIMIT 1",
};
/* clang-format on */

char *sql_copy_text(sql_value_t value)
{
    return value.type == SQL_NULL ? NULL : mem_string(value.bytes ? value.bytes : "", value.size);
}

bool sql_run_one(link_t *link, void *query, work_t *work)
{
    return link->run(link, query, work);
}

bool sql_keep_waiting(const database_t *database, int64_t since, work_t *work)
{
    int64_t now = clock_steady_ms();
    if (database->stopping || work->cancelled)
        return fail(work, OVERLOADED, "the request was cancelled while it waited for the store");
    return now <= work->deadline || now - since < WORK_GRACE_MS ||
           fail(work, STORE_UNAVAILABLE, "the store did not answer within compute-timeout");
}

bool sql_check_version(int64_t version, problem_t *problem)
{
    return version <= SCHEMA_VERSION ||
           problem_set(problem, STORE_UNAVAILABLE,
                       "the store has schema version %jd, which is newer than this masseyd's %d; "
                       "upgrade masseyd",
                       (intmax_t)version, SCHEMA_VERSION);
}

bool sql_take_integer(void *out, const sql_value_t *row, problem_t *problem)
{
    (void)problem;
    *(int64_t *)out = row[0].integer;
    return true;
}
