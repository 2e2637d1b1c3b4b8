/* The HTTP server: libmicrohttpd's I/O threads, and the pools behind them. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "http/server_state.h"

/* Call server_stop whether or not it succeeds. */
bool server_start(server_t *server, server_options_t options, service_t *service,
                  problem_t *problem);
/* Stops accepting, and ends waits and streams. Other requests go on. */
void server_begin_drain(server_t *server);
/* Cancels what is left. */
void server_stop(server_t *server);

#endif
