#include "api/handlers/subject.h"

#include "api/call/errand.h"
#include "api/handlers/request.h"
#include "base/util.h"
#include "residues/lifted.h"
#include "session/loan.h"

typedef struct {
    solver_t solver; /* once it has a field */
    vec_t *columns;  /* if there are several */
} own_subject_t;

static void clear_subject(call_t *call)
{
    own_subject_t *own = call->state;
    if (own->solver.field)
        solver_clear(&own->solver);
    vecs_free(own->columns, call->dimensions.columns);
}

const route_state_t subject_state = {.size = sizeof(own_subject_t), .clear = clear_subject};

static bool with_own(call_t *call, subject_fn *use)
{
    own_subject_t *own = call->state;
    const field_t *field = &call->own_field;
    const vec_t *entries = &call->batch.terms;
    const size_t width = call->dimensions.columns;
    if (width > 1 && !work_reserve(&call->work, (double)vec_bytes(entries)))
        return false;
    if (width > 1 && !own->columns) {
        if (!work_spend(&call->work, (double)vec_bytes(entries)))
            return false;
        own->columns = vecs_new(width, field);
        block_split(own->columns, width, entries);
    }
    if (!own->solver.field)
        solver_init(&own->solver, field, call->dimensions);
    return use(call, (subject_t){&own->solver, width > 1 ? own->columns : entries,
                                 .criteria = requested_criteria(call, field)});
}

static uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; text && *text; text++)
        hash = random_next(&hash) ^ (unsigned char)*text;
    return random_next(&hash);
}

static uint64_t key_of(const call_t *call)
{
    return hash_text(hash_text(hash_text(0, call->route->name), call->query), call->accept);
}

static bool advance(call_t *call, subject_t s)
{
    (void)s;
    return session_advance(call->session, &call->work);
}

/* A settled image has no solver, so each request has one of its own. */
static bool with_residues(call_t *call, subject_fn *use, const summary_t *summary)
{
    session_t *session = call->session;
    if (!session_advance(session, &call->work))
        return false;
    const survey_t *survey = &session->strands->survey;
    const shadow_t *image = summary->prime ? session_shadow(session, summary->prime) : NULL;
    shadow_t empty = {0};
    if (summary->prime && !image) {
        shadow_init(&empty, summary->prime, session->context->kernel);
        image = &empty;
    }
    vec_t lifted = vec_empty(&session->field);
    solver_t solver;
    solver_init(&solver, image ? &image->field : &session->field, SCALAR_DIMENSIONS);
    bool ok =
        use(call, (subject_t){&solver, image ? &image->terms : &lifted,
                              image ? shadow_criteria(image, survey->quest) : session->criteria,
                              summary, survey, image, image ? NULL : &lifted});
    solver_clear(&solver);
    vec_clear(&lifted);
    shadow_clear(&empty);
    return ok;
}

/* Notes what it was that ran out of time. */
static bool with_loan(call_t *call, subject_fn *use)
{
    session_t *session = call->session;
    summary_t summary;
    if (!session_borrow(&summary, session, call_prime(call), &call->watcher, &call->work))
        return false;
    bool ok = session->strands ? with_residues(call, use, &summary)
                               : use(call, (subject_t){&session->solver, session->lent,
                                                       session->criteria, .summary = &summary});
    const bool is_solved = session_is_advanced(session, summary.length);
    ok = session_return(session, ok, &call->work);
    if (!ok && is_solved && use != advance && call->work.problem.code == COMPUTE_TIMEOUT)
        session->stalled = key_of(call);
    return ok;
}

static bool run_loan(call_t *call, const void *use)
{
    return with_loan(call, (subject_fn *)use);
}

static bool resume(call_t *call, uint64_t key, subject_fn *use)
{
    bool ok =
        errand_await(call, (purpose_t){key, run_loan, (const void *)use, key != STALLED_SOLVING});
    if (ok)
        atomic_compare_exchange_strong(&call->session->stalled, &key, 0);
    return ok;
}

static bool resume_solving(call_t *call)
{
    return call->session->stalled != STALLED_SOLVING || resume(call, STALLED_SOLVING, advance);
}

bool with_subject(call_t *call, subject_fn *use)
{
    call_compute(call);
    if (!call->session)
        return with_own(call, use);
    if (call->session->stalled > STALLED_SOLVING && call->session->stalled == key_of(call))
        return resume(call, key_of(call), use);
    return resume_solving(call) && with_loan(call, use);
}

bool subject_status(status_t *status, subject_t s, work_t *work)
{
    if (s.lifted_terms)
        status->verdict = survey_verdict(s.survey);
    else if (s.image && (!s.survey->quest.kinds ||
                         (s.image->is_settled && s.image->found.form.outline.kind == GUESS_LINEAR)))
        status->verdict = survey_verdict_of(s.survey, s.image);
    else
        return solver_status(status, s.solver, s.terms, s.criteria, work);
    return true;
}

bool subject_polynomial(vec_t *p, subject_t s, bool with_terms, work_t *work)
{
    if (s.image && s.image->is_settled && s.image->found.form.outline.kind == GUESS_LINEAR) {
        poly_set(p, &s.image->coefficients);
        return poly_keep(p, work);
    }
    if (!s.lifted_terms)
        return solver_polynomial(p, s.solver, s.terms, work);
    return lifted_polynomial(p, s.survey, work) &&
           (!with_terms || lifted_terms(s.lifted_terms, p, s.survey, work));
}

bool find_standing(summary_t *summary, standing_t *standing, call_t *call)
{
    call_compute(call);
    return resume_solving(call) && session_standing(summary, standing, call->session,
                                                    call_prime(call), &call->watcher, &call->work);
}

extras_t requested_extras(const call_t *call)
{
    return (extras_t){call->params.number[PARAM_INCLUDE],
                      param_or(&call->params, PARAM_NEXT, -1),
                      param_or(&call->params, PARAM_FIRST_INDEX, call->batch.first_index),
                      call->params.text[PARAM_JUMP],
                      call->params.text[PARAM_BASE],
                      call->params.text[PARAM_EXPONENT_BOUND]};
}
