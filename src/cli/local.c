#include "api/handlers/subject.h"
#include "api/routes.h"
#include "cli/commands.h"
#include "cli/progress.h"
#include "cli/report.h"

typedef struct {
    call_t call; /* first, so that a stage can find the rest */
    const options_t *options;
    progress_t progress;
} local_t;

static bool judge_first(call_t *call, subject_t s)
{
    local_t *local = (local_t *)call;
    status_t status;
    progress_show(&local->progress, "finding the degree");
    bool ok = solver_status(&status, s.solver, s.terms, s.criteria, &call->work);
    progress_hide(&local->progress);
    if (ok && report_lack(&status.verdict, local->options)) {
        call->params.given = (call->params.given | PARAM(COEFFICIENTS)) &
                             ~(PARAM(INCLUDE) | PARAM(NEXT) | PARAM(JUMP));
        call->params.number[PARAM_COEFFICIENTS] = call->params.number[PARAM_INCLUDE] = 0;
    }
    return ok;
}

/* What people should hear before the long work starts, and the text that they will want of it. */
static bool prepare_for_people(local_t *local)
{
    call_t *call = &local->call;
    const command_t command = local->options->command;
    report_warnings(&call->batch.warnings);
    call->batch.warnings.size = call->batch.doubts_size = 0;
    if (command == COMMAND_SOLVE && !with_subject(call, judge_first))
        return false;
    if (call->route->query & PARAM(INCLUDE) && is_scalar(call->dimensions) &&
        param_or(&call->params, PARAM_COEFFICIENTS, true))
        call->params.number[PARAM_INCLUDE] |= INCLUDE_TEXT;
    return true;
}

/* With no lanes to move to and nobody to wait for, the stages simply run in turn. */
static bool run_stages(local_t *local)
{
    call_t *call = &local->call;
    call->state = mem_zeroed(1, call->route->state->size);
    for (stage_fn *const *stage = call->route->stages; *stage; stage++) {
        if (!stage[1] && !local->options->json && !prepare_for_people(local))
            return false;
        progress_show(&local->progress, stage[1] ? "reading" : "computing the answer");
        bool ok = (*stage)(call);
        progress_hide(&local->progress);
        if (!ok)
            return false;
    }
    return true;
}

bool command_local(buffer_t *reply, options_t *options, work_t *work)
{
    service_t service = {
        .registry.context = {.budget = work->budget, .kernel = kernel_named("auto")},
        .max_term_digits = work->max_digits,
        .max_nesting = work->max_nesting};
    local_t local = {.options = options};
    call_t *call = &local.call;
    call_init(call, &service, NULL);
    call->work.deadline = WORK_NO_DEADLINE;
    call->work.traffic = NULL;
    call->route = route_named(options->route);
    call->params = options->params;
    call->params.fixed = call->params.given;
    call->content_type =
        param_given(&call->params, PARAM_ENCODING) ? "application/octet-stream" : NULL;
    bool ok =
        buffer_add_file(&call->body, options->path, work->budget->limit / 2, &call->work.problem) &&
        run_stages(&local);
    work->problem = call->work.problem;
    buffer_swap(reply, &call->reply.body);
    options->params = call->params;
    call->params = (params_t){0};
    call_clear(call);
    return ok;
}
