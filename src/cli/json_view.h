/* The members of a parsed reply, with harmless values for those that it lacks. */
#ifndef CLI_JSON_VIEW_H
#define CLI_JSON_VIEW_H

#include <jansson.h>

static inline long long number(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static inline const char *text(const json_t *object, const char *key)
{
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

#endif
