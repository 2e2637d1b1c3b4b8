#include "api/call/call.h"

#include "api/reply/writer.h"
#include "base/log.h"
#include "base/util.h"
#include "field/open.h"

#define LEAST_TIMED_BODY KIB /* so that the smallest requests need no further system call */

void call_init(call_t *call, service_t *service, void (*wake)(watcher_t *))
{
    call->service = service;
    call->watcher.wake = wake;
    work_init(&call->work, service->registry.context.budget);
    call->work.threads = service->solve_threads;
    call->work.traffic = &service->traffic;
    call->work.arrivals_seen = ++service->traffic.arrivals;
    call->work.deadline = CLOCK_STOPPED;
    call->work.max_digits = service->max_term_digits;
    call->work.max_nesting = service->max_nesting;
}

/* Frees all but the reply, which may wait a long time for a slow client. */
static void let_go(call_t *call)
{
    batch_clear(&call->batch);
    if (call->state && call->route->state->clear)
        call->route->state->clear(call);
    free(call->state);
    call->state = NULL;
    if (call->session)
        session_unwatch(call->session, &call->watcher);
    registry_release(&call->service->registry, call->session);
    call->session = NULL;
    field_clear(&call->own_field);
    document_clear(&call->document);
    buffer_clear(&call->body);
    work_release_to(&call->work, call->reply.body.capacity);
}

void call_clear(call_t *call)
{
    let_go(call);
    params_clear(&call->params);
    buffer_clear(&call->reply.degrees);
    buffer_clear(&call->reply.body);
    work_clear(&call->work);
}

static void start_clock(call_t *call)
{
    int64_t timeout = call->service->compute_timeout_ms;
    call->work.deadline = timeout ? clock_steady_ms() + timeout : WORK_NO_DEADLINE;
}

void call_compute(call_t *call)
{
    call->work.long_lane = LANE_COMPUTE;
    call->work.in_transit = false;
}

bool call_wait(call_t *call, int64_t when)
{
    const int64_t grant_ends = clock_steady_ms() + 1000 * call->grant.expires - clock_unix_ms() + 1;
    call->wake_at = call->grant.right != RIGHT_OWN && grant_ends < when ? grant_ends : when;
    call->work.deadline = CLOCK_STOPPED; /* waiting is not computing */
    call->work.problem.code = RETRY_ON_WAKE;
    return false;
}

buffer_t *call_begin_json(call_t *call, unsigned status)
{
    call->reply.status = status;
    call->reply.type = "application/json";
    call->reply.body.size = 0;
    write_open(&call->reply.body, NULL, '{');
    return &call->reply.body;
}

bool call_end_json(call_t *call, bool ok)
{
    buffer_add_string(&call->reply.body, "}\n");
    return ok;
}

void write_problem(buffer_t *out, const problem_t *problem)
{
    write_open(out, "type", '"');
    buffer_printf(out, "urn:masseyd:%s\"", problem_name(problem->code));
    write_string(out, "title", problem_title(problem->code));
    write_integer(out, "status", problem->status);
    write_string(out, "code", problem_name(problem->code));
    write_string(out, "detail", problem->detail);
    if (problem->sequence > 0)
        write_integer(out, "sequence", (int64_t)problem->sequence - 1);
    if (problem->index != PROBLEM_NOWHERE)
        write_integer(out, "index", problem->index);
    if (problem->line != PROBLEM_NOWHERE)
        write_integer(out, "line", problem->line);
}

outcome_t call_fail(call_t *call)
{
    const problem_t *problem = &call->work.problem;
    buffer_clear(&call->reply.body);
    if (problem->code == RETRY_ON_LANE)
        return CALL_MOVE;
    if (problem->code == RETRY_ON_WAKE) {
        if (call->work.deadline != CLOCK_STOPPED) /* it waits for the solver */
            call->wake_at = call->work.deadline;
        return CALL_PARK;
    }
    call->service->metrics.problems[problem->code]++;
    if (problem->code == INTERNAL_ERROR)
        log_line(LEVEL_ERROR, "%s: %s", call->route->name, problem->detail);
    if (call->state && call->route->state->recover && call->route->state->recover(call)) {
        if (problem->code == RETRY_ON_WAKE)
            return CALL_PARK;
    } else {
        write_problem(call_begin_json(call, problem->status), problem);
        call_end_json(call, true);
        call->reply.type = "application/problem+json";
        call->reply.location[0] = call->reply.degree[0] = '\0';
    }
    let_go(call);
    return CALL_DONE;
}

static outcome_t run_stages(call_t *call)
{
    work_t *work = &call->work;
    if (work->deadline == CLOCK_STOPPED)
        start_clock(call);
    if (call->route->state && !call->state)
        call->state = mem_zeroed(1, call->route->state->size);
    for (stage_fn *stage; (stage = call->route->stages[call->stage]); call->stage++) {
        size_t mark = work->reserved;
        work->long_lane = call->route->is_sessionless ? LANE_COMPUTE : LANE_SERVICE;
        work->in_transit = true;
        if (!stage(call)) {
            if (work->lane != LANE_COMMIT) /* what is to be committed stays reserved */
                work_release_to(work, mark);
            return call_fail(call);
        }
        if (call->reply.streaming && call->reply.body.size > 0)
            return CALL_EVENT;
    }
    let_go(call);
    return CALL_DONE;
}

static void record_stretch(call_t *call)
{
    const uint64_t stretch = (uint64_t)call->work.longest_stretch_us;
    counter_t *longest = &call->service->metrics.longest_stretch_us;
    for (uint64_t known = *longest;
         stretch > known && !atomic_compare_exchange_weak(longest, &known, stretch);)
        continue;
    if (stretch > 1000UL * WORK_LONG_STRETCH_MS)
        log_line(LEVEL_WARNING, "%s computed for %ju ms without a look at its deadline",
                 call->route->name, (uintmax_t)stretch / 1000);
    call->work.longest_stretch_us = 0;
}

outcome_t call_run(call_t *call, lane_t lane)
{
    call->work.lane = lane;
    call->work.spent = 0;
    if (lane != LANE_IO || call->body.size > LEAST_TIMED_BODY)
        work_start_timing(&call->work);
    const outcome_t outcome = run_stages(call);
    work_stop_timing(&call->work);
    record_stretch(call);
    return outcome;
}
