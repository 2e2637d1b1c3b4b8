#include "session/session.h"

#include "base/util.h"
#include "field/open.h"

#define IO_LOCK_WAIT_US 200
#define MAX_PAGE_BYTES (16 * MIB)

size_t session_fixed_bytes(const session_t *session)
{
    const size_t malloc_overhead = 128;
    return sizeof *session + strlen(session->owner) + strlen(session->id) +
           field_bytes(&session->field) +
           session->dimensions.columns * (sizeof *session->logs + sizeof *session->lent) +
           malloc_overhead;
}

bool session_hold(session_t *session, size_t bytes, share_t share, work_t *work)
{
    if (!quota_take(session->quota, bytes, work))
        return false;
    if (work_hold(work, session->context->budget, bytes, share))
        return true;
    session->quota->held -= bytes;
    return false;
}

static void adjust(session_t *session, size_t held, size_t in_use)
{
    budget_adjust(session->context->budget, held, in_use);
    session->quota->held += in_use - held;
}

void session_unhold(session_t *session, size_t bytes)
{
    adjust(session, bytes, 0);
}

static void account(session_t *session, size_t newly_held)
{
    size_t in_use = session_fixed_bytes(session) + session->solver_bytes;
    for (size_t j = 0; j < session->dimensions.columns; j++)
        in_use += session->logs[j].bytes;
    adjust(session, session->held + newly_held, in_use);
    session->held = in_use;
}

session_t *session_new(const session_context_t *context, const char *owner, const char *id,
                       field_t *field, dimensions_t dimensions)
{
    const size_t owner_size = strlen(owner) + 1, id_size = strlen(id) + 1;
    const size_t names_at = sizeof(session_t) + dimensions.columns * sizeof(termlog_t);
    session_t *session = mem_zeroed(1, names_at + owner_size + id_size);
    *session =
        (session_t){.context = context,
                    .quota = quota_of(context->quotas, owner),
                    .incarnation = context->store ? context->store->database->incarnation : 0,
                    .dimensions = dimensions,
                    .references = 1,
                    .lock = PTHREAD_MUTEX_INITIALIZER};
    session->field = *field;
    *field = (field_t){0};
    session->owner = memcpy((char *)session + names_at, owner, owner_size);
    session->id = memcpy(session->owner + owner_size, id, id_size);
    for (size_t j = 0; j < dimensions.columns; j++)
        termlog_init(&session->logs[j], &session->field, dimensions.rows);
    solver_init(&session->solver, &session->field, session->dimensions);
    return session;
}

void session_free(session_t *session)
{
    session_unhold(session, session->held);
    solver_clear(&session->solver);
    for (size_t j = 0; j < session->dimensions.columns; j++)
        termlog_clear(&session->logs[j]);
    field_clear(&session->field);
    pthread_mutex_destroy(&session->lock);
    free(session);
}

bool session_not_found(const char *id, work_t *work)
{
    return fail(work, NOT_FOUND,
                "there is no session \"%s\"; it may have been deleted or have expired",
                excerpt_string(id).text);
}

static bool lock_briefly(pthread_mutex_t *lock)
{
    if (pthread_mutex_trylock(lock) == 0)
        return true;
    const struct timespec until = clock_wall_after(IO_LOCK_WAIT_US);
    return pthread_mutex_timedlock(lock, &until) == 0;
}

bool session_lock(session_t *session, work_t *work)
{
    if (!(work->lane == LANE_IO && lock_briefly(&session->lock))) {
        if (!work_may_block(work))
            return false;
        pthread_mutex_lock(&session->lock);
    }
    if (!session->deleted)
        return true;
    session_unlock(session);
    return session_not_found(session->id, work);
}

void session_unlock(session_t *session)
{
    pthread_mutex_unlock(&session->lock);
}

static void wake_all(session_t *session)
{
    watcher_t *watcher;
    LIST_FOREACH (watcher, &session->watchers, link) {
        if (watcher->wants_changes || session->deleted)
            watcher->wake(watcher);
    }
}

void session_changed(session_t *session, size_t held)
{
    account(session, held);
    wake_all(session);
}

void session_summarise(summary_t *summary, const session_t *session)
{
    summary->id = session->id;
    summary->field = session->field.name;
    summary->modulus = session->field.modulus;
    summary->dimensions = session->dimensions;
    summary->criteria = session->criteria;
    summary->ttl = session->ttl;
    for (size_t j = 0; j < session->dimensions.columns; j++) {
        extent_t extent;
        termlog_extent(&extent, &session->logs[j]);
        summary_add_column(summary, j, &extent);
    }
}

bool session_summary(summary_t *summary, session_t *session, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session);
    session_unlock(session);
    return true;
}

static void copy_page(vec_t *out, const session_t *session, size_t from, size_t count)
{
    const size_t width = session->dimensions.columns;
    if (width == 1) {
        termlog_read(out, session->logs, from, count);
        return;
    }
    vec_t *columns = vecs_new(width, &session->field);
    for (size_t j = 0; j < width; j++)
        termlog_read(&columns[j], &session->logs[j], from, count);
    block_join(out, columns, width);
    vecs_free(columns, width);
}

/* Copying a page and writing it out takes some times its size, and some bytes for each entry. So
 * it is cut to a small part of the room that sessions leave. */
bool session_read(vec_t *out, session_t *session, size_t from, size_t count, work_t *work)
{
    const dimensions_t d = session->dimensions;
    size_t room = size_min(work_room(work) / 16, MAX_PAGE_BYTES), bytes = room / d.columns;
    count = size_min(count, size_max(room / 2 / (d.rows * d.columns), 1));
    if (!session_lock(session, work))
        return false;
    for (size_t j = 0; j < d.columns; j++)
        count = size_min(count, size_minus(session->logs[j].length, from));
    bool ok = work_spend(work, 10 * (double)count);
    if (ok)
        count = termlog_measure(&bytes, session->logs, from, count);
    ok = ok && work_spend(work, (double)(bytes * d.columns)) &&
         work_reserve(work, 2 * (double)(bytes * d.columns));
    if (ok)
        copy_page(out, session, from, count);
    session_unlock(session);
    return ok;
}

static void set_frozen(session_t *session, bool frozen)
{
    for (size_t j = 0; j < session->dimensions.columns; j++)
        termlog_set_frozen(&session->logs[j], frozen);
}

static void add_watcher(session_t *session, watcher_t *watcher)
{
    if (!watcher->watching)
        LIST_INSERT_HEAD(&session->watchers, watcher, link);
    watcher->watching = true;
}

/* With the lock. */
static bool lend(session_t *session, watcher_t *watcher, work_t *work)
{
    if (!session->borrower) {
        session->borrower = work;
        set_frozen(session, true);
        session->lent = mem_resize(NULL, session->dimensions.columns, sizeof *session->lent);
        for (size_t j = 0; j < session->dimensions.columns; j++)
            session->lent[j] = session->logs[j].settled;
        return true;
    }
    if (clock_steady_ms() >= work->deadline)
        return fail(work, COMPUTE_TIMEOUT,
                    "another request kept this session computing past compute-timeout; ask again");
    add_watcher(session, watcher);
    watcher->wants_solver = true;
    work->problem.code = RETRY_ON_WAKE;
    return false;
}

bool session_borrow(summary_t *summary, session_t *session, watcher_t *watcher, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session);
    bool ok = lend(session, watcher, work);
    session_unlock(session);
    return ok;
}

/* A state that sessions have no room for is dropped, to be rebuilt when it is next needed. */
static size_t hold_solver(session_t *session, size_t *bytes)
{
    work_t work = {.pinned = session->held};
    *bytes = solver_bytes(&session->solver);
    size_t growth = size_minus(*bytes, session->solver_bytes);
    if (growth == 0 || session_hold(session, growth, SHARE_SESSIONS, &work))
        return growth;
    solver_clear(&session->solver);
    solver_init(&session->solver, &session->field, session->dimensions);
    *bytes = 0;
    return 0;
}

bool session_return(session_t *session, bool ok, work_t *work)
{
    size_t bytes;
    const measure_t measure = solver_measure(&session->solver);
    size_t held = hold_solver(session, &bytes);
    if (!ok && work->problem.code == COMPUTE_TIMEOUT)
        session->stalled = STALLED_SOLVING;

    pthread_mutex_lock(&session->lock);
    session->solved = measure;
    session->solver_bytes = bytes;
    session->borrower = NULL;
    free(session->lent);
    session->lent = NULL;
    set_frozen(session, false);
    account(session, held);
    watcher_t *watcher;
    LIST_FOREACH (watcher, &session->watchers, link) {
        if (watcher->wants_solver)
            watcher->wake(watcher);
        watcher->wants_solver = false;
    }
    session_unlock(session);
    return ok || (session->deleted && session_not_found(session->id, work));
}

bool session_is_wanted(session_t *session)
{
    bool wanted = false;
    pthread_mutex_lock(&session->lock);
    watcher_t *watcher;
    LIST_FOREACH (watcher, &session->watchers, link)
        wanted |= watcher->wants_solver;
    session_unlock(session);
    return wanted;
}

/* A matrix session keeps its degrees in the solver alone. */
bool session_status(summary_t *summary, status_t *status, session_t *session, watcher_t *watcher,
                    work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session);
    const bool known = is_scalar(session->dimensions) && session->solved.length == summary->length;
    if (known)
        status->verdict = verdict_of(session->solved, session->dimensions, session->criteria);
    const bool lent = !known && lend(session, watcher, work);
    session_unlock(session);
    if (!lent)
        return known;
    return session_return(
        session, solver_status(status, &session->solver, session->lent, session->criteria, work),
        work);
}

void session_watch(session_t *session, watcher_t *watcher)
{
    pthread_mutex_lock(&session->lock);
    add_watcher(session, watcher);
    watcher->wants_changes = true;
    session_unlock(session);
}

void session_unwatch(session_t *session, watcher_t *watcher)
{
    if (!watcher->watching)
        return;
    pthread_mutex_lock(&session->lock);
    LIST_REMOVE(watcher, link);
    *watcher = (watcher_t){.wake = watcher->wake};
    session_unlock(session);
}

void session_wake_watchers(session_t *session)
{
    pthread_mutex_lock(&session->lock);
    wake_all(session);
    session_unlock(session);
}

void session_mark_deleted(session_t *session)
{
    pthread_mutex_lock(&session->lock);
    session->deleted = true;
    if (session->borrower)
        session->borrower->cancelled = true;
    wake_all(session);
    session_unlock(session);
}
