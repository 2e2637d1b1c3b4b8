#include "session/append.h"

#include "base/util.h"

static bool place(append_t *a, const session_t *session, size_t end)
{
    const termlog_t *log = &session->log;
    size_t conflict;
    if (a->offset == APPEND_AT_END && log->pending > 0)
        return problem_set(a->problem, OFFSET_REQUIRED,
                           "%zu terms wait behind a gap at index %zu, so the end is in doubt; say "
                           "with offset where this batch starts",
                           log->pending, log->length);
    a->start = a->offset == APPEND_AT_END ? end : (size_t)a->offset;
    if (!termlog_compare(&a->fresh, &conflict, log, a->start, a->terms)) {
        problem_set(a->problem, TERM_CONFLICT,
                    "the session holds a different term at index %zu; check the offset, or start a "
                    "new session",
                    conflict);
        a->problem->index = (int64_t)conflict;
        return false;
    }
    bool new_gap = a->offset != APPEND_AT_END && a->fresh > 0 && termlog_is_apart(log, a->start);
    return !new_gap || log->run_count < session->context->max_gaps ||
           problem_set(a->problem, LIMIT_EXCEEDED,
                       "the session has max-gaps (%zu) separate runs of pending terms; send the "
                       "missing ones first",
                       session->context->max_gaps);
}

static size_t bytes_for(const append_t *a)
{
    return a->fresh > 0 ? termlog_bytes_for(a->terms) : 0;
}

void append_admit(append_t *append, size_t end)
{
    const session_t *session = append->session;
    bool ok = place(append, session, end) &&
              (append->fresh == 0 || budget_hold(session->context->budget, bytes_for(append),
                                                 SHARE_SESSIONS, append->problem));
    append->state = ok ? APPEND_ADMITTED : APPEND_REFUSED;
}

void append_conclude(append_t *append, bool committed)
{
    session_t *session = append->session;
    append->state = committed ? APPEND_DONE : APPEND_DUE;
    if (!committed) {
        budget_adjust(session->context->budget, bytes_for(append), 0);
    } else if (append->fresh > 0) {
        termlog_insert(&session->log, append->start, append->terms);
        session_changed(session, bytes_for(append));
    }
    session_summarise(append->summary, session);
}

bool session_append(append_t *append, work_t *work)
{
    session_t *session = append->session;
    if (append->state != APPEND_DUE)
        return append->state == APPEND_DONE;
    if (session->context->store)
        return work_move_to(work, LANE_COMMIT);
    if (!session_lock(session, work))
        return false;
    size_t moved = append->terms->length + session->log.pending; /* if it fills a gap */
    if (work_spend(work, (double)moved))
        append_admit(append, session->log.length);
    if (append->state == APPEND_ADMITTED)
        append_conclude(append, true);
    session_unlock(session);
    return append->state == APPEND_DONE;
}

static bool take_in(session_t *session, size_t start, const vec_t *terms, size_t more_bytes,
                    share_t share, work_t *work)
{
    size_t bytes = termlog_bytes_for(terms) + more_bytes;
    if (!budget_hold(session->context->budget, bytes, share, &work->problem))
        return false;
    pthread_mutex_lock(&session->lock);
    termlog_insert(&session->log, start, terms);
    session_changed(session, bytes);
    session_unlock(session);
    return true;
}

bool session_seed(session_t *session, const vec_t *terms, work_t *work)
{
    return take_in(session, 0, terms, sizeof *session + field_bytes(&session->field),
                   SHARE_NEW_SESSIONS, work);
}

typedef struct {
    session_t *session;
    work_t *work;
} loader_t;

/* Threads may catch up side by side: each goes in order, and inserting twice changes nothing. */
static bool load_entry(void *visitor, int64_t revision, const entry_t *entry)
{
    session_t *session = ((loader_t *)visitor)->session;
    work_t *work = ((loader_t *)visitor)->work;
    vec_t terms = vec_empty(&session->field);
    bool ok = (entry_decode(&terms, entry) ||
               fail(work, STORE_UNAVAILABLE, "the store's copy of this session is damaged")) &&
              take_in(session, entry->start, &terms, 0, SHARE_SESSIONS, work);
    vec_clear(&terms);
    pthread_mutex_lock(&session->lock);
    if (ok && revision > session->revision)
        session->revision = revision;
    session_unlock(session);
    return ok;
}

bool session_catch_up(session_t *session, work_t *work)
{
    return store_read(session->context->store, session->key, session->revision, load_entry,
                      &(loader_t){session, work}, work);
}
