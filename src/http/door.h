/* The thread at the listening socket. It lets connections in, sees refused ones out, and sends the
 * patrol round. Accepting here, not in libmicrohttpd, lets a drain stop it at once. */
#ifndef HTTP_DOOR_H
#define HTTP_DOOR_H

#include "http/patrol.h"

#define DOOR_MAX_LEAVING 128

typedef struct {
    int listener;
    struct MHD_Daemon *daemon;
    patrol_t *patrol;
    size_t max_connections; /* at which new ones are closed unanswered */
    atomic_bool shut, stopping;

    pthread_mutex_t lock;
    struct {
        int socket;
        int64_t until;
    } leaving[DOOR_MAX_LEAVING];
    size_t leaving_count;
    pthread_t thread;
    bool started;
} door_t;

/* The first four members are set, and the rest zero. Set `shut` to stop accepting. */
bool door_open(door_t *door, problem_t *problem);
/* Stops the thread. */
void door_stop(door_t *door);
/* After libmicrohttpd has stopped. */
void door_clear(door_t *door);

/* Closing a socket with unread data resets it, and the client may lose the reply. So a copy is kept
 * for a few seconds, and what arrives is thrown away. */
void door_see_out(door_t *door, int socket);

#endif
