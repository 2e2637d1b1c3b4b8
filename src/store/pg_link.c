#include "store/pg_link.h"

#include <endian.h>
#include <poll.h>
#include <stdio.h>

#include "base/util.h"

#define SILENCE_MS 7000 /* beyond statement_timeout, which a live server reports */
enum { TYPE_BYTEA = 17, TYPE_BIGINT = 20, TYPE_TEXT = 25 };

/* An acknowledged append must be on disk, whatever the server's default; and a node that dies in a
 * transaction must not keep its locks. */
static const char options[] =
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off';"
    "SET client_min_messages = warning; SET idle_in_transaction_session_timeout = '10s';"
    "SET default_transaction_isolation = 'read committed'; SET statement_timeout = '5s';"
    "SELECT (1e6 * extract(epoch FROM pg_postmaster_start_time()))::bigint";

/* These wait for no other node: one purges at a time, and a locked session is passed over. */
static const char *const own_statements[SQL_STATEMENT_COUNT] = {
    [SQL_CLAIM_PURGE] = "SELECT 1 WHERE pg_try_advisory_xact_lock(hashtext('massey_purge'))",
    [SQL_ADVANCE_SESSION] =
        (SQL_ADVANCE " WHERE key = (SELECT key FROM massey_sessions"
                     " WHERE key = $3 AND revision = $4 FOR NO KEY UPDATE SKIP LOCKED)")};

void pg_link_close(pg_link_t *link)
{
    PQfinish(link->handle);
    pg_dial_release(link->dial);
    *link = (pg_link_t){link->link, link->database, link->uri, .is_first = link->is_first};
}

static bool failed(pg_link_t *link, const char *why, problem_t *problem)
{
    why = why ? why : PQerrorMessage(link->handle);
    problem_set(problem, STORE_UNAVAILABLE, "PostgreSQL: %.*s", (int)strcspn(why, "\n"), why);
    bool lost = PQstatus(link->handle) != CONNECTION_OK;
    pg_link_close(link);
    link->away = lost;
    return false;
}

/* A commit that waits for a standby ignores a closed socket, and would keep its connection. */
static bool give_up(pg_link_t *link, work_t *work)
{
    if (link->committing)
        fail(work, STORE_UNAVAILABLE,
             "PostgreSQL: a commit is still waiting, most likely for a synchronous standby");
    else
        failed(link, "the server did not answer in time", &work->problem);
    link->abandoned = link->committing;
    link->away = true;
    return false;
}

/* Waits until PQgetResult will not block. */
static bool await(pg_link_t *link, work_t *work)
{
    for (int64_t began = clock_steady_ms();;) {
        int unsent = PQflush(link->handle);
        if (unsent == 0 && !PQisBusy(link->handle))
            return true;
        struct pollfd watch = {PQsocket(link->handle), unsent ? POLLIN | POLLOUT : POLLIN, 0};
        if (unsent < 0 || poll(&watch, 1, PG_POLL_MS) != 0) {
            began = link->heard = clock_steady_ms();
            if (unsent < 0 || !PQconsumeInput(link->handle))
                return failed(link, NULL, &work->problem);
        } else if (clock_steady_ms() - link->heard >
                   (link->silence_ms ? link->silence_ms : SILENCE_MS)) {
            return give_up(link, work);
        } else if (!sql_keep_waiting(link->database, began, work)) {
            link->abandoned = true;
            return false;
        }
    }
}

static sql_value_t value_at(const PGresult *result, int row, int column)
{
    const char *bytes = PQgetvalue(result, row, column);
    sql_value_t value = {SQL_BLOB, 0, bytes, (size_t)PQgetlength(result, row, column)};
    if (PQgetisnull(result, row, column))
        return (sql_value_t){.type = SQL_NULL};
    if (PQfformat(result, column) == 0) {
        value.integer = strtoll(bytes, NULL, 10);
    } else if (PQftype(result, column) == TYPE_BIGINT) {
        memcpy(&value.integer, bytes, sizeof value.integer);
        value.integer = (int64_t)be64toh((uint64_t)value.integer);
    }
    return value;
}

static bool deliver(pg_link_t *link, PGresult *result, query_t *query, problem_t *problem)
{
    ExecStatusType status = PQresultStatus(result);
    if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK && status != PGRES_SINGLE_TUPLE) {
        const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
        failed(link, PQresultErrorMessage(result), problem);
        link->away = !state || !pg_is_refusal(state);
        return false;
    }
    for (int i = 0; query->on_row && i < PQntuples(result); i++) {
        sql_value_t row[SQL_MAX_VALUES] = {0};
        for (int column = 0; column < PQnfields(result) && column < SQL_MAX_VALUES; column++)
            row[column] = value_at(result, i, column);
        if (!query->on_row(query->owner, row, problem)) {
            pg_link_close(link);
            return false;
        }
    }
    query->rows = strtoul(PQcmdTuples(result), NULL, 10);
    return true;
}

static bool collect(pg_link_t *link, int sent, query_t *query, work_t *work)
{
    problem_t *problem = &work->problem;
    link->heard = clock_steady_ms();
    bool ok = sent || failed(link, NULL, problem);
    while (ok && (ok = await(link, work))) {
        PGresult *result = PQgetResult(link->handle);
        if (!result)
            break;
        ok = deliver(link, result, query, problem);
        PQclear(result);
    }
    return ok;
}

bool pg_link_execute(pg_link_t *link, int64_t *number, const char *sql, work_t *work)
{
    query_t query = {.on_row = number ? sql_take_integer : NULL, .owner = number};
    return collect(link, PQsendQuery(link->handle, sql), &query, work);
}

/* A wait for a standby that is cancelled ends in a warning, and then reports success. */
bool pg_link_commit(pg_link_t *link, work_t *work)
{
    link->committing = true;
    link->warned = false;
    if (!pg_link_execute(link, NULL, "COMMIT", work))
        return false;
    link->committing = false;
    return !link->warned ||
           fail(work, STORE_UNAVAILABLE, "PostgreSQL: the commit may not have reached the standby");
}

static void take_notice(void *link, const PGresult *notice)
{
    const char *severity = PQresultErrorField(notice, PG_DIAG_SEVERITY_NONLOCALIZED);
    ((pg_link_t *)link)->warned |= severity && same_string(severity, "WARNING");
}

/* All in binary form. */
typedef struct {
    int count, sizes[SQL_MAX_VALUES], formats[SQL_MAX_VALUES];
    Oid types[SQL_MAX_VALUES];
    const char *values[SQL_MAX_VALUES];
    uint64_t integers[SQL_MAX_VALUES];
} parameters_t;

static void bind_values(parameters_t *p, const sql_value_t *values)
{
    for (int i = 0; i < SQL_MAX_VALUES; i++) {
        bool integer = values[i].type == SQL_INTEGER;
        p->integers[i] = htobe64((uint64_t)values[i].integer);
        p->types[i] = integer ? TYPE_BIGINT : values[i].type == SQL_BLOB ? TYPE_BYTEA : TYPE_TEXT;
        p->values[i] = integer ? (const char *)&p->integers[i] : values[i].bytes;
        p->sizes[i] = (int)(integer ? sizeof p->integers[i] : values[i].size);
        p->formats[i] = 1;
        if (values[i].type != SQL_NULL) /* no statement ends with a null */
            p->count = i + 1;
    }
}

static bool run(link_t *base, query_t *query, work_t *work)
{
    pg_link_t *link = (pg_link_t *)base;
    parameters_t p = {0};
    char name[16];
    bind_values(&p, query->values);
    snprintf(name, sizeof name, "s%d", query->statement);
    if (!link->prepared[query->statement]) {
        const char *sql = own_statements[query->statement];
        sql = sql ? sql : sql_statements[query->statement];
        if (!collect(link, PQsendPrepare(link->handle, name, sql, p.count, p.types), &(query_t){0},
                     work))
            return false;
        link->prepared[query->statement] = true;
    }
    int sent = PQsendQueryPrepared(link->handle, name, p.count, p.values, p.sizes, p.formats, 1);
    PQsetSingleRowMode(link->handle); /* so that a long log is never held twice */
    return collect(link, sent, query, work);
}

/* An idle connection has nothing to say, unless the server has gone. */
static bool is_alive(const pg_link_t *link)
{
    return link->handle && poll(&(struct pollfd){PQsocket(link->handle), POLLIN, 0}, 1, 0) == 0;
}

static bool begin_dialling(pg_link_t *link, problem_t *problem)
{
    pg_link_close(link);
    PQconninfoOption *parsed = PQconninfoParse(link->uri, NULL);
    if (!parsed) /* libpq's own message would quote the password */
        return problem_set(problem, STORE_UNAVAILABLE, "PostgreSQL: the URI is malformed");
    PQconninfoFree(parsed);
    link->dial = pg_dial_start(link->uri, link->is_first);
    return link->dial || problem_set(problem, OVERLOADED, "cannot start a thread");
}

static bool finish_dialling(pg_link_t *link, work_t *work)
{
    bool away = false;
    for (int64_t began = clock_steady_ms();
         !pg_dial_finished(&link->handle, &away, link->dial, PG_POLL_MS);) {
        if (!sql_keep_waiting(link->database, began, work)) {
            link->away = true;
            return false;
        }
    }
    pg_dial_release(link->dial);
    link->dial = NULL;
    if (PQstatus(link->handle) == CONNECTION_OK && PQsetnonblocking(link->handle, 1) == 0) {
        PQsetNoticeReceiver(link->handle, take_notice, link);
        return pg_link_execute(link, &link->born, options, work);
    }
    failed(link, NULL, &work->problem);
    link->away = away;
    return false;
}

bool pg_link_open(pg_link_t *link, work_t *work)
{
    link->link.run = run;
    if (link->abandoned) {
        if (!await(link, work) && link->handle)
            return false;
        pg_link_close(link);
    }
    if (is_alive(link))
        return true;
    bool stale = link->dial != NULL; /* an old attempt that failed says nothing of the present */
    if (stale && finish_dialling(link, work))
        return true;
    return !link->dial && !link->abandoned && begin_dialling(link, &work->problem) &&
           finish_dialling(link, work);
}
