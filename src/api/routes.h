/* Every route, declared once. Dispatch, the checks of parameters, metrics and the OpenAPI document
 * all read this table. */
#ifndef API_ROUTES_H
#define API_ROUTES_H

#include "api/call/call.h"

extern const route_t routes[];
extern const size_t route_count;

/* Sets call->route and call->id, and reads the query; or fails, and for a wrong method sets
 * call->reply.allow. This and the checks of the caller come before the body. */
bool route_find(call_t *call, const char *method, const char *path);

/* For a name that is in the table. */
const route_t *route_named(const char *name);

/* Row i of the metrics is for route i, and the row after those for requests that have none. */
void routes_name_metrics(metrics_t *metrics);

#endif
