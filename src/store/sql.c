#include "store/sql.h"

/* Parameters first appear in order, as SQLite numbers them by appearance. */
const char *const sql_statements[SQL_STATEMENT_COUNT] = {
    [SQL_INSERT_SESSION] =
        "INSERT INTO massey_sessions (key, owner, id, field, modulus, degree_bound, confirmations,"
        " ttl, expires, revision) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)"
        " ON CONFLICT (owner, id) DO NOTHING",
    [SQL_FIND_SESSION] =
        "SELECT key, field, modulus, degree_bound, confirmations, ttl, expires, revision"
        " FROM massey_sessions WHERE owner = $1 AND id = $2 AND expires >= $3",
    [SQL_LIST_SESSIONS] = "SELECT id FROM massey_sessions"
                          " WHERE owner = $1 AND id > $2 AND expires >= $3 ORDER BY id LIMIT $4",
    [SQL_COUNT_SESSIONS] = "SELECT count(*) FROM massey_sessions",
    [SQL_TOUCH_SESSION] = "UPDATE massey_sessions SET expires = $1 WHERE key = $2 AND expires < $1",
    [SQL_ADVANCE_SESSION] =
        "UPDATE massey_sessions SET revision = $1 WHERE key = $2 AND revision = $3",
    [SQL_DELETE_SESSION] = "DELETE FROM massey_sessions WHERE owner = $1 AND id = $2"
                           " AND expires >= $3 RETURNING key",
    [SQL_DELETE_IF_EXPIRED] =
        "DELETE FROM massey_sessions WHERE owner = $1 AND id = $2 AND expires < $3",
    [SQL_DELETE_EXPIRED] = "DELETE FROM massey_sessions WHERE expires < $1 AND key IN"
                           " (SELECT key FROM massey_sessions WHERE expires < $1 LIMIT $2)",
    [SQL_INSERT_BATCH] = "INSERT INTO massey_batches (key, revision, start, length, terms)"
                         " VALUES ($1, $2, $3, $4, $5)",
    [SQL_READ_BATCHES] = "SELECT revision, start, length, terms FROM massey_batches"
                         " WHERE key = $1 AND revision > $2 ORDER BY revision LIMIT $3",
    [SQL_PING] = "SELECT key FROM massey_sessions LIMIT 1",
};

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
