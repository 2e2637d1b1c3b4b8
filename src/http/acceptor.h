/* The thread at the listening sockets. It accepts connections, lingers on refused ones, and has the
 * open ones inspected. Accepting here, not in libmicrohttpd, lets a drain stop it at once. */
#ifndef HTTP_ACCEPTOR_H
#define HTTP_ACCEPTOR_H

#include "http/connections.h"

#define ACCEPTOR_MAX_LINGERING 128
#define ACCEPTOR_MAX_SOCKETS 32

/* Listening sockets, on consecutive descriptors. */
typedef struct {
    int first, count;
} sockets_t;

typedef struct {
    sockets_t sockets;
    struct MHD_Daemon *daemon;
    connections_t *connections;
    size_t max_connections; /* at which new ones are closed unanswered */
    atomic_bool shut, stopping;

    pthread_mutex_t lock;
    struct {
        int socket;
        int64_t until;
    } lingering[ACCEPTOR_MAX_LINGERING];
    size_t lingering_count;
    pthread_t thread;
    bool started;
} acceptor_t;

/* The first four members are set, and the rest zero. Set `shut` to stop accepting. */
bool acceptor_open(acceptor_t *acceptor, problem_t *problem);
/* Stops the thread. */
void acceptor_stop(acceptor_t *acceptor);
/* After libmicrohttpd has stopped. */
void acceptor_clear(acceptor_t *acceptor);

/* Closing a socket with unread data resets it, and the client may lose the reply. So a copy is kept
 * for a few seconds, and what arrives is thrown away. */
void acceptor_linger(acceptor_t *acceptor, int socket);

#endif
