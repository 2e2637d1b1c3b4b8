#include "api/handlers/subject.h"

#include "api/handlers/request.h"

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
                                 requested_criteria(call, field), NULL});
}

bool with_subject(call_t *call, subject_fn *use)
{
    session_t *session = call->session;
    call_compute(call);
    if (!session)
        return with_own(call, use);
    summary_t summary;
    if (!session_borrow(&summary, session, &call->watcher, &call->work))
        return false;
    bool ok = use(call, (subject_t){&session->solver, session->lent, session->criteria, &summary});
    return session_return(session, ok, &call->work);
}

extras_t requested_extras(const call_t *call)
{
    return (extras_t){call->params.number[PARAM_INCLUDE], param_or(&call->params, PARAM_NEXT, -1),
                      param_or(&call->params, PARAM_FIRST_INDEX, call->batch.first_index)};
}
