/* The connections, and what libmicrohttpd does not do for them: it has no clock for a client that
 * drips, and neither clock nor notice of a hang-up for one that is suspended. Thread-safe. */
#ifndef HTTP_PATROL_H
#define HTTP_PATROL_H

#include <microhttpd.h>
#include <pthread.h>
#include <sys/queue.h>

#include "api/metrics.h"

typedef struct client {
    struct MHD_Connection *connection;
    int socket;
    _Atomic int64_t deadline; /* on clock_steady_ms: when it is cut off, unless suspended */
    atomic_bool gone;         /* it has hung up, or the daemon can wait for it no longer */
    atomic_bool sending;      /* a request of its own, in plain HTTP, that has no reply yet */
    bool excess;              /* it came past max-connections */
    bool unread;              /* it was answered before its body was read */

    /* Under the patrol's lock. */
    LIST_ENTRY(client) link;
    enum { CLIENT_ACTIVE, CLIENT_WORKING, CLIENT_PARKED } state; /* the last two are suspended */
    bool signalled;
    int64_t wake_at;
    work_t *work;
} client_t;

typedef struct {
    pthread_mutex_t lock;
    LIST_HEAD(, client) clients;
    size_t suspended;
    bool closed; /* no more may be suspended */
    metrics_t *metrics;
} patrol_t;

void patrol_init(patrol_t *patrol, metrics_t *metrics);
void patrol_add(patrol_t *patrol, client_t *client);
void patrol_remove(patrol_t *patrol, client_t *client);

/* On the client's I/O thread. `work` is cancelled if it goes. False once the patrol is closed. */
bool patrol_suspend(patrol_t *patrol, client_t *client, work_t *work);
/* For a suspended client: hands it back to its I/O thread, now or later. */
void patrol_resume(patrol_t *patrol, client_t *client);
void patrol_park(patrol_t *patrol, client_t *client, int64_t wake_at);
/* Resumes a parked client; any other will not stay parked the next time. */
void patrol_signal(patrol_t *patrol, client_t *client);
void patrol_signal_all(patrol_t *patrol);

/* Wakes those who are due, cancels those who have gone, and cuts off those who are late. */
void patrol_inspect(patrol_t *patrol);
/* Cancels every suspended client, and returns how many are still to come back. */
size_t patrol_close(patrol_t *patrol);

#endif
