/* A watcher is registered before it first looks, so no change can slip between look and wait. */
#include "api/answer.h"
#include "api/stages.h"
#include "api/writer.h"
#include "base/util.h"

#define HEARTBEAT_MS 10000 /* so that proxies keep a quiet stream open */
#define RETRY_MS 1000

static bool look(summary_t *summary, verdict_t *verdict, call_t *call)
{
    bool watching = call->wait_until != 0;
    if (watching && !registry_refresh(&call->service->registry, call->session, &call->work))
        return false;
    call->work.home = LANE_COMPUTE;
    return session_status(summary, verdict, call->session, &call->watcher, &call->work);
}

bool begin_wait(call_t *call)
{
    int64_t wait = param_or(&call->params, PARAM_WAIT, 0);
    if (wait > 0) {
        call->wait_until = clock_steady_ms() + wait;
        session_watch(call->session, &call->watcher);
    }
    return true;
}

bool reply_status(call_t *call)
{
    verdict_t verdict;
    if (!look(&call->summary, &verdict, call))
        return false;
    if (verdict.terms_needed > 0 && call->wait_until && clock_steady_ms() < call->wait_until &&
        !call->service->draining)
        return call_wait(call, call->wait_until);
    buffer_t *out = call_begin_json(call, 200);
    write_summary(out, call->session, &call->summary);
    answer_verdict(out, &verdict);
    return call_end_json(call, true);
}

/* In a stream, call->summary is the last one sent and wait_until the next heartbeat. */
bool begin_events(call_t *call)
{
    call->reply.status = 200;
    call->reply.type = "text/event-stream";
    call->reply.streaming = true;
    call->summary.length = SIZE_MAX;
    call->wait_until = clock_steady_ms() + HEARTBEAT_MS;
    session_watch(call->session, &call->watcher);
    return true;
}

static buffer_t *begin_event(call_t *call, const char *name)
{
    buffer_printf(&call->reply.body, "event: %s\ndata: {", name);
    return &call->reply.body;
}

static void end_event(call_t *call)
{
    buffer_add_string(&call->reply.body, "}\n\n");
}

bool next_event(call_t *call)
{
    summary_t summary;
    verdict_t verdict;
    if (call->service->draining)
        return true;
    if (!look(&summary, &verdict, call))
        return false;
    if (summary.length != call->summary.length || summary.pending != call->summary.pending) {
        call->summary = summary;
        write_summary(begin_event(call, "status"), call->session, &summary);
        answer_verdict(&call->reply.body, &verdict);
        end_event(call);
    } else if (clock_steady_ms() >= call->wait_until) {
        buffer_add_string(&call->reply.body, ": heartbeat\n\n");
    } else {
        return call_wait(call, call->wait_until);
    }
    call->wait_until = clock_steady_ms() + HEARTBEAT_MS;
    call->work.deadline = CLOCK_STOPPED;
    return true;
}

bool events_recover(call_t *call)
{
    problem_code_t code = call->work.problem.code;
    if ((code == OVERLOADED || code == STORE_UNAVAILABLE) && !call->work.cancelled)
        return call_wait(call, clock_steady_ms() + RETRY_MS);
    if (code == NOT_FOUND)
        write_string(begin_event(call, "deleted"), "id", call->id);
    else
        write_problem(begin_event(call, "problem"), &call->work.problem);
    end_event(call);
    return true;
}
