#include "session/loan.h"

#include "base/util.h"

static void set_lent(session_t *session, bool lent)
{
    for (size_t j = 0; j < session->dimensions.columns; j++)
        termlog_set_frozen(&session->logs[j], lent);
    if (session->strands)
        strands_set_lent(session->strands, lent);
}

bool session_lend(session_t *session, watcher_t *watcher, work_t *work)
{
    if (!session->borrower) {
        session->borrower = work;
        set_lent(session, true);
        session->lent = mem_resize(NULL, session->dimensions.columns, sizeof *session->lent);
        for (size_t j = 0; j < session->dimensions.columns; j++)
            session->lent[j] = session->logs[j].settled;
        return true;
    }
    if (clock_steady_ms() >= work->deadline)
        return fail(work, COMPUTE_TIMEOUT,
                    "another request kept this session computing past compute-timeout; ask again");
    session_add_watcher(session, watcher);
    watcher->wants_solver = true;
    work->problem.code = RETRY_ON_WAKE;
    return false;
}

bool session_borrow(summary_t *summary, session_t *session, uint64_t prime, watcher_t *watcher,
                    work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session, prime);
    bool ok = session_lend(session, watcher, work);
    session_unlock(session);
    return ok;
}

/* A state that sessions have no room for is dropped, to be rebuilt when it is next needed. */
static size_t hold_solver(session_t *session, size_t *bytes)
{
    work_t work = {.pinned = session->held};
    *bytes = solver_bytes(&session->solver) +
             (session->vigil ? sizeof(vigil_t) + trails_bytes(&session->vigil->trails) : 0) +
             (session->strands ? survey_bytes(&session->strands->survey) : 0);
    size_t growth = size_minus(*bytes, session->solver_bytes);
    if (growth == 0 || session_hold(session, growth, SHARE_SESSIONS, &work))
        return growth;
    session_forget(session);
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
    set_lent(session, false);
    session_account(session, held);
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

static bool keep_vigil(session_t *session, work_t *work)
{
    if (!session->vigil) {
        session->vigil = mem_zeroed(1, sizeof *session->vigil);
        session->vigil->length = SIZE_MAX;
    }
    vigil_t *vigil = session->vigil;
    if (vigil->length == session->lent->length)
        return true;
    const guess_options_t options = {session->kinds, NO_LIMIT, NO_LIMIT,
                                     .confirmations = (size_t)session->criteria.confirmations,
                                     .trails = &vigil->trails};
    guesses_t guesses = {0};
    const size_t mark = work->reserved;
    bool ok = guesses_find(&guesses, session->lent, &session->solver, options, work);
    if (ok) {
        outlook_of(&vigil->outlook, &guesses, options.confirmations);
        vigil->length = session->lent->length;
    }
    guesses_clear(&guesses);
    work_release_to(work, mark);
    return ok;
}

bool session_advance(session_t *session, work_t *work)
{
    if (session->strands)
        return survey_update(&session->strands->survey, work);
    return solver_advance(&session->solver, session->lent, work) &&
           (!session->kinds || keep_vigil(session, work));
}

bool session_is_advanced(const session_t *session, size_t length)
{
    return session->strands ? session->strands->survey.is_current
                            : solver_measure(&session->solver).length == length;
}

shadow_t *session_shadow(session_t *session, uint64_t prime)
{
    const survey_t *survey = &session->strands->survey;
    for (size_t i = 0; i < survey->count; i++) {
        if (survey->shadows[i]->prime == prime)
            return survey->shadows[i];
    }
    return NULL;
}
