#include "session/append.h"

#include <flint/ulong_extras.h>

#include "base/util.h"

static bool deal_out(append_t *a)
{
    if (a->block.width == 1 || a->columns)
        return true;
    double bytes = (double)vec_bytes(a->terms);
    if (!work_spend(a->work, bytes) || !work_reserve(a->work, bytes))
        return false;
    a->columns = vecs_new(a->block.width, a->terms->field);
    block_split(a->columns, a->block.width, a->terms);
    return true;
}

static const vec_t *column_of(const append_t *a, size_t j)
{
    return a->columns ? &a->columns[j] : a->terms;
}

static termlog_t *log_of(const append_t *a, size_t j)
{
    return a->strand ? &a->strand->log : &a->session->logs[a->block.column + j];
}

void append_clear(append_t *append)
{
    vecs_free(append->columns, append->block.width);
    *append = (append_t){0};
}

static bool check_end(const append_t *a, size_t j)
{
    const termlog_t *log = log_of(a, j);
    if (log->pending > 0)
        return fail(a->work, OFFSET_REQUIRED,
                    "%zu terms wait behind a gap at index %zu, so the end is in doubt; say with "
                    "offset where this batch starts",
                    log->pending, log->length);
    return log->length == log_of(a, 0)->length ||
           fail(a->work, OFFSET_REQUIRED,
                "columns %zu and %zu have different lengths, so the end is in doubt; say with "
                "offset where this batch starts",
                a->block.column, a->block.column + j);
}

static bool check_column(append_t *a, size_t j)
{
    const termlog_t *log = log_of(a, j);
    size_t fresh, conflict, most = a->session->context->max_gaps;
    if (a->offset == APPEND_AT_END && !check_end(a, j))
        return false;
    if (!termlog_compare(&fresh, &conflict, log, a->block.start, column_of(a, j))) {
        fail(a->work, TERM_CONFLICT,
             "the session holds a different term at index %zu; check the offset, or start a new "
             "session",
             conflict);
        a->work->problem.index = (int64_t)conflict;
        return a->session->dimensions.columns > 1 &&
               problem_prefix(&a->work->problem, "column %zu: ", a->block.column + j);
    }
    a->fresh += fresh;
    bool new_gap = a->offset != APPEND_AT_END && fresh > 0 && termlog_is_apart(log, a->block.start);
    return !new_gap || log->run_count < most ||
           fail(a->work, LIMIT_EXCEEDED,
                "the session has max-gaps (%zu) separate runs of pending terms; send the missing "
                "ones first",
                most);
}

static size_t bytes_for(const append_t *a)
{
    return a->fresh > 0 ? a->block.width * termlog_bytes_for(column_of(a, 0)) : 0;
}

void append_admit(append_t *append, size_t ahead)
{
    session_t *session = append->session;
    append->work->pinned = session->held;
    append->state = APPEND_REFUSED;
    if (append->block.prime &&
        !session_strand(&append->strand, session, append->block.prime, append->work))
        return;
    append->block.start = append->offset == APPEND_AT_END ? log_of(append, 0)->length + ahead
                                                          : (size_t)append->offset;
    append->fresh = 0;
    bool ok = true;
    for (size_t j = 0; ok && j < append->block.width; j++)
        ok = check_column(append, j);
    ok = ok && (append->fresh == 0 ||
                session_hold(append->session, bytes_for(append), SHARE_SESSIONS, append->work));
    append->state = ok ? APPEND_ADMITTED : APPEND_REFUSED;
}

static void insert(const append_t *a, size_t held)
{
    for (size_t j = 0; j < a->block.width; j++)
        termlog_insert(log_of(a, j), a->block.start, column_of(a, j));
    session_changed(a->session, held);
    a->work->pinned = a->session->held;
}

void append_conclude(append_t *append, bool committed)
{
    append->state = committed ? APPEND_DONE : APPEND_DUE;
    if (!committed)
        session_unhold(append->session, bytes_for(append));
    else if (append->fresh > 0)
        insert(append, bytes_for(append));
    session_summarise(append->summary, append->session, append->block.prime);
}

bool session_append(append_t *append)
{
    session_t *session = append->session;
    work_t *work = append->work;
    if (append->state != APPEND_DUE)
        return append->state == APPEND_DONE;
    if (!deal_out(append))
        return false;
    if (session->context->store)
        return work_reserve(work, entries_bytes(append->terms)) && work_move_to(work, LANE_COMMIT);
    if (!session_lock(session, work))
        return false;
    if (append->block.prime)
        append->strand = strands_find(session->strands, append->block.prime);
    size_t moved = append->terms->length; /* and those behind any gap that it fills */
    for (size_t j = 0; j < append->block.width; j++)
        moved += log_of(append, j)->pending * session->dimensions.rows;
    if (work_spend(work, (double)moved))
        append_admit(append, 0);
    if (append->state == APPEND_ADMITTED)
        append_conclude(append, true);
    session_unlock(session);
    return append->state == APPEND_DONE;
}

/* For terms that need no checking. */
static bool take_in(append_t a, size_t more_bytes, share_t share)
{
    session_t *session = a.session;
    work_t *work = a.work;
    a.fresh = 1;
    size_t mark = work->reserved;
    work->pinned = session->held;
    bool ok = deal_out(&a) && session_hold(session, bytes_for(&a) + more_bytes, share, work);
    if (ok) {
        pthread_mutex_lock(&session->lock);
        insert(&a, bytes_for(&a) + more_bytes);
        session_unlock(session);
    }
    append_clear(&a);
    work_release_to(work, mark);
    return ok;
}

block_t session_first_block(const session_t *session, const vec_t *terms)
{
    const dimensions_t d = session->dimensions;
    return (block_t){.length = terms->length / (d.rows * d.columns), .width = d.columns};
}

bool session_seed(session_t *session, const vec_t *terms, work_t *work)
{
    return take_in((append_t){session, terms, session_first_block(session, terms), .work = work},
                   session_fixed_bytes(session), SHARE_NEW_SESSIONS);
}

void session_count_entries(session_t *session, int64_t after, const entry_t *entries, size_t count)
{
    for (size_t i = (size_t)(session->revision - after); i < count; i++) {
        session->revision++;
        if (session->context->store->database->shared)
            session->digest += entry_digest(&entries[i], session->revision);
    }
}

typedef struct {
    int64_t revision;
    uint64_t unmatched; /* the session's digest, less that of the entries read so far */
    work_t *work;
} audit_t;

static bool audit_entry(void *visitor, int64_t revision, const entry_t *entry)
{
    audit_t *audit = visitor;
    audit->unmatched -= revision <= audit->revision ? entry_digest(entry, revision) : 0;
    return work_spend(audit->work, 500 + (double)entry->bytes.size);
}

bool session_audit(bool *agrees, session_t *session, work_t *work)
{
    store_t *store = session->context->store;
    const int64_t incarnation = store->database->incarnation;
    *agrees = true;
    if (session->incarnation == incarnation)
        return true;
    pthread_mutex_lock(&session->lock);
    audit_t audit = {session->revision, session->digest, work};
    session_unlock(session);
    const record_t record = {.key = session->key, .dimensions = session->dimensions};
    if (audit.revision > 0 && !store_read(store, &record, 0, audit_entry, &audit, work))
        return false;
    *agrees = audit.unmatched == 0;
    if (*agrees)
        session->incarnation = incarnation;
    return true;
}

typedef struct {
    session_t *session;
    work_t *work;
} loader_t;

static bool damaged(work_t *work)
{
    return fail(work, STORE_UNAVAILABLE, "the store's copy of this session is damaged");
}

static bool find_stored_strand(append_t *a)
{
    if (!a->session->strands || !n_is_prime(a->block.prime))
        return (!a->session->strands && !a->block.prime) || damaged(a->work);
    pthread_mutex_lock(&a->session->lock);
    bool ok = session_strand(&a->strand, a->session, a->block.prime, a->work);
    session_unlock(a->session);
    return ok;
}

/* Threads may catch up side by side: each goes in order, and inserting twice changes nothing. */
static bool load_entry(void *visitor, int64_t revision, const entry_t *entry)
{
    session_t *session = ((loader_t *)visitor)->session;
    work_t *work = ((loader_t *)visitor)->work;
    append_t a = {session, .block = entry->block, .work = work};
    if (!find_stored_strand(&a))
        return false;
    vec_t terms = vec_empty(a.strand ? &a.strand->shadow.field : &session->field);
    a.terms = &terms;
    bool ok = (entry_decode(&terms, entry, session->dimensions.rows) || damaged(work)) &&
              take_in(a, 0, SHARE_SESSIONS);
    vec_clear(&terms);
    pthread_mutex_lock(&session->lock);
    session_count_entries(session, revision - 1, entry, ok);
    session_unlock(session);
    return ok && work_spend(work, 500 + (double)entry->bytes.size);
}

bool session_catch_up(session_t *session, int64_t revision, work_t *work)
{
    const record_t record = {
        .key = session->key, .dimensions = session->dimensions, .revision = revision};
    return store_read(session->context->store, &record, session->revision, load_entry,
                      &(loader_t){session, work}, work);
}
