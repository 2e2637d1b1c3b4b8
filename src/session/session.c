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
           (session->strands ? sizeof *session->strands : 0) + malloc_overhead;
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

void session_account(session_t *session, size_t held)
{
    size_t in_use = session_fixed_bytes(session) + session->solver_bytes;
    for (size_t j = 0; j < session->dimensions.columns; j++)
        in_use += session->logs[j].bytes;
    in_use += session->strands ? strands_bytes(session->strands) : 0;
    adjust(session, session->held + held, in_use);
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

void session_set_quest(session_t *session, quest_t quest, bool has_residues)
{
    session->criteria = quest.criteria;
    session->kinds = quest.kinds;
    session->strands = has_residues ? strands_new(&session->field, quest) : NULL;
}

void session_forget(session_t *session)
{
    solver_clear(&session->solver);
    solver_init(&session->solver, &session->field, session->dimensions);
    if (session->vigil)
        trails_clear(&session->vigil->trails);
    free(session->vigil);
    session->vigil = NULL;
    if (session->strands)
        survey_reset(&session->strands->survey);
}

void session_free(session_t *session)
{
    session_unhold(session, session->held);
    session_forget(session);
    solver_clear(&session->solver);
    strands_free(session->strands);
    for (size_t j = 0; j < session->dimensions.columns; j++)
        termlog_clear(&session->logs[j]);
    field_clear(&session->field);
    pthread_mutex_destroy(&session->lock);
    free(session);
}

uint64_t session_identity(session_t *session)
{
    if (session->key != 0)
        return (uint64_t)session->key;
    if (session->nonce == 0)
        atomic_compare_exchange_strong(&session->nonce, &(uint64_t){0}, (uint64_t)store_new_key());
    return session->nonce;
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
    session_account(session, held);
    wake_all(session);
}

bool session_strand(strand_t **strand, session_t *session, uint64_t prime, work_t *work)
{
    *strand = strands_find(session->strands, prime);
    if (*strand)
        return true;
    if (session->strands->count == MAX_PRIMES)
        return fail(work, LIMIT_EXCEEDED, "a session holds at most %d primes; use larger ones",
                    MAX_PRIMES);
    if (!session_hold(session, STRAND_BYTES, SHARE_SESSIONS, work))
        return false;
    *strand = strands_add(session->strands, prime, session->context->kernel);
    session_account(session, STRAND_BYTES);
    return true;
}

/* An image that has no terms is seen as the session's own log, which is empty. */
static const termlog_t *logs_of(const session_t *session, uint64_t prime)
{
    const strand_t *strand = prime ? strands_find(session->strands, prime) : NULL;
    return strand ? &strand->log : session->logs;
}

void session_summarise(summary_t *summary, const session_t *session, uint64_t prime)
{
    summary->id = session->id;
    summary->field = session->field.name;
    summary->modulus = session->field.modulus;
    summary->dimensions = session->dimensions;
    summary->criteria = session->criteria;
    summary->ttl = session->ttl;
    summary->kinds = session->kinds;
    summary->has_residues = session->strands != NULL;
    summary->prime = prime;
    extent_t extent;
    for (size_t j = 0; j < session->dimensions.columns; j++) {
        termlog_extent(&extent, logs_of(session, prime) + j);
        summary_add_column(summary, j, &extent);
    }
    for (size_t i = 0; session->strands && !prime && i < session->strands->count; i++) {
        termlog_extent(&extent, &session->strands->all[i]->log);
        summary_add_image(summary, &extent);
    }
}

bool session_summary(summary_t *summary, session_t *session, uint64_t prime, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session, prime);
    session_unlock(session);
    return true;
}

static void copy_page(vec_t *out, const termlog_t *logs, size_t width, size_t from, size_t count)
{
    if (width == 1) {
        termlog_read(out, logs, from, count);
        return;
    }
    vec_t *columns = vecs_new(width, out->field);
    for (size_t j = 0; j < width; j++)
        termlog_read(&columns[j], &logs[j], from, count);
    block_join(out, columns, width);
    vecs_free(columns, width);
}

/* Copying a page and writing it out takes some times its size, and some bytes for each entry. So
 * it is cut to a small part of the room that sessions leave. */
bool session_read(vec_t *out, session_t *session, uint64_t prime, size_t from, size_t count,
                  work_t *work)
{
    const dimensions_t d = session->dimensions;
    size_t room = size_min(work_room(work) / 16, MAX_PAGE_BYTES), bytes = room / d.columns;
    count = size_min(count, size_max(room / 2 / (d.rows * d.columns), 1));
    if (!session_lock(session, work))
        return false;
    const termlog_t *logs = logs_of(session, prime);
    for (size_t j = 0; j < d.columns; j++)
        count = size_min(count, size_minus(logs[j].length, from));
    bool ok = work_spend(work, 10 * (double)count);
    if (ok)
        count = termlog_measure(&bytes, logs, from, count);
    ok = ok && work_spend(work, (double)(bytes * d.columns)) &&
         work_reserve(work, 2 * (double)(bytes * d.columns));
    if (ok && count > 0)
        copy_page(out, logs, d.columns, from, count);
    session_unlock(session);
    return ok;
}

void session_add_watcher(session_t *session, watcher_t *watcher)
{
    if (!watcher->watching)
        LIST_INSERT_HEAD(&session->watchers, watcher, link);
    watcher->watching = true;
}

void session_watch(session_t *session, watcher_t *watcher)
{
    pthread_mutex_lock(&session->lock);
    session_add_watcher(session, watcher);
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
