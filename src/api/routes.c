#include "api/routes.h"

#include <stdio.h>

#include "api/handlers/appends.h"
#include "api/handlers/creation.h"
#include "api/handlers/grants.h"
#include "api/handlers/guessing.h"
#include "api/handlers/paper.h"
#include "api/handlers/predictions.h"
#include "api/handlers/request.h"
#include "api/handlers/service_info.h"
#include "api/handlers/sessions.h"
#include "api/handlers/solve.h"
#include "api/handlers/solve_many.h"
#include "api/handlers/subject.h"
#include "api/handlers/watch.h"
#include "base/util.h"

#define FIELD_PARAMS (PARAM(FIELD) | PARAM(MODULUS))
#define SETTINGS                                                                                   \
    (FIELD_PARAMS | PARAM(DEGREE_BOUND) | PARAM(CONFIRMATIONS) | PARAM(ROWS) | PARAM(COLUMNS))
#define READING (PARAM(FORMAT) | PARAM(ENCODING) | PARAM(COUNT))
#define EXTRAS                                                                                     \
    (PARAM(INCLUDE) | PARAM(NEXT) | PARAM(FIRST_INDEX) | PARAM(JUMP) | PARAM(BASE) |               \
     PARAM(EXPONENT_BOUND))
#define SOLVING (SETTINGS | EXTRAS | PARAM(COEFFICIENTS))
#define GUESSING                                                                                   \
    (PARAM(KINDS) | PARAM(NEXT) | PARAM(MAX_ORDER) | PARAM(MAX_DEGREE) | PARAM(FIRST_INDEX))
#define PREDICTING                                                                                 \
    (FIELD_PARAMS | PARAM(RECURRENCE) | PARAM(EQUATION) | PARAM(JUMP) | PARAM(FROM) |              \
     PARAM(COUNT) | PARAM(FORMAT) | PARAM(FIRST_INDEX))
#define APPENDING (PARAM(OFFSET) | PARAM(PRIME) | PARAM(COLUMN) | PARAM(WIDTH) | PARAM(EVALUATE))
#define SESSION_SETTINGS (SETTINGS | PARAM(KINDS) | PARAM(RESIDUES) | PARAM(TTL))
#define CREATING                                                                                   \
    .query = SESSION_SETTINGS | READING, .body = SESSION_SETTINGS | PARAM(FORMAT) | PARAM(TERMS)

/* clang-format off */
const route_t routes[] = {
    {"GET", "/v1/sessions/{id}", "getStatus", "A session's status",
     {find_session, find_image, begin_wait, reply_status}, &watch_state,
     .query = PARAM(WAIT) | PARAM(PRIME), .status = 200, .schema = "Status",
     .right = RIGHT_READ},

    {"POST", "/v1/sessions/{id}/terms", "appendTerms", "Append terms, all or nothing",
     {read_body, find_session, require_image, read_terms, append_terms, reply_appended},
     &append_state,
     .query = APPENDING | READING, .body = APPENDING | PARAM(FORMAT) | PARAM(TERMS),
     .status = 200, .schema = "Appended", .right = RIGHT_APPEND},

    {"GET", "/v1/sessions/{id}/terms", "readTerms", "A page of a session's terms",
     {find_session, require_image, reply_terms},
     .query = PARAM(PRIME) | PARAM(FROM) | PARAM(COUNT), .status = 200, .schema = "Terms",
     .right = RIGHT_READ},

    {"GET", "/v1/sessions/{id}/polynomial", "getPolynomial", "A session's minimal polynomial",
     {find_session, find_image, reply_polynomial},
     .query = EXTRAS | PARAM(PRIME) | PARAM(ENCODING), .status = 200, .schema = "SessionPolynomial",
     .right = RIGHT_READ, .may_reply_in_binary = true},

    {"GET", "/v1/sessions/{id}/prediction", "predictTerms", "Terms that the recurrence implies",
     {find_session, find_image, require_scalars, reply_prediction},
     .query = PARAM(PRIME) | PARAM(FROM) | PARAM(COUNT) | PARAM(FIRST_INDEX) | PARAM(JUMP),
     .status = 200, .schema = "Prediction", .right = RIGHT_READ},

    {"GET", "/v1/sessions/{id}/guess", "guessSession", "Equations that a session's terms satisfy",
     {find_session, find_image, require_scalars, reply_guesses},
     .query = GUESSING | PARAM(PRIME), .status = 200, .schema = "Guesses", .right = RIGHT_READ},

    {"GET", "/v1/sessions/{id}/events", "watchSession", "Events: status, deleted and problem",
     {find_session, begin_events, next_event}, &events_state,
     .status = 200, .schema = "text/event-stream", .right = RIGHT_READ},

    {"POST", "/v1/sessions/{id}/grants", "grantSession", "A token for this session alone",
     {read_grant_request, find_session, reply_grant},
     .query = PARAM(RIGHTS) | PARAM(TTL), .body = PARAM(RIGHTS) | PARAM(TTL),
     .status = 201, .schema = "Grant"},

    {"PUT", "/v1/sessions/{id}", "putSession", "Create a session under an id; safe to repeat",
     {read_body, draft_session, read_first_terms, publish_session}, &creation_state,
     CREATING, .status = 201, .schema = "Created"},

    {"DELETE", "/v1/sessions/{id}", "deleteSession", "Delete a session",
     {delete_session}, .status = 204},

    {"POST", "/v1/sessions", "createSession", "Create a session with a random id",
     {read_body, draft_session, read_first_terms, publish_session}, &creation_state,
     CREATING, .status = 201, .schema = "Created"},

    {"GET", "/v1/sessions", "listSessions", "A page of sessions, in order of id",
     {list_sessions},
     .query = PARAM(LIMIT) | PARAM(AFTER), .status = 200, .schema = "Sessions"},

    {"POST", "/v1/solve", "solve", "The minimal polynomial of some terms, with no session",
     {read_body, open_field, read_terms, reply_polynomial}, &subject_state,
     .query = SOLVING | READING, .body = SOLVING | PARAM(FORMAT) | PARAM(TERMS),
     .status = 200, .schema = "Solution", .is_sessionless = true, .may_reply_in_binary = true},

    {"POST", "/v1/solve-many", "solveMany", "The minimal polynomials of many sequences",
     {read_body, open_field, read_sequences, reply_many}, &many_state,
     .query = SOLVING | PARAM(SPLIT) | READING,
     .body = SOLVING | PARAM(SPLIT) | PARAM(SEQUENCES) | PARAM(FORMAT) | PARAM(TERMS),
     .status = 200, .schema = "Solutions", .is_sessionless = true},

    {"POST", "/v1/guess", "guess", "Equations that some terms satisfy, with no session",
     {read_body, open_field, require_scalars, read_terms, reply_guesses}, &subject_state,
     .query = SETTINGS | GUESSING | READING,
     .body = SETTINGS | GUESSING | PARAM(FORMAT) | PARAM(TERMS),
     .status = 200, .schema = "Guesses", .is_sessionless = true, .reads_loosely = true},

    {"POST", "/v1/predict", "predict", "Terms of a known recurrence",
     {read_body, open_field, read_recurrence, read_terms, reply_known_prediction},
     &recurrence_state, .query = PREDICTING, .body = PREDICTING | PARAM(TERMS),
     .status = 200, .schema = "KnownPrediction", .is_sessionless = true},

    {"POST", "/v1/explain", "explain", "The paper's algorithms, step by step",
     {read_body, open_field, require_field, read_terms, reply_explanation},
     .query = FIELD_PARAMS | PARAM(ALGORITHM) | READING,
     .body = FIELD_PARAMS | PARAM(ALGORITHM) | PARAM(FORMAT) | PARAM(TERMS),
     .status = 200, .schema = "Explanation", .is_sessionless = true},

    {"POST", "/v1/algebra/minimal-polynomial", "minimalPolynomial",
     "The minimal polynomial of an element of a zero-dimensional algebra",
     {read_body, open_field, require_field, read_terms, reply_minimal_polynomial},
     .body = PARAM(FIELD) | PARAM(ELEMENT) | PARAM(VARIABLES) | PARAM(BASIS) | PARAM(ORDER) |
             PARAM(SPLITTING) | PARAM(POINT),
     .status = 200, .schema = "MinimalPolynomial", .is_sessionless = true},

    {"GET", "/healthz", "getHealth", "Health, version and kernel",
     {reply_health}, .status = 200, .schema = "Health", .is_open = true},

    {"GET", "/metrics", "getMetrics", "Metrics for Prometheus",
     {reply_metrics}, .status = 200, .schema = "text/plain"},

    {"GET", "/openapi.json", "getOpenApi", "This document",
     {reply_openapi}, .status = 200, .schema = "OpenApi", .is_open = true},

    {"GET", "/", "getPage", "The web page",
     {reply_asset}, .status = 200, .schema = "text/html", .is_open = true, .is_page = true},

    {"GET", "/static/{file}", "getPageFile", "A file of the web page",
     {reply_asset}, .status = 200, .schema = "*/*", .is_open = true, .is_page = true},
};
/* clang-format on */

const size_t route_count = COUNT_OF(routes);
_Static_assert(COUNT_OF(routes) < METRICS_MAX_ROUTES, "metrics need a row for each route");

static bool match(call_t *call, const char *pattern, const char *path)
{
    size_t fixed = strcspn(pattern, "{");
    if (pattern[fixed] == '\0')
        return same_string(pattern, path);
    if (strncmp(pattern, path, fixed) != 0)
        return false;
    size_t size = strcspn(path + fixed, "/");
    if (size == 0 || !same_string(strchr(pattern, '}') + 1, path + fixed + size))
        return false;
    *(char *)mempcpy(call->id, path + fixed, size_min(size, sizeof call->id - 1)) = '\0';
    return true;
}

bool route_find(call_t *call, const char *method, const char *path)
{
    char allowed[sizeof call->reply.allow] = "";
    for (const route_t *route = routes; route < routes + route_count; route++) {
        if (!match(call, route->path, path))
            continue;
        if (same_string(route->method, same_string(method, "HEAD") ? "GET" : method)) {
            call->route = route;
            return route->is_page ||
                   params_read_query(&call->params, call->query, route->query, &call->work);
        }
        size_t used = strlen(allowed);
        snprintf(allowed + used, sizeof allowed - used, "%s%s%s", used ? ", " : "", route->method,
                 same_string(route->method, "GET") ? ", HEAD" : "");
    }
    if (allowed[0] == '\0')
        return fail(&call->work, NOT_FOUND, "there is no route %s; /openapi.json lists them",
                    excerpt_string(path).text);
    memcpy(call->reply.allow, allowed, sizeof allowed);
    return fail(&call->work, METHOD_NOT_ALLOWED, "this route takes %s, not %s", allowed,
                excerpt_string(method).text);
}

const route_t *route_named(const char *name)
{
    const route_t *route = routes;
    while (!same_string(route->name, name))
        route++;
    return route;
}

void routes_name_metrics(metrics_t *metrics)
{
    for (size_t i = 0; i < route_count; i++)
        metrics->route_names[i] = routes[i].name;
    metrics->route_names[route_count] = "none";
}
