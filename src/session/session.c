#include "session/session.h"

#include <time.h>

#include "base/util.h"
#include "field/open.h"

#define IO_LOCK_WAIT_NS 200000
#define MAX_PAGE_BYTES (16 * MIB)

static size_t fixed_bytes(const session_t *session)
{
    const size_t malloc_overhead = 128;
    return sizeof *session + strlen(session->owner) + strlen(session->id) +
           field_bytes(&session->field) + malloc_overhead;
}

static void account(session_t *session, size_t newly_held)
{
    size_t in_use = fixed_bytes(session) + session->log.bytes + session->solver_bytes;
    budget_adjust(session->context->budget, session->held + newly_held, in_use);
    session->held = in_use;
}

session_t *session_new(const session_context_t *context, const char *owner, const char *id,
                       const char *field, const char *modulus, work_t *work)
{
    session_t *session = mem_zeroed(1, sizeof *session);
    *session = (session_t){.context = context, .references = 1, .lock = PTHREAD_MUTEX_INITIALIZER};
    size_t owner_size = strlen(owner) + 1, id_size = strlen(id) + 1;
    session->owner = memcpy(mem_resize(NULL, owner_size + id_size, 1), owner, owner_size);
    session->id = memcpy(session->owner + owner_size, id, id_size);
    termlog_init(&session->log, &session->field);
    if (!field_open(&session->field, field, modulus, context->kernel, work)) {
        session_free(session);
        return NULL;
    }
    solver_init(&session->solver, &session->field);
    return session;
}

void session_free(session_t *session)
{
    budget_adjust(session->context->budget, session->held, 0);
    if (session->solver.field)
        solver_clear(&session->solver);
    termlog_clear(&session->log);
    field_clear(&session->field);
    pthread_mutex_destroy(&session->lock);
    free(session->owner);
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
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += IO_LOCK_WAIT_NS;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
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
    summary->length = session->log.length;
    summary->pending = session->log.pending;
    summary->gap_count = termlog_gaps(summary->gaps, SUMMARY_MAX_GAPS, &session->log);
}

bool session_summary(summary_t *summary, session_t *session, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session);
    session_unlock(session);
    return true;
}

bool session_read(vec_t *out, session_t *session, size_t from, size_t count, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    count = size_min(count, size_minus(session->log.length, from));
    size_t bytes = size_min(session->log.bytes, MAX_PAGE_BYTES);
    if (field_is_finite(&session->field))
        bytes = size_min(bytes, (size_t)field_vector_bytes(&session->field, (double)count));
    bool ok = work_spend(work, (double)bytes) && work_reserve(work, 1.5 * (double)bytes);
    if (ok)
        termlog_read(out, &session->log, from, count, MAX_PAGE_BYTES);
    session_unlock(session);
    return ok;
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
        termlog_set_frozen(&session->log, true);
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
    problem_t refusal;
    *bytes = solver_bytes(&session->solver);
    size_t growth = size_minus(*bytes, session->solver_bytes);
    if (growth == 0 || budget_hold(session->context->budget, growth, SHARE_SESSIONS, &refusal))
        return growth;
    solver_clear(&session->solver);
    solver_init(&session->solver, &session->field);
    *bytes = 0;
    return 0;
}

bool session_return(session_t *session, bool ok, work_t *work)
{
    size_t length, degree, bytes;
    solver_progress(&length, &degree, &session->solver);
    size_t held = hold_solver(session, &bytes);

    pthread_mutex_lock(&session->lock);
    session->solved_length = length;
    session->solved_degree = degree;
    session->solver_bytes = bytes;
    session->borrower = NULL;
    termlog_set_frozen(&session->log, false);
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

bool session_status(summary_t *summary, verdict_t *verdict, session_t *session, watcher_t *watcher,
                    work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session);
    size_t degree = session->solved_degree;
    bool known = session->solved_length == summary->length;
    bool ok = known || lend(session, watcher, work);
    session_unlock(session);
    if (ok && !known)
        ok = session_return(
            session, solver_degree(&degree, &session->solver, &session->log.settled, work), work);
    *verdict = verdict_of(summary->length, degree, session->criteria);
    return ok;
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
