#include "api/handlers/predictions.h"

#include "api/handlers/known_equation.h"
#include "api/handlers/subject.h"
#include "api/reply/writer.h"
#include "field/element.h"
#include "guess/far/far_terms.h"
#include "input/text.h"

/* Writes `from`, and sets it as counted from the first term. */
static void write_start(fmpz_t from, call_t *call, const vec_t *terms)
{
    const char *text = call->params.text[PARAM_FROM];
    const fmpz_t first = {requested_extras(call).first_index};
    if (text)
        fmpz_set_str(from, text, 10);
    else
        fmpz_add_ui(from, first, terms->length);
    write_key(&call->reply.body, "from");
    integer_write(&call->reply.body, from);
    fmpz_sub(from, from, first);
}

/* from, terms, and any jump */
static bool write_prediction(buffer_t *out, call_t *call, const vec_t *p, const vec_t *terms)
{
    fmpz_t from;
    fmpz_init(from);
    write_start(from, call, terms);
    size_t count = (size_t)param_or(&call->params, PARAM_COUNT, 1);
    bool ok = answer_prediction(out, "terms", p, terms, from, count, &call->work) &&
              answer_jump(out, p, terms, call->params.text[PARAM_JUMP], &call->work);
    fmpz_clear(from);
    return ok;
}

static bool give_prediction(call_t *call, subject_t s)
{
    status_t status;
    if (!subject_status(&status, s, &call->work))
        return false;
    if (status.verdict.surplus < 0) /* also when the state is bound_exceeded */
        return fail(&call->work, UNDERDETERMINED,
                    "several recurrences of degree %jd fit these terms, and they predict "
                    "differently; send at least %jd more",
                    (intmax_t)status.verdict.degree, (intmax_t)-status.verdict.surplus);
    vec_t p = vec_empty(s.terms->field);
    buffer_t *out = call_begin_json(call, 200);
    bool ok =
        subject_polynomial(&p, s, true, &call->work) && write_prediction(out, call, &p, s.terms);
    write_string(out, "state", state_name(status.verdict.state));
    if (ok)
        prediction_doubt(&call->batch, &status.verdict, p.field);
    answer_warnings(out, &call->batch);
    vec_clear(&p);
    return call_end_json(call, ok);
}

bool reply_prediction(call_t *call)
{
    return with_subject(call, give_prediction);
}

typedef struct {
    batch_t recurrence;
    equation_t equation;
} known_t;

static void clear_known(call_t *call)
{
    known_t *known = call->state;
    batch_clear(&known->recurrence);
    equation_clear(&known->equation);
}

const route_state_t recurrence_state = {.size = sizeof(known_t), .clear = clear_known};

bool read_recurrence(call_t *call)
{
    known_t *known = call->state;
    batch_t *recurrence = &known->recurrence;
    const char *text = call->params.text[PARAM_RECURRENCE];
    const span_t member = call->document.members[MEMBER_RECURRENCE];
    if (!!text + !!member.at + !!call->params.text[PARAM_EQUATION] +
            !!call->document.members[MEMBER_EQUATION].at !=
        1)
        return fail(&call->work, INVALID_REQUEST,
                    "give recurrence once: c1 .. cL in a(n) = c1 a(n-1) + ... + cL a(n-L); or else "
                    "equation, the coefficients of a holonomic guess");
    if (!text && !member.at)
        return read_equation(&known->equation, call);
    batch_reset(recurrence, &call->own_field);
    bool ok = text ? text_read(recurrence, (span_t){text, text + strlen(text)},
                               (reading_t){FORMAT_LIST, false}, &call->work)
                   : document_read_value(recurrence, member, FORMAT_LIST, &call->work);
    return ok || problem_prefix(&call->work.problem, "in recurrence, ");
}

static bool predict_by_equation(call_t *call, equation_t *e)
{
    const vec_t *terms = &call->batch.terms;
    const size_t count = (size_t)param_or(&call->params, PARAM_COUNT, 1);
    if (terms->length < e->order || param_given(&call->params, PARAM_JUMP))
        return fail(&call->work, INVALID_REQUEST,
                    "an equation of order %zu takes at least its first %zu terms, and no jump",
                    e->order, e->order);
    call_compute(call);
    e->first_index = requested_extras(call).first_index;
    buffer_t *out = call_begin_json(call, 200);
    vec_t found = vec_empty(terms->field);
    multiplier_t m;
    multiplier_init(&m, terms->field, &call->work);
    fmpz_t from;
    fmpz_init(from);
    write_start(from, call, terms);
    bool ok = prediction_check_count(count, &call->work) &&
              far_terms(&found, e, terms, from, count, &m) &&
              write_elements(out, "terms", &found, &call->work);
    answer_warnings(out, &call->batch);
    fmpz_clear(from);
    multiplier_clear(&m);
    vec_clear(&found);
    return call_end_json(call, ok);
}

bool reply_known_prediction(call_t *call)
{
    known_t *known = call->state;
    if (known->equation.rows)
        return predict_by_equation(call, &known->equation);
    const batch_t *recurrence = &known->recurrence;
    const vec_t *terms = &call->batch.terms;
    const size_t order = recurrence->terms.length;
    if (terms->length != order)
        return fail(&call->work, INVALID_REQUEST,
                    "a recurrence of order %zu takes its first %zu terms, not %zu", order, order,
                    terms->length);
    call_compute(call);
    if (!work_spend(&call->work, (double)vec_bytes(&recurrence->terms)) ||
        !poly_keep(&recurrence->terms, &call->work))
        return false;
    vec_t p = vec_empty(terms->field);
    poly_reverse(&p, &recurrence->terms, order);
    poly_negate(&p);
    vec_resize(&p, order);
    buffer_t *out = call_begin_json(call, 200);
    bool ok = element_push_word(&p, 1, &call->work) && write_prediction(out, call, &p, terms);
    (call->batch.doubts_size > 0 ? answer_reading : answer_warnings)(out, &call->batch);
    vec_clear(&p);
    return call_end_json(call, ok);
}
