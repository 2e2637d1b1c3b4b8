/* The connections, and what libmicrohttpd does not do for them: it has no clock for a client that
 * drips, and neither clock nor notice of a hang-up for one that is suspended. Thread-safe. */
#ifndef HTTP_CONNECTIONS_H
#define HTTP_CONNECTIONS_H

#include <microhttpd.h>
#include <pthread.h>
#include <sys/queue.h>

#include "api/call/metrics.h"

typedef struct client {
    struct MHD_Connection *connection;
    int socket;
    _Atomic int64_t deadline; /* on clock_steady_ms: when it is cut off, unless suspended */
    atomic_bool gone;         /* it has hung up, or the daemon can wait for it no longer */
    atomic_bool sending;      /* a request of its own, in plain HTTP, that has no reply yet */
    bool excess;              /* it came past max-connections */
    bool unread;              /* it was answered before its body was read */

    /* Under the lock of connections_t. */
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
} connections_t;

void connections_init(connections_t *connections, metrics_t *metrics);
void connections_add(connections_t *connections, client_t *client);
void connections_remove(connections_t *connections, client_t *client);

/* On the client's I/O thread. `work` is cancelled if it goes. False after connections_close. */
bool connections_suspend(connections_t *connections, client_t *client, work_t *work);
/* For a suspended client: hands it back to its I/O thread, now or later. */
void connections_resume(connections_t *connections, client_t *client);
void connections_park(connections_t *connections, client_t *client, int64_t wake_at);
/* Resumes a parked client; any other will not stay parked the next time. */
void connections_signal(connections_t *connections, client_t *client);
void connections_signal_all(connections_t *connections);

/* Wakes those who are due, cancels those who have gone, and cuts off those who are late. */
void connections_inspect(connections_t *connections);
/* Cancels every suspended client, and returns how many are still to come back. */
size_t connections_close(connections_t *connections);

#endif
