/* PostgreSQL, shared by several nodes: a pool of connections, and a thread that listens for what
 * the others change. Connections are made again whenever they are found dead. */
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/log.h"
#include "base/util.h"
#include "store/pg_link.h"

#define POOL_SIZE 12 /* with the listener, seven nodes fit the server's default of 100 */
#define LISTEN_POLL_MS 200

static const char find_version[] =
    "BEGIN; SELECT pg_advisory_xact_lock(hashtext('massey_schema'));"
    "CREATE TABLE IF NOT EXISTS massey_schema (version BIGINT NOT NULL);"
    "SELECT coalesce(max(version), 0) FROM massey_schema";

static const char schema[] =
    "CREATE TABLE massey_sessions (key BIGINT PRIMARY KEY, owner TEXT COLLATE \"C\" NOT NULL,"
    " id TEXT COLLATE \"C\" NOT NULL, field TEXT NOT NULL, modulus TEXT,"
    " degree_bound BIGINT NOT NULL, confirmations BIGINT NOT NULL, ttl BIGINT NOT NULL,"
    " expires BIGINT NOT NULL, revision BIGINT NOT NULL, UNIQUE (owner, id));"
    "CREATE INDEX massey_expiry ON massey_sessions (expires);"
    "CREATE TABLE massey_batches (key BIGINT NOT NULL REFERENCES massey_sessions ON DELETE CASCADE,"
    " revision BIGINT NOT NULL, start BIGINT NOT NULL, length BIGINT NOT NULL,"
    " terms BYTEA NOT NULL, PRIMARY KEY (key, revision));"
    "CREATE FUNCTION massey_notify() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN"
    " PERFORM pg_notify('massey', OLD.id || ' ' || OLD.owner); RETURN NULL; END $$;"
    "CREATE TRIGGER massey_changed AFTER UPDATE OF revision OR DELETE ON massey_sessions"
    " FOR EACH ROW EXECUTE FUNCTION massey_notify();"
    "INSERT INTO massey_schema VALUES (1)";

typedef struct {
    database_t database;
    char *uri;
    pthread_mutex_t lock;
    pthread_cond_t returned;
    pg_link_t links[POOL_SIZE], *idle[POOL_SIZE];
    size_t idle_count;

    pg_link_t listening;
    change_fn *on_change;
    void *listener;
    pthread_t thread;
    bool started;
    atomic_bool stopping;
} cluster_t;

static pg_link_t *borrow(cluster_t *c)
{
    pthread_mutex_lock(&c->lock);
    while (c->idle_count == 0)
        pthread_cond_wait(&c->returned, &c->lock);
    pg_link_t *link = c->idle[--c->idle_count];
    pthread_mutex_unlock(&c->lock);
    return link;
}

static void give_back(cluster_t *c, pg_link_t *link)
{
    pthread_mutex_lock(&c->lock);
    c->idle[c->idle_count++] = link;
    pthread_cond_signal(&c->returned);
    pthread_mutex_unlock(&c->lock);
}

static bool read_cluster(database_t *database, query_t *query, problem_t *problem)
{
    cluster_t *c = (cluster_t *)database;
    pg_link_t *link = borrow(c);
    bool ok = pg_link_open(link, c->uri, problem) && link->link.run(&link->link, query, problem);
    give_back(c, link);
    return ok;
}

/* A failure closes the link, and that rolls the transaction back. */
static bool write_cluster(database_t *database, sql_body_fn *body, void *owner, problem_t *problem)
{
    cluster_t *c = (cluster_t *)database;
    pg_link_t *link = borrow(c);
    bool ok = pg_link_open(link, c->uri, problem) &&
              pg_link_execute(link, NULL, "BEGIN", problem) && body(&link->link, owner, problem) &&
              pg_link_execute(link, NULL, "COMMIT", problem);
    give_back(c, link);
    return ok;
}

static void relay_notices(cluster_t *c)
{
    for (PGnotify *notice; (notice = PQnotifies(c->listening.handle)); PQfreemem(notice)) {
        char *space = strchr(notice->extra, ' ');
        if (space) {
            *space = '\0';
            c->on_change(c->listener, space + 1, notice->extra);
        }
    }
}

/* Whatever was announced while nobody listened is lost, so then every watcher looks again. */
static void listen_again(cluster_t *c)
{
    problem_t problem;
    if (!pg_link_open(&c->listening, c->uri, &problem) ||
        !pg_link_execute(&c->listening, NULL, "LISTEN massey", &problem)) {
        poll(NULL, 0, LISTEN_POLL_MS);
        return;
    }
    log_line(LEVEL_INFO, "connected to PostgreSQL");
    c->on_change(c->listener, NULL, NULL);
}

static void *listen_for_changes(void *owner)
{
    cluster_t *c = owner;
    while (!c->stopping) {
        if (!c->listening.handle) {
            listen_again(c);
            continue;
        }
        relay_notices(c);
        poll(&(struct pollfd){PQsocket(c->listening.handle), POLLIN, 0}, 1, LISTEN_POLL_MS);
        if (!PQconsumeInput(c->listening.handle)) {
            log_line(LEVEL_WARNING, "lost PostgreSQL; connecting again");
            pg_link_close(&c->listening);
        }
    }
    return NULL;
}

static void close_cluster(database_t *database)
{
    cluster_t *c = (cluster_t *)database;
    c->stopping = true;
    if (c->started)
        pthread_join(c->thread, NULL);
    pg_link_close(&c->listening);
    for (size_t i = 0; i < POOL_SIZE; i++)
        pg_link_close(&c->links[i]);
    free(c->uri);
    free(c);
}

/* The advisory lock lets nodes start together on an empty database. */
static bool prepare_schema(pg_link_t *link, const char *uri, problem_t *problem)
{
    int64_t version = 0;
    return pg_link_open(link, uri, problem) &&
           pg_link_execute(link, &version, find_version, problem) &&
           sql_check_version(version, problem) &&
           (version >= 1 || pg_link_execute(link, NULL, schema, problem)) &&
           pg_link_execute(link, NULL, "COMMIT", problem);
}

database_t *postgres_open(const char *uri, change_fn *on_change, void *listener, problem_t *problem)
{
    cluster_t *c = mem_zeroed(1, sizeof *c);
    *c = (cluster_t){.database = {read_cluster, write_cluster, close_cluster, true},
                     .uri = mem_string(uri, strlen(uri)),
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .returned = PTHREAD_COND_INITIALIZER,
                     .on_change = on_change,
                     .listener = listener};
    for (size_t i = POOL_SIZE; i-- > 0;)
        c->idle[c->idle_count++] = &c->links[i];
    if (prepare_schema(&c->links[0], uri, problem)) {
        c->started = pthread_create(&c->thread, NULL, listen_for_changes, c) == 0;
        if (c->started)
            return &c->database;
        problem_set(problem, STORE_UNAVAILABLE, "cannot start a thread");
    }
    close_cluster(&c->database);
    return NULL;
}
