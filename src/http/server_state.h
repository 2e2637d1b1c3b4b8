/* What a running server consists of, and every exchange shares. */
#ifndef HTTP_SERVER_STATE_H
#define HTTP_SERVER_STATE_H

#include "http/acceptor.h"
#include "http/access.h"
#include "http/scheduler.h"

/* Connections past max_connections that are still let in, to be told so. */
#define SERVER_SPARE_CONNECTIONS 128

typedef struct {
    sockets_t sockets;
    access_t access;
    const char *tls_certificate, *tls_key; /* PEM text, or NULL */
    size_t max_body, max_connections, max_queue, compute_threads;
    int64_t request_timeout_ms;
} server_options_t;

typedef struct {
    server_options_t options;
    service_t *service;
    struct MHD_Daemon *daemon;
    pool_t service_pool, commit_pool;
    scheduler_t scheduler;
    connections_t connections;
    acceptor_t acceptor;
    pthread_key_t io_thread; /* set on each, so that FLINT's caches are freed as it ends */
    atomic_size_t exchanges; /* requests under way */
} server_t;

#endif
