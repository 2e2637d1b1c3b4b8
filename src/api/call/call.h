/* One request on its way through its route's stages. It knows no sockets, and is run by one thread
 * at a time.
 *
 * A stage that fails with RETRY_ON_LANE or RETRY_ON_WAKE is run again later, so each stage can be
 * repeated, and one that changes a session does so last. */
#ifndef API_CALL_CALL_H
#define API_CALL_CALL_H

#include "api/call/grant.h"
#include "api/call/params.h"
#include "api/call/service.h"
#include "input/document.h"

#define MAX_OWNER_SIZE 64
/* As work.deadline: the clock of compute-timeout starts when the call next runs. */
#define CLOCK_STOPPED 0

typedef enum {
    CALL_DONE,  /* the reply is complete */
    CALL_EVENT, /* the reply holds the next part of a stream; send it, empty it, and run again */
    CALL_MOVE,  /* run again on work.lane; for LANE_COMMIT, anywhere after appends_commit */
    CALL_PARK,  /* run again when the watcher is woken, or at wake_at */
} outcome_t;

typedef struct {
    unsigned status;
    const char *type;
    char location[16 + SESSION_MAX_ID], allow[48]; /* headers, if not empty */
    char degree[24];                               /* with `state`, headers of a binary reply */
    const char *state;
    buffer_t degrees; /* another, for matrices */
    buffer_t body;
    bool streaming;
} reply_t;

typedef struct call call_t;
/* On a route with a session, each starts with LANE_SERVICE as its long lane, and one that computes
 * calls call_compute. */
typedef bool stage_fn(call_t *call);

/* What a route keeps between its stages, at call->state, and how it fails. */
typedef struct {
    size_t size;                 /* it starts zeroed */
    void (*clear)(call_t *call); /* optional */
    /* Optional. Called before work.problem becomes a refusal; it may write a reply of its own
     * instead, or call_wait to try again. Returns whether it did either. */
    bool (*recover)(call_t *call);
} route_state_t;

#define ROUTE_MAX_STAGES 6

typedef struct {
    const char *method, *path; /* a path has at most one {variable} */
    const char *name, *summary;
    stage_fn *stages[ROUTE_MAX_STAGES + 1];
    const route_state_t *state; /* or NULL */
    param_set_t query, body;
    const char *schema;  /* of a JSON reply, or the media type of any other; NULL for none */
    unsigned status;     /* on success */
    right_t right;       /* the least that a grant must give */
    bool is_sessionless; /* all of its long work is for LANE_COMPUTE, so no store can hold it up */
    bool may_reply_in_binary;
    bool reads_loosely; /* its terms may be rows of a triangle, or unknown */
    bool is_open;       /* needs no token */
    bool is_page;       /* its query is the page's own business */
} route_t;

struct call {
    watcher_t watcher; /* first, so that its owner can find the call */
    service_t *service;
    work_t work;

    /* The request. The strings belong to the caller; the headers may be NULL. */
    const route_t *route;
    /* The variable part of the path, cut if it is too long to be an id. */
    char id[SESSION_MAX_ID + 2];
    const char *query, *content_type, *accept;
    bool headers_only; /* the method is HEAD */
    /* Of the body by gzip: in a header, which is then undone; or in a binary file that was
     * unpacked. */
    enum { PACKING_NONE, PACKING_DECLARED, PACKING_UNDONE, PACKING_FOUND } packing;
    char owner[MAX_OWNER_SIZE + 1];
    const char *token; /* NULL if none is needed */
    grant_t grant;
    buffer_t body;

    /* What the request names and carries, as far as the stages have read it. */
    params_t params;
    document_t document;
    field_t own_field;       /* when there is no session, or a prime is named */
    dimensions_t dimensions; /* of each term in the batch */
    session_t *session;
    batch_t batch;

    size_t stage;
    void *state;      /* the route's own */
    append_t *commit; /* what waits for LANE_COMMIT */
    int64_t wake_at;
    bool waits; /* at its client's wish, so its duration says nothing of the daemon */

    reply_t reply;
};

/* `call` is zeroed. `wake` is as for a watcher. */
void call_init(call_t *call, service_t *service, void (*wake)(watcher_t *));
void call_clear(call_t *call);

/* Runs stages on `lane` until the reply is ready or one must wait. */
outcome_t call_run(call_t *call, lane_t lane);
/* Deals with work.problem, whether a stage set it or the caller. */
outcome_t call_fail(call_t *call);

/* Of the image that the request names, or 0. */
static inline uint64_t call_prime(const call_t *call)
{
    return call->params.number[PARAM_PRIME];
}

/* For stages: what follows is computation, for its pool and with no grace past the deadline. */
void call_compute(call_t *call);
/* For stages: waits for the session to change, until `when` at the latest. Returns false. */
bool call_wait(call_t *call, int64_t when);
/* For stages: begins a JSON object as the reply, and ends it. call_end_json returns `ok`. */
buffer_t *call_begin_json(call_t *call, unsigned status);
bool call_end_json(call_t *call, bool ok);

void write_problem(buffer_t *out, const problem_t *problem);

#endif
