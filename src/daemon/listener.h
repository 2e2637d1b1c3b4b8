/* The listening socket. */
#ifndef DAEMON_LISTENER_H
#define DAEMON_LISTENER_H

#include <sys/socket.h>

#include "base/buffer.h"

typedef struct {
    struct sockaddr_storage storage;
    socklen_t size;
} address_t;

/* HOST:PORT, [V6]:PORT or unix:PATH. */
bool address_resolve(address_t *address, const char *text, problem_t *problem);
bool address_of_socket(address_t *address, int socket, problem_t *problem);
/* Of a Unix socket; or NULL. */
const char *address_path(const address_t *address);
/* A Unix socket counts as that. */
bool address_is_loopback(const address_t *address);
void address_write(buffer_t *out, const address_t *address);

bool listener_open(int *listener, const address_t *address, problem_t *problem);
/* Takes no more connections. The descriptor stays open. */
void listener_close(int listener, const address_t *address);

#endif
