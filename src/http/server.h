/* The HTTP server: libmicrohttpd's I/O threads, and the pools behind them. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "http/access.h"
#include "http/door.h"
#include "http/pool.h"

/* Connections past max_connections that are still let in, to be told so. */
#define SERVER_SPARE_CONNECTIONS 128

typedef struct {
    int listener;
    access_t access;
    const char *tls_certificate, *tls_key; /* PEM text, or NULL */
    size_t max_body, max_connections, max_queue, compute_threads;
    int64_t request_timeout_ms;
} server_options_t;

typedef struct {
    server_options_t options;
    service_t *service;
    struct MHD_Daemon *daemon;
    pool_t service_pool, compute_pool, commit_pool;
    patrol_t patrol;
    door_t door;
    pthread_key_t io_thread; /* set on each, so that FLINT's caches are freed as it ends */
    atomic_size_t exchanges; /* requests under way */
} server_t;

/* Call server_stop whether or not it succeeds. */
bool server_start(server_t *server, server_options_t options, service_t *service,
                  problem_t *problem);
/* Stops accepting, and ends waits and streams. Other requests go on. */
void server_begin_drain(server_t *server);
/* Cancels what is left. */
void server_stop(server_t *server);

#endif
