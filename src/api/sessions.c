#include <stdio.h>

#include "api/answer.h"
#include "api/stages.h"
#include "api/writer.h"
#include "base/util.h"

#define DEFAULT_PAGE_SESSIONS 100
#define MAX_PAGE_SESSIONS 1000
#define MAX_PAGE_TERMS 1000000

void write_summary(buffer_t *out, const session_t *session, const summary_t *summary)
{
    write_string(out, "id", session->id);
    answer_settings(out, &session->field, session->criteria, summary->length);
    write_integer(out, "ttl", session->ttl);
    write_integer(out, "pending", (int64_t)summary->pending);
    write_open(out, "missing", '[');
    for (size_t i = 0; i < summary->gap_count; i++) {
        write_open(out, NULL, '[');
        write_integer(out, NULL, (int64_t)summary->gaps[i].from);
        write_integer(out, NULL, (int64_t)summary->gaps[i].to);
        write_close(out, ']');
    }
    write_close(out, ']');
}

bool find_session(call_t *call)
{
    return (call->session || registry_get(&call->session, &call->service->registry, call->owner,
                                          call->id, &call->work)) &&
           registry_touch(call->session, &call->work);
}

bool draft_session(call_t *call)
{
    if (call->id[0] == '\0')
        session_random_id(call->id);
    if (!session_id_is_valid(call->id))
        return fail(&call->work, INVALID_REQUEST, "an id is 1 to %d of A-Z, a-z, 0-9, _ and -",
                    SESSION_MAX_ID);
    call->work.home = LANE_COMPUTE; /* to prove a large field sound */
    session_t *draft =
        session_new(&call->service->registry.home, call->owner, call->id,
                    call->params.text[PARAM_FIELD], call->params.text[PARAM_MODULUS], &call->work);
    if (draft) {
        draft->criteria = requested_criteria(call, &draft->field);
        draft->ttl = param_or(&call->params, PARAM_TTL, call->service->session_ttl);
    }
    call->draft = draft;
    return draft != NULL;
}

static const char *differing_setting(const session_t *a, const session_t *b)
{
    if (!same_string(a->field.name, b->field.name))
        return "field";
    if (a->field.modulus && !same_string(a->field.modulus, b->field.modulus))
        return "modulus";
    if (a->criteria.degree_bound != b->criteria.degree_bound)
        return "degree_bound";
    if (a->criteria.confirmations != b->criteria.confirmations)
        return "confirmations";
    return a->ttl != b->ttl ? "ttl" : NULL;
}

static bool append_at(call_t *call, int64_t offset)
{
    if (!call->append.session)
        call->append = (append_t){.session = call->session,
                                  .terms = &call->batch.terms,
                                  .offset = offset,
                                  .summary = &call->summary,
                                  .problem = &call->work.problem};
    return session_append(&call->append, &call->work);
}

/* The request's terms are the session's first, so a repeated PUT doubles nothing. */
static bool join_existing(call_t *call)
{
    if (!call->append.session && !find_session(call))
        return false;
    const char *differs = differing_setting(call->session, call->draft);
    if (differs)
        return fail(&call->work, SESSION_CONFLICT,
                    "the session \"%s\" exists with a different %s; delete it or choose another id",
                    call->id, differs);
    return append_at(call, 0);
}

static bool add_draft(bool *added, call_t *call)
{
    registry_release(&call->service->registry, call->session); /* one that has just gone */
    call->session = NULL;
    call->append = (append_t){0};
    if (call->draft->held == 0 && !session_seed(call->draft, &call->batch.terms, &call->work))
        return false;
    session_summarise(&call->summary, call->draft);
    return registry_add(added, &call->service->registry, call->draft, &call->work);
}

bool publish_session(call_t *call)
{
    bool added = false;
    while (!added && !join_existing(call)) {
        if (call->work.problem.code != NOT_FOUND || !add_draft(&added, call))
            return false;
    }
    call->service->metrics.terms += call->batch.terms.length;
    snprintf(call->reply.location, sizeof call->reply.location, "/v1/sessions/%s", call->draft->id);
    write_summary(call_begin_json(call, added ? 201 : 200), call->draft, &call->summary);
    answer_reading(&call->reply.body, &call->batch);
    return call_end_json(call, true);
}

/* A session that goes while the page is being written is left out. */
static bool write_listed(call_t *call, const char *id)
{
    session_t *session = NULL;
    bool ok = work_spend(&call->work, 2e3) &&
              registry_get(&session, &call->service->registry, call->owner, id, &call->work) &&
              session_summary(&call->summary, session, &call->work);
    if (ok) {
        size_t before = call->reply.body.size;
        write_open(&call->reply.body, NULL, '{');
        write_summary(&call->reply.body, session, &call->summary);
        write_close(&call->reply.body, '}');
        ok = work_reserve(&call->work, 1.5 * (double)(call->reply.body.size - before));
    }
    registry_release(&call->service->registry, session);
    return ok || call->work.problem.code == NOT_FOUND;
}

bool list_sessions(call_t *call)
{
    const char *after = call->params.text[PARAM_AFTER] ? call->params.text[PARAM_AFTER] : "";
    size_t limit = (size_t)param_or(&call->params, PARAM_LIMIT, DEFAULT_PAGE_SESSIONS);
    if (limit == 0 || (*after && !session_id_is_valid(after)))
        return fail(&call->work, INVALID_REQUEST, "limit must be at least 1, and after an id");
    limit = size_min(limit, MAX_PAGE_SESSIONS);
    buffer_t ids = {0}, *out = call_begin_json(call, 200);
    bool ok =
        registry_list(&ids, &call->service->registry, call->owner, after, limit + 1, &call->work);
    const char *id = buffer_string(&ids), *last = NULL;
    write_open(out, "sessions", '[');
    for (; ok && *id && limit > 0; limit--, id += strlen(id) + 1)
        ok = write_listed(call, last = id);
    write_close(out, ']');
    write_string(out, "next", *id ? last : NULL);
    buffer_clear(&ids);
    return call_end_json(call, ok);
}

bool delete_session(call_t *call)
{
    call->reply.status = 204;
    return registry_delete(&call->service->registry, call->owner, call->id, &call->work);
}

bool append_terms(call_t *call)
{
    if (call->document.settings && !call->document.terms.at)
        return fail(&call->work, INVALID_REQUEST, "the body has no terms; send {\"terms\": [...]}");
    if (!append_at(call, param_or(&call->params, PARAM_OFFSET, APPEND_AT_END)))
        return false;
    call->service->metrics.terms += call->batch.terms.length;
    return true;
}

static bool reply_summary(call_t *call, const verdict_t *verdict)
{
    buffer_t *out = call_begin_json(call, 200);
    write_summary(out, call->session, &call->summary);
    write_integer(out, "offset", (int64_t)call->append.start);
    if (verdict)
        answer_verdict(out, verdict);
    answer_reading(out, &call->batch);
    return call_end_json(call, true);
}

bool reply_appended(call_t *call)
{
    verdict_t verdict;
    if (!param_or(&call->params, PARAM_EVALUATE, false))
        return reply_summary(call, NULL);
    call->work.home = LANE_COMPUTE;
    return session_status(&call->summary, &verdict, call->session, &call->watcher, &call->work) &&
           reply_summary(call, &verdict);
}

void reply_unevaluated(call_t *call)
{
    const problem_t *problem = &call->work.problem;
    buffer_printf(&call->batch.warnings, "the terms are stored, but not evaluated (%s): %.*s\n",
                  problem_name(problem->code), (int)strcspn(problem->detail, "\n"),
                  problem->detail);
    reply_summary(call, NULL);
}

bool reply_terms(call_t *call)
{
    uint64_t from = 0;
    const char *text = call->params.text[PARAM_FROM];
    if (text && !parse_count(&from, text, INT64_MAX))
        return fail(&call->work, INVALID_REQUEST, "from is beyond any index that a term can have");
    size_t count =
        size_min((size_t)param_or(&call->params, PARAM_COUNT, MAX_PAGE_TERMS), MAX_PAGE_TERMS);
    vec_t terms = vec_empty(&call->session->field);
    buffer_t *out = call_begin_json(call, 200);
    write_integer(out, "from", (int64_t)from);
    bool ok = session_read(&terms, call->session, from, count, &call->work) &&
              write_elements(out, "terms", &terms, &call->work);
    vec_clear(&terms);
    return call_end_json(call, ok);
}
