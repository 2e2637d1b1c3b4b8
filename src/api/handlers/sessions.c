#include "api/handlers/sessions.h"

#include "api/reply/standing.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "field/open.h"
#include "session/listing.h"

#define DEFAULT_PAGE_SESSIONS 100
#define MAX_PAGE_SESSIONS 1000
#define MAX_PAGE_TERMS 1000000

/* A grant's holder is not told whether another session has taken the id. */
bool find_session(call_t *call)
{
    registry_t *registry = &call->service->registry;
    const bool found =
        call->session || registry_get(&call->session, registry, call->owner, call->id, &call->work);
    if (call->grant.right != RIGHT_OWN &&
        (found ? session_identity(call->session) != call->grant.identity
               : call->work.problem.code == NOT_FOUND))
        return fail(&call->work, UNAUTHORIZED, "this grant's session was deleted or has expired");
    return found && registry_touch(registry, call->session, &call->work);
}

bool find_image(call_t *call)
{
    if (!call_prime(call))
        return true;
    field_clear(&call->own_field);
    return (call->session->strands ||
            fail(&call->work, INVALID_REQUEST,
                 "prime is for a session that was created with residues=true")) &&
           field_open_prime(&call->own_field, call_prime(call),
                            call->service->registry.context.kernel, &call->work);
}

bool require_image(call_t *call)
{
    return call_prime(call) || !call->session->strands
               ? find_image(call)
               : fail(&call->work, INVALID_REQUEST,
                      "this session holds its terms only modulo primes; say which with prime");
}

static bool write_listed(void *owner, const summary_t *summary)
{
    call_t *call = owner;
    buffer_t *out = &call->reply.body;
    size_t before = out->size;
    write_open(out, NULL, '{');
    write_summary(out, summary);
    write_close(out, '}');
    return work_reserve(&call->work, 1.5 * (double)(out->size - before));
}

bool list_sessions(call_t *call)
{
    const char *after = call->params.text[PARAM_AFTER] ? call->params.text[PARAM_AFTER] : "";
    size_t limit = (size_t)param_or(&call->params, PARAM_LIMIT, DEFAULT_PAGE_SESSIONS);
    if (limit == 0 || (*after && !session_id_is_valid(after)))
        return fail(&call->work, INVALID_REQUEST, "limit must be at least 1, and after an id");
    limit = size_min(limit, MAX_PAGE_SESSIONS);
    buffer_t *out = call_begin_json(call, 200);
    char next[SESSION_MAX_ID + 1];
    write_open(out, "sessions", '[');
    bool ok = sessions_list(next, &call->service->registry, call->owner, after, limit, write_listed,
                            call, &call->work);
    write_close(out, ']');
    write_string(out, "next", *next ? next : NULL);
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
        return fail(&call->work, INVALID_REQUEST,
                    "from is outside the indices that a term can have");
    size_t count =
        size_min((size_t)param_or(&call->params, PARAM_COUNT, MAX_PAGE_TERMS), MAX_PAGE_TERMS);
    const dimensions_t dimensions = call->session->dimensions;
    vec_t terms = vec_empty(call_prime(call) ? &call->own_field : &call->session->field);
    buffer_t *out = call_begin_json(call, 200);
    write_integer(out, "from", (int64_t)from);
    bool ok =
        session_read(&terms, call->session, call_prime(call), from, count, &call->work) &&
        (is_scalar(dimensions) ? write_elements(out, "terms", &terms, &call->work)
                               : write_matrices(out, "terms", &terms, dimensions, &call->work));
    vec_clear(&terms);
    return call_end_json(call, ok);
}
