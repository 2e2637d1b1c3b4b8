#include "api/results.h"

#include <stdio.h>

#include "api/answer.h"
#include "api/request.h"
#include "api/sessions.h"
#include "api/writer.h"
#include "base/util.h"
#include "field/element.h"
#include "input/binary.h"

/* A sequence and its solver: a session's on loan, or the request's own. */
typedef struct {
    solver_t *solver;
    const vec_t *terms;
    criteria_t criteria;
    const summary_t *summary; /* of the session, if there is one */
} subject_t;

typedef bool subject_fn(call_t *call, subject_t subject);

static bool check_binary_reply(call_t *call, const field_t *field)
{
    const params_t *params = &call->params;
    bool encoded = param_given(params, PARAM_ENCODING);
    if (!wants_binary_reply(call))
        return !encoded || !call->session ||
               fail(&call->work, INVALID_REQUEST,
                    "encoding is for a reply asked for with Accept: application/octet-stream");
    if (!encoded || param_given(params, PARAM_INCLUDE) || param_given(params, PARAM_NEXT))
        return fail(
            &call->work, INVALID_REQUEST,
            "a binary reply takes encoding, and holds only coefficients: no include or next");
    return binary_check_field(field, (encoding_t)params->number[PARAM_ENCODING], &call->work);
}

static bool write_binary(call_t *call, const vec_t *p, const verdict_t *verdict)
{
    reply_t *reply = &call->reply;
    reply->status = 200;
    reply->type = "application/octet-stream";
    reply->state = state_name(verdict->state);
    snprintf(reply->degree, sizeof reply->degree, "%jd", (intmax_t)verdict->degree);
    return binary_write(&reply->body, p, (encoding_t)call->params.number[PARAM_ENCODING],
                        &call->work);
}

static bool write_json(call_t *call, const vec_t *p, const verdict_t *verdict, subject_t s)
{
    buffer_t *out = call_begin_json(call, 200);
    if (call->session)
        write_summary(out, s.summary);
    else
        answer_settings(out, p->field->name, p->field->modulus, s.criteria, s.terms->length);
    answer_verdict(out, verdict);
    extras_t extras = {call->params.number[PARAM_INCLUDE], param_or(&call->params, PARAM_NEXT, -1)};
    bool ok = answer_polynomial(out, p, s.solver, s.terms, extras, &call->work);
    if (!call->session)
        answer_reading(out, &call->batch);
    return call_end_json(call, ok);
}

static bool give_polynomial(call_t *call, subject_t s)
{
    vec_t p = vec_empty(s.terms->field);
    bool ok =
        check_binary_reply(call, p.field) && solver_polynomial(&p, s.solver, s.terms, &call->work);
    if (ok) {
        verdict_t verdict = verdict_of(s.terms->length, p.length - 1, s.criteria);
        ok = wants_binary_reply(call) ? write_binary(call, &p, &verdict)
                                      : write_json(call, &p, &verdict, s);
    }
    vec_clear(&p);
    return ok;
}

static bool write_prediction(call_t *call, const vec_t *p, const vec_t *terms, state_t state)
{
    const char *text = call->params.text[PARAM_FROM];
    fmpz_t from;
    fmpz_init_set_ui(from, terms->length);
    if (text)
        integer_read(from, text, strlen(text), 10);
    buffer_t *out = call_begin_json(call, 200);
    write_key(out, "from");
    integer_write(out, from);
    size_t count = (size_t)param_or(&call->params, PARAM_COUNT, 1);
    bool ok = answer_prediction(out, "terms", p, terms, from, count, &call->work);
    write_string(out, "state", state_name(state));
    fmpz_clear(from);
    return call_end_json(call, ok);
}

static bool give_prediction(call_t *call, subject_t s)
{
    size_t degree;
    if (!solver_degree(&degree, s.solver, s.terms, &call->work))
        return false;
    verdict_t verdict = verdict_of(s.terms->length, degree, s.criteria);
    if (verdict.surplus < 0) /* also when the state is bound_exceeded */
        return fail(&call->work, UNDERDETERMINED,
                    "several recurrences of degree %zu fit these terms, and they predict "
                    "differently; send at least %jd more",
                    degree, (intmax_t)-verdict.surplus);
    vec_t p = vec_empty(s.terms->field);
    bool ok = solver_polynomial(&p, s.solver, s.terms, &call->work) &&
              write_prediction(call, &p, s.terms, verdict.state);
    vec_clear(&p);
    return ok;
}

static bool with_session(call_t *call, subject_fn *give)
{
    session_t *session = call->session;
    call_compute(call);
    summary_t summary;
    if (!session_borrow(&summary, session, &call->watcher, &call->work))
        return false;
    bool ok = give(
        call, (subject_t){&session->solver, &session->logs->settled, session->criteria, &summary});
    return session_return(session, ok, &call->work);
}

bool reply_polynomial(call_t *call)
{
    return with_session(call, give_polynomial);
}

bool reply_prediction(call_t *call)
{
    return with_session(call, give_prediction);
}

bool reply_solution(call_t *call)
{
    const field_t *field = &call->own_field;
    solver_t solver;
    solver_init(&solver, field);
    call_compute(call);
    bool ok = give_polynomial(
        call, (subject_t){&solver, &call->batch.terms, requested_criteria(call, field), NULL});
    solver_clear(&solver);
    return ok;
}
