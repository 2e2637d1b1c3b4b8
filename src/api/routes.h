/* Every route, declared once. Dispatch, the checks of parameters, metrics and the OpenAPI document
 * all read this table. */
#ifndef API_ROUTES_H
#define API_ROUTES_H

#include "api/call.h"

#define ROUTE_MAX_STAGES 6

typedef struct route {
    const char *method, *path; /* a path has at most one {variable} */
    const char *name, *summary;
    stage_fn *stages[ROUTE_MAX_STAGES + 1];
    param_set_t query, body;
    const char *schema; /* of a JSON reply, or the media type of any other; NULL for none */
    unsigned status;    /* on success */
    bool is_open;       /* needs no token */
    bool is_page;       /* its query is the page's own business */
} route_t;

extern const route_t routes[];
extern const size_t route_count;

/* Sets call->route and call->id; or fails, and for a wrong method sets call->reply.allow. */
bool route_find(call_t *call, const char *method, const char *path);

#endif
