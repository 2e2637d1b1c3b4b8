#include "http/server.h"

#include <poll.h>

#include "base/log.h"
#include "base/parallel.h"
#include "base/util.h"
#include "http/exchange.h"

#define SERVICE_THREADS 16 /* they mostly wait, for the store */
#define MAX_IO_THREADS 8
#define EXCESS_TIMEOUT_MS 2000
#define LAST_REPLIES_MS 500

static void tidy_thread(void *unused)
{
    (void)unused;
    flint_cleanup();
}

static void on_connection(void *owner, struct MHD_Connection *connection, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    server_t *server = owner;
    client_t *client = *context;
    counter_t *count = &server->service->metrics.connections;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
        connections_remove(&server->connections, client);
        if (client->unread)
            acceptor_linger(&server->acceptor, client->socket);
        free(client);
        --*count;
        return;
    }
    pthread_setspecific(server->io_thread, server);
    *context = client = mem_zeroed(1, sizeof *client);
    client->connection = connection;
    client->socket =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    client->excess = ++*count > server->options.max_connections;
    client->deadline = clock_steady_ms() +
                       (client->excess ? EXCESS_TIMEOUT_MS : server->options.request_timeout_ms);
    connections_add(&server->connections, client);
}

/* Its messages can quote a request, so only their fixed part is kept. */
static void on_message(void *owner, const char *format, va_list arguments)
{
    (void)owner;
    (void)arguments;
    log_line(LEVEL_DEBUG, "libmicrohttpd: %.*s", (int)strcspn(format, "%\n"), format);
}

static bool start_daemon(server_t *server, problem_t *problem)
{
    const server_options_t *o = &server->options;
    /* Half the CPUs: threads that have too little to do sleep, and waking them costs more than a
     * small request does. */
    size_t threads = size_min(ceil_div(cpu_count(), 2), MAX_IO_THREADS);
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)o->tls_certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)o->tls_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL}};
    unsigned flags = MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME |
                     MHD_USE_NO_LISTEN_SOCKET | MHD_USE_ERROR_LOG | (o->tls_key ? MHD_USE_TLS : 0);
    /* The library shares its own limit out among its threads; the acceptor keeps ours. */
    unsigned limit = (unsigned)(threads * 2 * server->acceptor.max_connections);
    /* clang-format off */
    server->daemon = MHD_start_daemon(
        flags, 0, NULL, NULL, exchange_continue, server,
        MHD_OPTION_EXTERNAL_LOGGER, on_message, NULL,
        MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, server,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, server,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
        MHD_OPTION_THREAD_POOL_SIZE, (unsigned)(threads > 1 ? threads : 0),
        MHD_OPTION_THREAD_STACK_SIZE, 2 * MIB,
        MHD_OPTION_CONNECTION_LIMIT, limit,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_ARRAY, o->tls_key ? tls : &tls[COUNT_OF(tls) - 1],
        MHD_OPTION_END);
    /* clang-format on */
    server->acceptor.daemon = server->daemon;
    return server->daemon ||
           problem_set(problem, INVALID_REQUEST, "cannot start the HTTP server%s",
                       o->tls_key ? "; tls-cert and tls-key must be a matching pair in PEM" : "");
}

bool server_start(server_t *server, server_options_t options, service_t *service,
                  problem_t *problem)
{
    metrics_t *metrics = &service->metrics;
    *server = (server_t){
        .options = options,
        .service = service,
        .acceptor = {.sockets = options.sockets,
                     .connections = &server->connections,
                     .max_connections = options.max_connections + SERVER_SPARE_CONNECTIONS}};
    connections_init(&server->connections, metrics);
    pthread_key_create(&server->io_thread, tidy_thread);
    /* More places than CPUs, so that a few very long computations do not hold up all others. */
    const size_t places =
        options.compute_threads ? options.compute_threads : 2 * size_max(cpu_count(), 2);
    return pool_open(&server->service_pool, (pool_options_t){"service", SERVICE_THREADS, false},
                     problem) &&
           pool_open(&server->commit_pool, (pool_options_t){"commit", 1, true}, problem) &&
           scheduler_open(&server->scheduler, places, options.max_queue, metrics, problem) &&
           start_daemon(server, problem) && acceptor_open(&server->acceptor, problem);
}

void server_begin_drain(server_t *server)
{
    server->acceptor.shut = true;
    server->service->draining = true;
    connections_signal_all(&server->connections);
}

/* libmicrohttpd aborts if it is stopped with a connection suspended. */
void server_stop(server_t *server)
{
    while (connections_close(&server->connections) > 0)
        poll(NULL, 0, 5);
    for (int64_t until = clock_steady_ms() + LAST_REPLIES_MS;
         server->exchanges > 0 && clock_steady_ms() < until;)
        poll(NULL, 0, 5);
    acceptor_stop(&server->acceptor);
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    pthread_key_delete(server->io_thread);
    acceptor_clear(&server->acceptor);
    pool_close(&server->service_pool);
    pool_close(&server->commit_pool);
    scheduler_close(&server->scheduler);
    errands_close(&server->service->errands);
}
