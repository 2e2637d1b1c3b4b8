#include "session/append.h"

#include "base/util.h"

#define MAX_RACES 1000

typedef struct {
    combined_t link;
    int64_t offset;
    const vec_t *terms;
    summary_t *summary;
    problem_t *problem;
    size_t start, fresh; /* where it goes, and how many of its terms are new */
    bool ok;
} append_t;

/* With the lock. `end` is the length, with the appends before it in its group. */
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
    return !new_gap || log->run_count < session->home->max_gaps ||
           problem_set(a->problem, LIMIT_EXCEEDED,
                       "the session has max-gaps (%zu) separate runs of pending terms; send the "
                       "missing ones first",
                       session->home->max_gaps);
}

static size_t bytes_for(const append_t *a)
{
    return a->fresh > 0 ? termlog_bytes_for(a->terms) : 0;
}

static bool admit(append_t *a, const session_t *session, size_t end)
{
    return place(a, session, end) &&
           (a->fresh == 0 ||
            budget_hold(session->home->budget, bytes_for(a), SHARE_SESSIONS, a->problem));
}

static void apply(append_t *a, session_t *session)
{
    if (a->fresh > 0) {
        termlog_insert(&session->log, a->start, a->terms);
        session_changed(session, bytes_for(a));
    }
    session_summarise(a->summary, session);
}

/* Appends that wait for the store together, and so share one commit. */
typedef struct {
    session_t *session;
    work_t *work; /* the leader's */
    combined_t *first, *last;
} group_t;

static append_t *next_in(const group_t *g, const append_t *a)
{
    return (append_t *)combined_after(&a->link, g->last);
}

/* Whether `a` can be checked against the log alone, with no regard to those before it. */
static bool is_independent(const append_t *a, const group_t *g)
{
    for (const append_t *b = (append_t *)g->first; b != a; b = next_in(g, b)) {
        if (!b->ok || b->fresh == 0)
            continue;
        size_t start = (size_t)a->offset;
        bool overlap = start < b->start + b->terms->length && b->start < start + a->terms->length;
        if (a->offset == APPEND_AT_END ? b->offset != APPEND_AT_END : overlap)
            return false;
    }
    return true;
}

/* With the lock. Ends the group before the first append that depends on another. */
static void admit_group(group_t *g)
{
    size_t end = g->session->log.length;
    for (append_t *a = (append_t *)g->first; a; a = next_in(g, a)) {
        a->ok = admit(a, g->session, end);
        if (a->ok && a->offset == APPEND_AT_END)
            end += a->terms->length;
        if (next_in(g, a) && !is_independent(next_in(g, a), g))
            g->last = &a->link;
    }
}

static void conclude_group(const group_t *g, bool committed, int64_t revision)
{
    session_t *session = g->session;
    pthread_mutex_lock(&session->lock);
    for (append_t *a = (append_t *)g->first; a; a = next_in(g, a)) {
        if (a->ok && committed)
            apply(a, session);
        else if (a->ok)
            budget_adjust(session->home->budget, bytes_for(a), 0);
    }
    if (committed && revision > session->revision)
        session->revision = revision;
    session_unlock(session);
}

/* *committed is false if another node got there first; the session has then caught up. */
static bool commit_once(bool *committed, group_t *g)
{
    session_t *session = g->session;
    if (!session_lock(session, g->work))
        return false;
    int64_t revision = session->revision;
    admit_group(g);
    session_unlock(session);

    entries_t entries = {0};
    for (append_t *a = (append_t *)g->first; a; a = next_in(g, a)) {
        if (a->ok && a->fresh > 0)
            entries_add(&entries, a->start, a->terms);
    }
    *committed = entries.count == 0;
    bool ok = *committed || store_append(session->home->store, committed, session->key, revision,
                                         &entries, g->work);
    conclude_group(g, *committed, revision + (int64_t)entries.count);
    entries_clear(&entries);
    if (!ok || *committed)
        return ok;
    return session_catch_up(session, g->work) &&
           (session->revision > revision || session_not_found(session->id, g->work));
}

static combined_t *commit_group(void *owner, combined_t *first, combined_t *last)
{
    group_t *g = owner;
    g->first = first;
    g->last = last;
    bool ok = true, committed = false;
    for (int races = 0; ok && !committed; races++)
        ok = races < MAX_RACES ? commit_once(&committed, g)
                               : fail(g->work, OVERLOADED,
                                      "other nodes keep appending to this session; try again");
    const problem_t problem = g->work->problem;
    for (append_t *a = (append_t *)first; !ok && a; a = next_in(g, a)) {
        a->ok = false;
        *a->problem = problem;
    }
    return g->last;
}

static bool append_durably(append_t *a, session_t *session, work_t *work)
{
    if (!work_may_block(work) || !work_reserve(work, entries_bytes(a->terms)))
        return false;
    group_t group = {.session = session, .work = work};
    combiner_submit(&session->appends, &a->link, commit_group, &group);
    return a->ok;
}

static bool append_in_memory(append_t *a, session_t *session, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    size_t moved = a->terms->length + session->log.pending; /* if it fills a gap */
    bool ok = work_spend(work, (double)moved) && admit(a, session, session->log.length);
    if (ok)
        apply(a, session);
    session_unlock(session);
    return ok;
}

bool session_append(summary_t *summary, session_t *session, int64_t *offset, const vec_t *terms,
                    work_t *work)
{
    append_t a = {.offset = *offset, .terms = terms, .summary = summary, .problem = &work->problem};
    bool ok = (session->home->store ? append_durably : append_in_memory)(&a, session, work);
    if (ok)
        *offset = (int64_t)a.start;
    return ok;
}

static bool take_in(session_t *session, size_t start, const vec_t *terms, size_t more_bytes,
                    share_t share, work_t *work)
{
    size_t bytes = termlog_bytes_for(terms) + more_bytes;
    if (!budget_hold(session->home->budget, bytes, share, &work->problem))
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
    return store_read(session->home->store, session->key, session->revision, load_entry,
                      &(loader_t){session, work}, work);
}
