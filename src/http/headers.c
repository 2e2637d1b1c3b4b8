#include "http/headers.h"

static const char page_policy[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static void add(struct MHD_Response *response, const char *name, const char *value)
{
    if (value && *value)
        MHD_add_response_header(response, name, value);
}

static void add_cors(struct MHD_Response *response, header_options_t options)
{
    add(response, "Access-Control-Allow-Origin", options.allowed_origin);
    add(response, "Vary", "Origin");
    if (!options.preflight) {
        add(response, "Access-Control-Expose-Headers",
            "Location, Retry-After, Massey-Degree, Massey-Degrees, Massey-State");
        return;
    }
    add(response, "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE");
    add(response, "Access-Control-Allow-Headers",
        "Authorization, Content-Type, Content-Encoding, Accept, Last-Event-ID");
    add(response, "Access-Control-Max-Age", "600");
}

void headers_add(struct MHD_Response *response, const call_t *call, header_options_t options)
{
    const reply_t *reply = &call->reply;
    add(response, "Content-Type", reply->type);
    add(response, "Cache-Control", "no-store");
    add(response, "X-Content-Type-Options", "nosniff");
    add(response, "Location", reply->location);
    add(response, "Allow", reply->status == MHD_HTTP_METHOD_NOT_ALLOWED ? reply->allow : NULL);
    add(response, "Massey-Degree", reply->degree);
    add(response, "Massey-Degrees", reply->degree[0] ? reply->degrees.data : NULL);
    add(response, "Massey-State", reply->degree[0] ? reply->state : NULL);
    add(response, "Retry-After", reply->status == MHD_HTTP_SERVICE_UNAVAILABLE ? "1" : NULL);
    add(response, "WWW-Authenticate", reply->status == MHD_HTTP_UNAUTHORIZED ? "Bearer" : NULL);
    add(response, "Accept-Encoding",
        reply->status == MHD_HTTP_UNSUPPORTED_MEDIA_TYPE ? "gzip" : NULL);
    add(response, "X-Accel-Buffering", reply->streaming ? "no" : NULL);
    add(response, "Connection", options.closing ? "close" : NULL);
    add(response, "Content-Security-Policy",
        call->route && call->route->is_page ? page_policy : NULL);
    if (options.allowed_origin)
        add_cors(response, options);
}
