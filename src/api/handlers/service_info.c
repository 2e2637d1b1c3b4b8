#include "api/handlers/service_info.h"

#include "api/reply/writer.h"
#include "base/assets.h"
#include "base/util.h"

bool reply_health(call_t *call)
{
    const session_context_t *context = &call->service->registry.context;
    if (context->store && !store_check_health(context->store, &call->work))
        return false;
    buffer_t *out = call_begin_json(call, 200);
    write_string(out, "status", "ok");
    write_string(out, "version", PACKAGE_VERSION);
    write_string(out, "kernel", context->kernel->name);
    return call_end_json(call, true);
}

static bool reply_with(call_t *call, const char *type, const void *bytes, size_t size)
{
    call->reply.status = 200;
    call->reply.type = type;
    buffer_add(&call->reply.body, bytes, size);
    return true;
}

bool reply_metrics(call_t *call)
{
    metrics_write(&call->reply.body, &call->service->metrics, &call->service->registry,
                  &call->service->traffic);
    return reply_with(call, "text/plain; version=0.0.4; charset=utf-8", NULL, 0);
}

bool reply_openapi(call_t *call)
{
    return reply_with(call, "application/json", call->service->openapi,
                      strlen(call->service->openapi));
}

static const char *media_type(const char *name)
{
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strstr(name, types[i][0]))
            return types[i][1];
    }
    return "application/octet-stream";
}

bool reply_asset(call_t *call)
{
    const char *name = call->id[0] ? call->id : "index.html";
    for (const asset_t *asset = page_assets; asset->name; asset++) {
        if (same_string(asset->name, name))
            return reply_with(call, media_type(name), asset->bytes, asset->size);
    }
    return fail(&call->work, NOT_FOUND, "the page has no file %s", excerpt_string(name).text);
}
