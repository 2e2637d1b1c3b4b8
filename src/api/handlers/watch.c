/* A watcher is registered before it first looks, so no change can slip between look and wait. */
#include "api/handlers/watch.h"

#include "api/handlers/sessions.h"
#include "api/handlers/subject.h"
#include "api/reply/standing.h"
#include "api/reply/writer.h"
#include "base/util.h"

#define HEARTBEAT_MS 10000 /* so that proxies keep a quiet stream open */
#define RETRY_MS 1000

typedef struct {
    int64_t until; /* the end of the wait, or in a stream the next heartbeat */
    size_t held;   /* as a stream last sent it */
    standing_t standing;
} watch_t;

static void clear_watch(call_t *call)
{
    standing_clear(&((watch_t *)call->state)->standing);
}

static bool look(summary_t *summary, call_t *call)
{
    if (call->waits && !registry_refresh(&call->service->registry, call->session, &call->work))
        return false;
    return find_standing(summary, &((watch_t *)call->state)->standing, call);
}

bool begin_wait(call_t *call)
{
    int64_t wait = param_or(&call->params, PARAM_WAIT, 0);
    if (wait > 0) {
        ((watch_t *)call->state)->until = clock_steady_ms() + wait;
        call->waits = true;
        session_watch(call->session, &call->watcher);
    }
    return true;
}

bool reply_status(call_t *call)
{
    const watch_t *w = call->state;
    summary_t summary;
    if (!look(&summary, call))
        return false;
    if (w->standing.status.verdict.terms_needed > 0 && call->waits &&
        clock_steady_ms() < w->until && !call->service->draining)
        return call_wait(call, w->until);
    buffer_t *out = call_begin_json(call, 200);
    write_summary(out, &summary);
    write_standing(out, &w->standing, &summary);
    return call_end_json(call, true);
}

const route_state_t watch_state = {.size = sizeof(watch_t), .clear = clear_watch};

bool begin_events(call_t *call)
{
    call->reply.status = 200;
    call->reply.type = "text/event-stream";
    call->reply.streaming = true;
    if (call->headers_only)
        return true;
    call->waits = true;
    watch_t *w = call->state;
    w->until = clock_steady_ms() + HEARTBEAT_MS;
    w->held = SIZE_MAX;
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
    watch_t *w = call->state;
    summary_t summary;
    if (call->service->draining || call->headers_only)
        return true;
    if (!look(&summary, call))
        return false;
    if (summary.held != w->held) {
        w->held = summary.held;
        write_summary(begin_event(call, "status"), &summary);
        write_standing(&call->reply.body, &w->standing, &summary);
        end_event(call);
    } else if (clock_steady_ms() >= w->until) {
        buffer_add_string(&call->reply.body, ": heartbeat\n\n");
    } else {
        return call_wait(call, w->until);
    }
    w->until = clock_steady_ms() + HEARTBEAT_MS;
    call->work.deadline = CLOCK_STOPPED;
    return true;
}

/* A stream waits out what will pass, and otherwise ends with an event that says why. */
static bool recover_stream(call_t *call)
{
    problem_code_t code = call->work.problem.code;
    if (!call->reply.streaming)
        return false;
    if ((code == OVERLOADED || code == STORE_UNAVAILABLE) && !call->work.cancelled) {
        call_wait(call, clock_steady_ms() + RETRY_MS);
        return true;
    }
    if (code == NOT_FOUND)
        write_string(begin_event(call, "deleted"), "id", call->id);
    else
        write_problem(begin_event(call, "problem"), &call->work.problem);
    end_event(call);
    return true;
}

const route_state_t events_state = {sizeof(watch_t), clear_watch, recover_stream};
