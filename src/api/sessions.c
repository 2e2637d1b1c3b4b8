#include "api/sessions.h"

#include "api/answer.h"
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

/* A session that goes while the page is being written is left out. */
static bool write_listed(call_t *call, const char *id)
{
    session_t *session = NULL;
    summary_t summary;
    bool ok = work_spend(&call->work, 2e3) &&
              registry_get(&session, &call->service->registry, call->owner, id, &call->work) &&
              session_summary(&summary, session, &call->work);
    if (ok) {
        size_t before = call->reply.body.size;
        write_open(&call->reply.body, NULL, '{');
        write_summary(&call->reply.body, session, &summary);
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
