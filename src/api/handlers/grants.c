#include "api/handlers/grants.h"

#include "api/handlers/request.h"
#include "api/reply/writer.h"
#include "base/util.h"

#define USUAL_SECONDS 3600

bool read_grant_request(call_t *call)
{
    if (!call->token)
        return fail(&call->work, INVALID_REQUEST,
                    "this daemon has no token-file, so a grant would keep nobody from anything");
    return (call->body.size == 0 || read_body(call)) &&
           (param_or(&call->params, PARAM_TTL, USUAL_SECONDS) > 0 ||
            fail(&call->work, INVALID_REQUEST, "a grant's ttl is at least 1 second"));
}

bool reply_grant(call_t *call)
{
    const params_t *params = &call->params;
    const grant_t grant = {
        param_given(params, PARAM_RIGHTS) ? RIGHT_APPEND + (right_t)params->number[PARAM_RIGHTS]
                                          : RIGHT_READ,
        (clock_unix_ms() + 999) / 1000 + param_or(params, PARAM_TTL, USUAL_SECONDS),
        session_identity(call->session)};
    buffer_t *out = call_begin_json(call, 201);
    write_open(out, "token", '"');
    grant_write(out, grant, (grantor_t){call->owner, call->token, call->id});
    write_close(out, '"');
    write_integer(out, "expires", grant.expires);
    return call_end_json(call, true);
}
