/* A request is checked, its body is collected, and its call is run on the I/O thread. If the call
 * must move to a pool or wait, the connection is suspended first; once it is resumed, the library
 * calls again and the exchange goes on from its last outcome. */
#include "http/exchange.h"

#include <strings.h>

#include "api/routes.h"
#include "base/log.h"
#include "base/util.h"
#include "http/headers.h"
#include "session/commit.h"

/* A refused request's body is read to the end, to keep the connection, only if it is this small.
 * A chunked one cannot be answered midway, so much more of it is read before giving up. */
#define SMALL_BODY (64 * KIB)
#define MAX_DISCARDED (512 * MIB)
/* Bodies and replies earn a millisecond past request-timeout for each so many bytes. */
#define LEAST_BYTES_PER_MS 16
#define STREAM_BLOCK (2 * KIB)
/* Requests after which FLINT gives back the integers that it has kept. */
#define TIDY_INTERVAL 4096

typedef struct {
    call_t call; /* first, and its watcher first in it */
    job_t job;
    computation_t computation;
    server_t *server;
    client_t *client;
    const char *method; /* NULL until the headers are in */
    header_options_t headers;
    outcome_t outcome; /* CALL_PARK also stands for not yet run */
    bool body_read;
    bool was_suspended; /* so its token may have been revoked since it was checked */
    size_t declared, received, streamed;
    int64_t started_us;
    char path[];
} exchange_t;

static const char *header(const exchange_t *e, const char *name)
{
    return MHD_lookup_connection_value(e->client->connection, MHD_HEADER_KIND, name);
}

static void allow_time(const exchange_t *e, size_t bytes)
{
    e->client->deadline = clock_steady_ms() + e->server->options.request_timeout_ms +
                          (int64_t)(bytes / LEAST_BYTES_PER_MS);
}

static void wake(watcher_t *watcher)
{
    exchange_t *e = (exchange_t *)watcher;
    connections_signal(&e->server->connections, e->client);
}

/* With the connection suspended. After this the exchange belongs to another thread. */
static void dispatch(exchange_t *e)
{
    server_t *server = e->server;
    if (e->outcome == CALL_MOVE) {
        server->service->metrics.handovers++;
        const lane_t lane = e->call.work.lane;
        if (lane != LANE_COMPUTE)
            pool_submit(lane == LANE_COMMIT ? &server->commit_pool : &server->service_pool,
                        &e->job);
        if (lane != LANE_COMPUTE || scheduler_submit(&server->scheduler, &e->computation))
            return;
        e->outcome = call_fail(&e->call);
    }
    if (e->outcome == CALL_PARK)
        connections_park(&server->connections, e->client, e->call.wake_at);
    else
        connections_resume(&server->connections, e->client);
}

static exchange_t *exchange_of(job_t *job)
{
    return (exchange_t *)((char *)job - offsetof(exchange_t, job));
}

/* Each call then goes on here with an I/O thread's allowance, so none can hold up the next group.
 */
static void commit_together(job_t *first)
{
    size_t count = 0;
    for (job_t *job = first; job; job = STAILQ_NEXT(job, link))
        count++;
    append_t **appends = (append_t **)mem_zeroed(count, sizeof(append_t *)), **next = appends;
    for (job_t *job = first; job; job = STAILQ_NEXT(job, link))
        *next++ = exchange_of(job)->call.commit;
    appends_commit(appends, count);
    free((void *)appends);
    while (first) {
        exchange_t *e = exchange_of(first);
        first = STAILQ_NEXT(first, link);
        e->outcome = call_run(&e->call, LANE_IO);
        dispatch(e);
    }
}

static void run_on_pool(job_t *job)
{
    exchange_t *e = exchange_of(job);
    if (e->call.work.lane == LANE_COMMIT) {
        commit_together(job);
        return;
    }
    bool computes = e->call.work.lane == LANE_COMPUTE;
    e->server->service->traffic.computing += computes;
    e->outcome = call_run(&e->call, e->call.work.lane);
    e->server->service->traffic.computing -= computes;
    if (computes)
        scheduler_finish(&e->computation);
    dispatch(e);
}

/* A token that was revoked during a wait ends it. */
static outcome_t run_here(exchange_t *e)
{
    const access_t *access = &e->server->options.access;
    if (e->was_suspended && !e->call.route->is_open &&
        !access_identify(access, header(e, "Authorization"), &e->call))
        return call_fail(&e->call);
    return call_run(&e->call, LANE_IO);
}

/* On the I/O thread. True if there is something to send; false if the connection is suspended. */
static bool drive(exchange_t *e)
{
    if (e->outcome == CALL_PARK && !e->client->gone)
        e->outcome = run_here(e);
    if (e->outcome == CALL_DONE || e->outcome == CALL_EVENT)
        return true;
    e->was_suspended = true;
    if (!e->client->gone &&
        connections_suspend(&e->server->connections, e->client, &e->call.work)) {
        dispatch(e);
        return false;
    }
    e->call.work.cancelled = true;
    fail(&e->call.work, OVERLOADED, "the daemon is stopping; try again");
    e->outcome = call_fail(&e->call);
    return true;
}

static ssize_t read_stream(void *owner, uint64_t position, char *out, size_t room)
{
    (void)position;
    exchange_t *e = owner;
    buffer_t *body = &e->call.reply.body;
    if (e->outcome == CALL_EVENT && e->streamed == body->size) {
        e->streamed = body->size = 0;
        e->outcome = CALL_PARK;
    }
    if (!drive(e))
        return 0;
    size_t size = size_min(room, body->size - e->streamed);
    if (size == 0)
        return MHD_CONTENT_READER_END_OF_STREAM;
    memcpy(out, body->data + e->streamed, size);
    e->streamed += size;
    allow_time(e, size);
    return (ssize_t)size;
}

static void record(const exchange_t *e)
{
    const call_t *call = &e->call;
    metrics_t *metrics = &e->server->service->metrics;
    metrics->requests[call->route ? (size_t)(call->route - routes) : route_count]
                     [call->reply.status / 100 - 1]++;
    if (!call->waits)
        metrics_time_request(metrics, (uint64_t)(clock_steady_us() - e->started_us));
    bool store_failed = call->reply.status >= 500 && call->work.problem.code == STORE_UNAVAILABLE;
    log_line(store_failed ? LEVEL_ERROR : LEVEL_DEBUG, "%s %s %u%s%s", e->method, e->path,
             call->reply.status, store_failed ? ": " : "",
             store_failed ? call->work.problem.detail : "");
}

static enum MHD_Result respond(exchange_t *e)
{
    reply_t *reply = &e->call.reply;
    struct MHD_Response *response =
        reply->streaming ? MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK,
                                                             read_stream, e, NULL)
                         : MHD_create_response_from_buffer(reply->body.size, reply->body.data,
                                                           MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    /* Its releases before 1.0 would end even a HEAD with a last chunk. */
    if (reply->streaming && e->call.headers_only)
        MHD_set_response_options(response, MHD_RF_HTTP_1_0_COMPATIBLE_STRICT, MHD_RO_END);
    e->headers.closing |= e->client->excess || e->server->service->draining;
    headers_add(response, &e->call, e->headers);
    enum MHD_Result result = MHD_queue_response(e->client->connection, reply->status, response);
    MHD_destroy_response(response);
    allow_time(e, reply->body.size);
    record(e);
    return result;
}

/* A client that has been told that it was too slow must find nothing changed. */
static enum MHD_Result finish_reading(exchange_t *e)
{
    bool first = !e->body_read;
    e->body_read = true;
    if (first && !atomic_exchange(&e->client->sending, false) && !e->server->options.access.tls)
        return MHD_NO;
    if (first && e->received > 0)
        e->started_us = clock_steady_us();
    return drive(e) ? respond(e) : MHD_YES;
}

static bool refuse_body(exchange_t *e)
{
    return fail(&e->call.work, BODY_TOO_LARGE,
                "the body is larger than max-body (%zu bytes); send the terms in several batches",
                e->server->options.max_body);
}

static bool check_caller(exchange_t *e)
{
    const server_options_t *options = &e->server->options;
    provenance_t from = {header(e, "Host"), header(e, "Origin"), header(e, "Sec-Fetch-Site"),
                         header(e, "Sec-Fetch-Mode")};
    if (access_lists_origin(&options->access, from.origin))
        e->headers.allowed_origin = from.origin;
    e->headers.preflight = e->headers.allowed_origin && same_string(e->method, "OPTIONS");
    if (e->client->excess)
        return fail(&e->call.work, OVERLOADED, "max-connections (%zu) are open already; try again",
                    options->max_connections);
    return access_check_origin(&options->access, from, &e->call.work);
}

/* A caller with no token learns nothing, not even which routes there are. */
static bool check_request(exchange_t *e, uint64_t declared_size)
{
    call_t *call = &e->call;
    const char *coding = header(e, "Content-Encoding");
    call->content_type = header(e, "Content-Type");
    call->accept = header(e, "Accept");
    bool routed = route_find(call, e->method, e->path), open = call->route && call->route->is_open;
    if (!(open || access_identify(&e->server->options.access, header(e, "Authorization"), call)) ||
        !routed)
        return false;
    if (coding && (strcasecmp(coding, "gzip") == 0 || strcasecmp(coding, "x-gzip") == 0)) {
        call->packing = PACKING_DECLARED;
    } else if (coding && strcasecmp(coding, "identity") != 0) {
        fail(&call->work, INVALID_REQUEST, "the only Content-Encoding that is read is gzip");
        call->work.problem.status = MHD_HTTP_UNSUPPORTED_MEDIA_TYPE;
        return false;
    }
    return declared_size <= e->server->options.max_body || refuse_body(e);
}

static enum MHD_Result take_headers(exchange_t *e, const char *method)
{
    uint64_t declared_size = 0;
    const char *length = header(e, "Content-Length");
    if (length && !parse_count(&declared_size, length, UINT64_MAX))
        declared_size = UINT64_MAX;
    e->declared = declared_size;
    e->method = method;
    e->call.headers_only = same_string(method, "HEAD");
    e->started_us = clock_steady_us();
    allow_time(e, 0);
    if (!check_caller(e) || (!e->headers.preflight && !check_request(e, declared_size))) {
        e->outcome = call_fail(&e->call);
    } else if (e->headers.preflight) {
        e->call.reply.status = MHD_HTTP_NO_CONTENT;
        e->outcome = CALL_DONE;
    }
    bool unwelcome =
        declared_size > size_min(SMALL_BODY, e->server->options.max_body) || header(e, "Expect");
    e->client->unread = e->outcome == CALL_DONE && unwelcome;
    return e->client->unread ? finish_reading(e) : MHD_YES;
}

/* Copying a large body as it grows would stall the I/O thread. So one that is well under way gets
 * its whole declared size at once. */
static bool make_room(exchange_t *e)
{
    buffer_t *body = &e->call.body;
    if (e->received < body->capacity)
        return true;
    size_t wanted = size_max(e->received, body->capacity + body->capacity / 2);
    if (e->received > size_max(MIB, e->declared / 64))
        wanted = size_max(wanted, e->declared);
    if (!work_reserve(&e->call.work, (double)(wanted - body->capacity)))
        return false;
    buffer_room(body, wanted - body->size);
    return true;
}

static bool keep_body(exchange_t *e, const char *bytes, size_t size)
{
    call_t *call = &e->call;
    if (e->received > e->server->options.max_body)
        return refuse_body(e);
    if (!call->route->body)
        return true;
    if (!make_room(e))
        return false;
    buffer_add(&call->body, bytes, size);
    return true;
}

static enum MHD_Result take_body(exchange_t *e, const char *bytes, size_t size)
{
    size_t max_body = e->server->options.max_body;
    int64_t earned =
        (int64_t)((e->received + size) / LEAST_BYTES_PER_MS - e->received / LEAST_BYTES_PER_MS);
    int64_t latest = clock_steady_ms() + e->server->options.request_timeout_ms;
    e->client->deadline =
        e->client->deadline + earned < latest ? e->client->deadline + earned : latest;
    e->received += size;
    if (e->outcome == CALL_DONE)
        return size_minus(e->received, max_body) <= MAX_DISCARDED ? MHD_YES : MHD_NO;
    if (!keep_body(e, bytes, size))
        e->outcome = call_fail(&e->call);
    return MHD_YES;
}

/* A target may be a whole URL, as a proxy sends it. */
static const char *origin_form(const char *target)
{
    const char *host = after_prefix(target, "http://");
    host = host ? host : after_prefix(target, "https://");
    if (!host)
        return target;
    const char *path = host + strcspn(host, "/?");
    return *path == '/' ? path : "/";
}

void *exchange_begin(void *owner, const char *uri, struct MHD_Connection *connection)
{
    server_t *server = owner;
    uri = origin_form(uri);
    size_t size = strlen(uri) + 1, path_size = strcspn(uri, "?");
    exchange_t *e = mem_zeroed(1, sizeof *e + size + 1);
    e->job.run = run_on_pool;
    e->computation = (computation_t){.job = &e->job, .name = e->call.owner, .work = &e->call.work};
    e->server = server;
    e->client =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    e->client->sending = !server->options.access.tls;
    e->outcome = CALL_PARK;
    /* The library's own decoding would lose a plus, and let %2F and %00 into the path. */
    memcpy(e->path, uri, size);
    e->path[path_size] = '\0';
    call_init(&e->call, server->service, wake);
    e->call.work.max_body = server->options.max_body;
    e->call.query = e->path + path_size + 1;
    if (e->call.work.arrivals_seen % TIDY_INTERVAL == 0)
        flint_cleanup();
    server->exchanges++;
    return e;
}

enum MHD_Result exchange_continue(void *owner, struct MHD_Connection *connection, const char *url,
                                  const char *method, const char *version, const char *upload,
                                  size_t *upload_size, void **context)
{
    (void)owner, (void)connection, (void)url, (void)version;
    exchange_t *e = *context;
    size_t size = *upload_size;
    *upload_size = 0;
    if (!e->method)
        return take_headers(e, method);
    return size > 0 ? take_body(e, upload, size) : finish_reading(e);
}

void exchange_end(void *owner, struct MHD_Connection *connection, void **context,
                  enum MHD_RequestTerminationCode reason)
{
    (void)connection, (void)reason;
    server_t *server = owner;
    exchange_t *e = *context;
    if (!e)
        return;
    allow_time(e, 0);
    call_clear(&e->call);
    free(e);
    *context = NULL;
    server->exchanges--;
}
