/* PostgreSQL, shared by several nodes: a pool of connections, and a thread that listens for what
 * the others change. Connections are made again whenever they are found dead. */
#include <poll.h>
#include <pthread.h>

#include "base/log.h"
#include "store/pg_schema.h"

#define POOL_SIZE 12   /* with the listener, seven nodes fit the server's default of 100 */
#define MOST_WRITERS 8 /* so that commits that hang leave links for reading */
#define RETRY_MS 200
#define HEARTBEAT_MS 2000
#define FIRST_TRY_MS 2000

typedef struct {
    pg_link_t link; /* first */
    unsigned era;
    bool writes;
    bool stuck; /* in a commit that nobody waits for; it is neither idle nor lent */
} pooled_t;

typedef struct {
    database_t database;
    char *uri;
    atomic_bool ready; /* the schema has been checked */
    /* Rises when the listener loses its server. Links from before may be dead and yet silent. */
    atomic_uint era;

    pthread_mutex_t lock;
    pthread_cond_t returned;
    pooled_t links[POOL_SIZE], *idle[POOL_SIZE];
    size_t idle_count, writer_count, stuck_count; /* a stuck link is a writer too */

    pg_link_t listening;
    change_fn *on_change;
    void *listener;
    pthread_t thread;
    bool started;
} cluster_t;

static bool may_take(const cluster_t *c, bool writes)
{
    return c->idle_count > 0 && !(writes && c->writer_count == MOST_WRITERS);
}

static bool may_wait(const cluster_t *c, bool writes, int64_t began, work_t *work)
{
    if (writes && c->stuck_count == MOST_WRITERS)
        return fail(work, STORE_UNAVAILABLE,
                    "PostgreSQL: earlier commits are still waiting, most likely for a synchronous "
                    "standby");
    return sql_keep_waiting(&c->database, began, work);
}

static pooled_t *take_idle(cluster_t *c, bool writes, work_t *work)
{
    pthread_mutex_lock(&c->lock);
    for (int64_t began = clock_steady_ms();
         !may_take(c, writes) && may_wait(c, writes, began, work);) {
        const struct timespec until = clock_wall_after(PG_POLL_MS * 1000L);
        pthread_cond_timedwait(&c->returned, &c->lock, &until);
    }
    pooled_t *pooled = may_take(c, writes) ? c->idle[--c->idle_count] : NULL;
    if (pooled)
        c->writer_count += pooled->writes = writes;
    pthread_mutex_unlock(&c->lock);
    return pooled;
}

/* With the lock. A link that is still busy goes to the bottom, to be used last. */
static void make_idle(cluster_t *c, pooled_t *pooled)
{
    size_t at = c->idle_count++;
    for (; pooled->link.abandoned && at > 0; at--)
        c->idle[at] = c->idle[at - 1];
    c->idle[at] = pooled;
    c->writer_count -= pooled->writes;
    pthread_cond_broadcast(&c->returned);
}

static void give_back(cluster_t *c, pooled_t *pooled)
{
    if (!pooled)
        return;
    pthread_mutex_lock(&c->lock);
    c->stuck_count += pooled->stuck = pooled->link.committing;
    if (!pooled->stuck)
        make_idle(c, pooled);
    pthread_mutex_unlock(&c->lock);
}

static bool make_ready(cluster_t *c, pg_link_t *link, work_t *work)
{
    if (!pg_link_open(link, work) || (!c->ready && !pg_prepare_schema(link, work)))
        return false;
    c->ready = true;
    c->database.incarnation = link->born;
    return true;
}

/* Call give_back whether or not it succeeds. */
static bool borrow(pooled_t **out, cluster_t *c, bool writes, work_t *work)
{
    pooled_t *pooled = *out = take_idle(c, writes, work);
    if (!pooled)
        return false;
    if (pooled->era != c->era && pooled->link.handle)
        pg_link_close(&pooled->link);
    pooled->era = c->era;
    return make_ready(c, &pooled->link, work);
}

static bool read_cluster(database_t *database, query_t *query, work_t *work)
{
    pooled_t *pooled;
    bool ok = borrow(&pooled, (cluster_t *)database, false, work) &&
              pooled->link.link.run(&pooled->link.link, query, work);
    give_back((cluster_t *)database, pooled);
    return ok;
}

/* Giving up now would leave the outcome in doubt, so the request's deadline does not bind. */
static bool commit(pg_link_t *link, work_t *work)
{
    work_t patient;
    work_init(&patient, NULL);
    bool ok = pg_link_commit(link, &patient);
    if (!ok)
        work->problem = patient.problem;
    return ok;
}

/* After a failure the link is closed before its next use, and that rolls the transaction back. */
static bool write_cluster(database_t *database, const transaction_t *t, work_t *work)
{
    pooled_t *pooled;
    bool ok = borrow(&pooled, (cluster_t *)database, true, work) &&
              pg_link_execute(&pooled->link, NULL, "BEGIN", work) &&
              t->body(&pooled->link.link, t->owner, work) && commit(&pooled->link, work);
    give_back((cluster_t *)database, pooled);
    return ok;
}

static bool has_finished(pg_link_t *link)
{
    return link->abandoned && (!PQconsumeInput(link->handle) || !PQisBusy(link->handle));
}

/* An abandoned transaction keeps its locks until its link is closed. */
static void close_finished_links(cluster_t *c)
{
    pthread_mutex_lock(&c->lock);
    for (size_t i = 0; i < c->idle_count; i++) {
        if (has_finished(&c->idle[i]->link))
            pg_link_close(&c->idle[i]->link);
    }
    for (pooled_t *pooled = c->links; pooled < c->links + POOL_SIZE; pooled++) {
        if (pooled->stuck && (pooled->era != c->era || has_finished(&pooled->link))) {
            pg_link_close(&pooled->link);
            pooled->stuck = false;
            c->stuck_count--;
            make_idle(c, pooled);
        }
    }
    pthread_mutex_unlock(&c->lock);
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

/* Returns when the connection is lost. One that is merely silent is found out by asking. */
static void listen_while_connected(cluster_t *c, work_t *work)
{
    pg_link_t *link = &c->listening;
    link->silence_ms = HEARTBEAT_MS;
    for (int64_t next = clock_steady_ms() + HEARTBEAT_MS; !c->database.stopping;) {
        relay_notices(c);
        close_finished_links(c);
        poll(&(struct pollfd){PQsocket(link->handle), POLLIN, 0}, 1, PG_POLL_MS);
        if (!PQconsumeInput(link->handle))
            return;
        if (clock_steady_ms() >= next) {
            if (!pg_link_execute(link, NULL, "SELECT 1", work))
                return;
            next = clock_steady_ms() + HEARTBEAT_MS;
        }
    }
}

/* Whatever was announced while nobody listened is lost, so then every watcher looks again. */
static void *listen_for_changes(void *owner)
{
    cluster_t *c = owner;
    work_t work;
    work_init(&work, NULL);
    while (!c->database.stopping) {
        if (!make_ready(c, &c->listening, &work) ||
            !pg_link_execute(&c->listening, NULL, "LISTEN massey", &work)) {
            poll(NULL, 0, RETRY_MS);
            continue;
        }
        log_line(LEVEL_INFO, "connected to PostgreSQL");
        c->on_change(c->listener, NULL, NULL);
        listen_while_connected(c, &work);
        pg_link_close(&c->listening);
        c->era++;
        if (!c->database.stopping)
            log_line(LEVEL_WARNING, "lost PostgreSQL; connecting again");
    }
    return NULL;
}

static void close_cluster(database_t *database)
{
    cluster_t *c = (cluster_t *)database;
    database->stopping = true;
    if (c->started)
        pthread_join(c->thread, NULL);
    pg_link_close(&c->listening);
    for (size_t i = 0; i < POOL_SIZE; i++)
        pg_link_close(&c->links[i].link);
    free(c->uri);
    free(c);
}

/* A server that refuses us is a mistake in the settings. One that is away is waited for. */
static bool try_first(cluster_t *c, problem_t *problem)
{
    work_t work;
    work_init(&work, NULL);
    work.deadline = clock_steady_ms() + FIRST_TRY_MS;
    c->listening.is_first = true;
    const bool connected = make_ready(c, &c->listening, &work);
    c->listening.is_first = false;
    if (connected)
        return true;
    *problem = work.problem;
    if (!c->listening.away && !c->listening.abandoned)
        return false;
    log_line(LEVEL_WARNING, "waiting for the store: %s", problem->detail);
    return true;
}

database_t *postgres_open(const char *uri, change_fn *on_change, void *listener, problem_t *problem)
{
    cluster_t *c = mem_zeroed(1, sizeof *c);
    *c = (cluster_t){.database = {.read = read_cluster,
                                  .write = write_cluster,
                                  .close = close_cluster,
                                  .shared = true},
                     .uri = mem_string(uri, strlen(uri)),
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .returned = PTHREAD_COND_INITIALIZER,
                     .on_change = on_change,
                     .listener = listener};
    c->listening = (pg_link_t){.database = &c->database, .uri = c->uri};
    for (size_t i = POOL_SIZE; i-- > 0;) {
        c->links[i].link = c->listening;
        c->idle[c->idle_count++] = &c->links[i];
    }
    if (try_first(c, problem)) {
        c->started = pthread_create(&c->thread, NULL, listen_for_changes, c) == 0;
        if (c->started)
            return &c->database;
        problem_set(problem, STORE_UNAVAILABLE, "cannot start a thread");
    }
    close_cluster(&c->database);
    return NULL;
}
