#include "api/handlers/creation.h"

#include <stdio.h>

#include "api/handlers/appends.h"
#include "api/handlers/request.h"
#include "api/handlers/sessions.h"
#include "api/reply/members.h"
#include "api/reply/standing.h"
#include "base/util.h"

typedef struct {
    session_t *draft; /* a session that is not yet published */
    bool may_exist;   /* false for an id that was only just drawn */
    appending_t joining;
} creation_t;

static void release_draft(call_t *call)
{
    creation_t *c = call->state;
    append_clear(&c->joining.append);
    registry_release(&call->service->registry, c->draft);
}

const route_state_t creation_state = {.size = sizeof(creation_t), .clear = release_draft};

static bool check_quest(call_t *call)
{
    const uint64_t kinds = call->params.number[PARAM_KINDS];
    const bool has_residues = param_or(&call->params, PARAM_RESIDUES, false);
    work_t *work = &call->work;
    if (has_residues && field_is_finite(&call->own_field))
        return fail(work, INVALID_REQUEST,
                    "residues=true is for a sequence over Q; each append then names its prime");
    if (has_residues && kinds & ~(LIFTABLE_KINDS | ALL_KINDS))
        return fail(work, INVALID_REQUEST,
                    "from residues, the kinds are linear, holonomic, algebraic and differential");
    if (kinds && (!is_scalar(call->dimensions) || param_given(&call->params, PARAM_DEGREE_BOUND)))
        return fail(work, INVALID_REQUEST,
                    "kinds is for sequences of numbers, and takes no degree_bound");
    return guesses_check_kinds(kinds, &call->own_field, work);
}

bool draft_session(call_t *call)
{
    creation_t *c = call->state;
    c->may_exist = same_string(call->route->method, "PUT");
    if (!c->may_exist)
        session_random_id(call->id);
    if (!session_id_is_valid(call->id))
        return fail(&call->work, INVALID_REQUEST, "an id is 1 to %d of A-Z, a-z, 0-9, _ and -",
                    SESSION_MAX_ID);
    if (!open_field(call) || !check_quest(call))
        return false;
    c->draft = session_new(&call->service->registry.context, call->owner, call->id,
                           &call->own_field, call->dimensions);
    session_set_quest(
        c->draft,
        (quest_t){requested_criteria(call, &c->draft->field), call->params.number[PARAM_KINDS]},
        param_or(&call->params, PARAM_RESIDUES, false));
    c->draft->ttl = param_or(&call->params, PARAM_TTL, call->service->session_ttl);
    return true;
}

bool read_first_terms(call_t *call)
{
    const session_t *draft = ((creation_t *)call->state)->draft;
    return read_terms_in(call, &draft->field) &&
           (!draft->strands || call->batch.terms.length == 0 ||
            fail(&call->work, INVALID_REQUEST,
                 "a session of residues starts empty; append the terms with their prime"));
}

static const char *differing_setting(const session_t *a, const session_t *b)
{
    if (!same_string(a->field.name, b->field.name))
        return "field";
    if (a->field.modulus && !same_string(a->field.modulus, b->field.modulus))
        return "modulus";
    if (a->dimensions.rows != b->dimensions.rows)
        return "number of rows";
    if (a->dimensions.columns != b->dimensions.columns)
        return "number of columns";
    if (a->criteria.degree_bound != b->criteria.degree_bound)
        return "degree_bound";
    if (a->criteria.confirmations != b->criteria.confirmations)
        return "confirmations";
    if (a->kinds != b->kinds)
        return "set of kinds";
    if (!a->strands != !b->strands)
        return "setting of residues";
    return a->ttl != b->ttl ? "ttl" : NULL;
}

/* The request's terms are the session's first, so a repeated PUT doubles nothing. */
static bool join_existing(creation_t *c, call_t *call)
{
    if (!(call->session && c->joining.append.session) && !find_session(call))
        return false;
    const char *differs = differing_setting(call->session, c->draft);
    if (differs)
        return fail(&call->work, SESSION_CONFLICT,
                    "the session \"%s\" exists with a different %s; delete it or choose another id",
                    call->id, differs);
    return append_batch(&c->joining, call, 0);
}

static bool add_draft(bool *added, creation_t *c, call_t *call)
{
    registry_release(&call->service->registry, call->session); /* one that has just gone */
    call->session = NULL;
    append_clear(&c->joining.append);
    if (c->draft->held == 0 && !session_seed(c->draft, &call->batch.terms, &call->work))
        return false;
    session_summarise(&c->joining.summary, c->draft, 0);
    return registry_add(added, &call->service->registry, c->draft, &call->batch.terms, &call->work);
}

bool publish_session(call_t *call)
{
    creation_t *c = call->state;
    bool added = false;
    if (!c->may_exist && !add_draft(&added, c, call))
        return false;
    while (!added && !join_existing(c, call)) {
        if (call->work.problem.code != NOT_FOUND || !add_draft(&added, c, call))
            return false;
    }
    call->service->metrics.terms += call->batch.terms.length / call->batch.term_size;
    snprintf(call->reply.location, sizeof call->reply.location, "/v1/sessions/%s", c->draft->id);
    write_summary(call_begin_json(call, added ? 201 : 200), &c->joining.summary);
    answer_reading(&call->reply.body, &call->batch);
    return call_end_json(call, true);
}
