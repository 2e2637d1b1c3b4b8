#include "api/openapi.h"

#include "api/routes.h"
#include "base/assets.h"
#include "base/util.h"

static json_t *reference(const char *schema)
{
    return json_pack("{s:s+}", "$ref", "#/components/schemas/", schema);
}

static json_t *choice_schema(const char *const *choices)
{
    json_t *list = json_array();
    for (; *choices; choices++)
        json_array_append_new(list, json_string(*choices));
    return json_pack("{s:s, s:o}", "type", "string", "enum", list);
}

static json_t *array_schema(json_t *items)
{
    return json_pack("{s:s, s:o}", "type", "array", "items", items);
}

static json_t *or_string(json_t *schema)
{
    return json_pack("{s:[o, {s:s}]}", "oneOf", schema, "type", "string");
}

static json_t *integer_schema(const param_info_t *info)
{
    const json_int_t most = (json_int_t)info->most;
    return json_pack("{s:s, s:I, s:I}", "type", "integer", "minimum",
                     info->type == TYPE_SIGNED ? -most : (json_int_t)info->least, "maximum", most);
}

static json_t *param_schema(const param_info_t *info)
{
    switch (info->type) {
    case TYPE_INTEGER:
    case TYPE_SIGNED:
        return integer_schema(info);
    case TYPE_SPLIT:
        return json_pack("{s:[o, {s:s}]}", "oneOf", integer_schema(info), "const", "lines");
    case TYPE_TERMS:
        return or_string(reference("TermsIn"));
    case TYPE_SEQUENCES:
        return array_schema(or_string(array_schema(reference("ElementIn"))));
    case TYPE_INDEX:
        return json_pack("{s:s}", "type", "integer");
    case TYPE_NUMBER:
    case TYPE_WORD:
        return or_string(json_pack("{s:s}", "type", "integer"));
    case TYPE_SECONDS:
        return json_pack("{s:s, s:i}", "type", "number", "minimum", 0);
    case TYPE_CHOICE:
        return choice_schema(info->choices);
    case TYPE_CHOICES:
        return array_schema(choice_schema(info->choices));
    case TYPE_STRINGS:
        return array_schema(json_pack("{s:s}", "type", "string"));
    case TYPE_TEXTS:
        return or_string(array_schema(json_pack("{s:s}", "type", "string")));
    case TYPE_ELEMENTS:
        return array_schema(reference("ElementIn"));
    default:
        return json_pack("{s:s}", "type", info->type == TYPE_BOOLEAN ? "boolean" : "string");
    }
}

static json_t *parameters(const route_t *route)
{
    json_t *list = json_array();
    const char *variable = strchr(route->path, '{');
    if (variable)
        json_array_append_new(list, json_pack("{s:s%, s:s, s:b, s:{s:s}}", "name", variable + 1,
                                              strcspn(variable + 1, "}"), "in", "path", "required",
                                              true, "schema", "type", "string"));
    for (const param_info_t *info = param_table; info < param_table + PARAM_TOTAL; info++) {
        if (route->query >> (info - param_table) & 1)
            json_array_append_new(list, json_pack("{s:s, s:s, s:s, s:o}", "name", info->name, "in",
                                                  "query", "description", info->help, "schema",
                                                  param_schema(info)));
    }
    return list;
}

static json_t *request_body(const route_t *route)
{
    json_t *properties = json_object();
    for (const param_info_t *info = param_table; info < param_table + PARAM_TOTAL; info++) {
        if (route->body >> (info - param_table) & 1) {
            json_t *schema = param_schema(info);
            json_object_set_new(schema, "description", json_string(info->help));
            json_object_set_new(properties, info->name, schema);
        }
    }
    json_t *object = json_pack("{s:s, s:o, s:b}", "type", "object", "properties", properties,
                               "additionalProperties", false);
    if (!(route->body & PARAM(TERMS)))
        return json_pack("{s:b, s:{s:{s:o}}}", "required", true, "content", "application/json",
                         "schema", object);
    return json_pack("{s:{s:{s:{s:[o,o]}}, s:{s:{s:s}}, s:{}}}", "content", "application/json",
                     "schema", "oneOf", object, reference("TermsIn"), "text/plain", "schema",
                     "type", "string", "application/octet-stream");
}

static json_t *success(const route_t *route)
{
    json_t *response = json_pack("{s:s}", "description", route->summary);
    if (!route->schema)
        return response;
    json_t *content = strchr(route->schema, '/') ? json_pack("{s:{}}", route->schema)
                                                 : json_pack("{s:{s:o}}", "application/json",
                                                             "schema", reference(route->schema));
    if (route->may_reply_in_binary)
        json_object_set_new(content, "application/octet-stream", json_object());
    json_object_set_new(response, "content", content);
    return response;
}

static json_t *operation(const route_t *route)
{
    json_t *responses = json_pack("{s:{s:s}}", "default", "$ref", "#/components/responses/Problem");
    char status[12];
    *write_decimal(status, route->status) = '\0';
    json_object_set_new(responses, status, success(route));
    if (same_string(route->method, "PUT")) /* when it exists already */
        json_object_set_new(responses, "200", success(route));
    return json_pack("{s:s*, s:s, s:s, s:o, s:o*, s:o, s:o*}", "x-grant",
                     route->right == RIGHT_OWN ? NULL : right_names[route->right - RIGHT_APPEND],
                     "operationId", route->name, "summary", route->summary, "parameters",
                     parameters(route), "requestBody", route->body ? request_body(route) : NULL,
                     "responses", responses, "security", route->is_open ? json_array() : NULL);
}

char *openapi_document(void)
{
    json_t *document =
        json_loadb((const char *)openapi_assets->bytes, openapi_assets->size, 0, NULL);
    json_t *paths = json_object_get(document, "paths");
    json_object_set_new(json_object_get(document, "info"), "version", json_string(PACKAGE_VERSION));
    for (const route_t *route = routes; route < routes + route_count; route++) {
        char method[8] = "";
        for (size_t i = 0; route->method[i]; i++)
            method[i] = (char)(route->method[i] | 0x20);
        if (!json_object_get(paths, route->path))
            json_object_set_new(paths, route->path, json_object());
        json_object_set_new(json_object_get(paths, route->path), method, operation(route));
    }
    char *text = json_dumps(document, JSON_INDENT(1));
    json_decref(document);
    return text;
}
