#include "api/handlers/appends.h"

#include "api/handlers/sessions.h"
#include "api/handlers/subject.h"
#include "api/reply/members.h"
#include "api/reply/standing.h"
#include "api/reply/writer.h"
#include "base/util.h"

#define MOST_BLOCKED_MS 5000

/* It waits with no thread and no connection, so that it holds up nobody else. */
static bool wait_for_writer(appending_t *a, call_t *call)
{
    const int64_t now = clock_steady_ms();
    if (!a->patient_until)
        a->patient_until =
            now + (int64_t)size_min(MOST_BLOCKED_MS,
                                    size_minus((size_t)call->work.deadline, (size_t)now));
    if (now >= a->patient_until)
        return fail(&call->work, STORE_UNAVAILABLE,
                    "another transaction keeps this session locked; try again");
    a->append.state = APPEND_DUE;
    return call_wait(call, now);
}

bool append_batch(appending_t *a, call_t *call, int64_t offset)
{
    if (!a->append.session)
        a->append = (append_t){.session = call->session,
                               .terms = &call->batch.terms,
                               .block = {.length = call->batch.terms.length / call->batch.term_size,
                                         .column = call->params.number[PARAM_COLUMN],
                                         .width = call->dimensions.columns,
                                         .prime = call_prime(call)},
                               .offset = offset,
                               .summary = &a->summary,
                               .work = &call->work};
    call->commit = &a->append;
    return a->append.state == APPEND_BLOCKED ? wait_for_writer(a, call)
                                             : session_append(&a->append);
}

bool append_terms(call_t *call)
{
    if (call->document.settings && !call->document.terms.at)
        return fail(&call->work, INVALID_REQUEST, "the body has no terms; send {\"terms\": [...]}");
    if (!append_batch(call->state, call, param_or(&call->params, PARAM_OFFSET, APPEND_AT_END)))
        return false;
    call->service->metrics.terms += call->batch.terms.length / call->batch.term_size;
    return true;
}

static bool reply_summary(call_t *call, const standing_t *standing)
{
    const appending_t *a = call->state;
    buffer_t *out = call_begin_json(call, 200);
    write_summary(out, &a->summary);
    write_integer(out, "offset", (int64_t)a->append.block.start);
    if (standing)
        write_standing(out, standing, &a->summary);
    answer_reading(out, &call->batch);
    return call_end_json(call, true);
}

bool reply_appended(call_t *call)
{
    appending_t *a = call->state;
    if (!param_or(&call->params, PARAM_EVALUATE, false))
        return reply_summary(call, NULL);
    standing_t standing; /* of one image, if any, so it owns nothing */
    return find_standing(&a->summary, &standing, call) && reply_summary(call, &standing);
}

/* Once the terms are stored it is too late to refuse. */
static bool reply_unevaluated(call_t *call)
{
    const appending_t *a = call->state;
    const problem_t *problem = &call->work.problem;
    if (a->append.state != APPEND_DONE)
        return false;
    batch_note(&call->batch, "the terms are stored, but not evaluated (%s): %s",
               problem_name(problem->code), problem->detail);
    return reply_summary(call, NULL);
}

static void clear_append(call_t *call)
{
    append_clear(&((appending_t *)call->state)->append);
}

const route_state_t append_state = {sizeof(appending_t), clear_append, reply_unevaluated};
