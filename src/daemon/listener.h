/* The listening socket. */
#ifndef DAEMON_LISTENER_H
#define DAEMON_LISTENER_H

#include <sys/socket.h>

#include "base/buffer.h"

typedef struct {
    struct sockaddr_storage storage;
    socklen_t size;
} address_t;

/* HOST:PORT or [V6]:PORT. */
bool address_resolve(address_t *address, const char *text, problem_t *problem);
bool address_of_socket(address_t *address, int socket, problem_t *problem);
bool address_is_loopback(const address_t *address);
void address_write(buffer_t *out, const address_t *address);

bool listener_open(int *listener, const address_t *address, problem_t *problem);

#endif
