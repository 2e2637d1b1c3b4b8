#include "http/connections.h"

#include <poll.h>

#include "api/call/call.h"
#include "api/reply/writer.h"
#include "base/util.h"

void connections_init(connections_t *connections, metrics_t *metrics)
{
    *connections = (connections_t){.lock = PTHREAD_MUTEX_INITIALIZER, .metrics = metrics};
}

void connections_add(connections_t *connections, client_t *client)
{
    pthread_mutex_lock(&connections->lock);
    LIST_INSERT_HEAD(&connections->clients, client, link);
    pthread_mutex_unlock(&connections->lock);
}

void connections_remove(connections_t *connections, client_t *client)
{
    pthread_mutex_lock(&connections->lock);
    LIST_REMOVE(client, link);
    pthread_mutex_unlock(&connections->lock);
}

bool connections_suspend(connections_t *connections, client_t *client, work_t *work)
{
    pthread_mutex_lock(&connections->lock);
    bool open = !connections->closed;
    if (open) {
        MHD_suspend_connection(client->connection);
        client->state = CLIENT_WORKING;
        client->work = work;
        client->deadline = WORK_NO_DEADLINE;
        connections->suspended++;
    }
    pthread_mutex_unlock(&connections->lock);
    return open;
}

static void resume(connections_t *connections, client_t *client)
{
    connections->metrics->waiting -= client->state == CLIENT_PARKED;
    connections->suspended--;
    client->state = CLIENT_ACTIVE;
    MHD_resume_connection(client->connection);
}

void connections_resume(connections_t *connections, client_t *client)
{
    pthread_mutex_lock(&connections->lock);
    resume(connections, client);
    pthread_mutex_unlock(&connections->lock);
}

static void signal_client(connections_t *connections, client_t *client)
{
    client->signalled = client->state != CLIENT_PARKED;
    if (client->state == CLIENT_PARKED)
        resume(connections, client);
}

void connections_park(connections_t *connections, client_t *client, int64_t wake_at)
{
    pthread_mutex_lock(&connections->lock);
    client->state = CLIENT_PARKED;
    client->wake_at = wake_at;
    connections->metrics->waiting++;
    if (client->signalled)
        signal_client(connections, client);
    pthread_mutex_unlock(&connections->lock);
}

void connections_signal(connections_t *connections, client_t *client)
{
    pthread_mutex_lock(&connections->lock);
    signal_client(connections, client);
    pthread_mutex_unlock(&connections->lock);
}

void connections_signal_all(connections_t *connections)
{
    client_t *client;
    pthread_mutex_lock(&connections->lock);
    LIST_FOREACH (client, &connections->clients, link)
        signal_client(connections, client);
    pthread_mutex_unlock(&connections->lock);
}

static void abandon(connections_t *connections, client_t *client)
{
    client->gone = true;
    client->work->cancelled = true;
    signal_client(connections, client);
}

/* libmicrohttpd cannot reply in the middle of a request, so this writes to the socket itself. */
static void cut_off(connections_t *connections, client_t *client)
{
    if (atomic_exchange(&client->sending, false)) {
        problem_t problem;
        buffer_t body = {0}, reply = {0};
        problem_set(&problem, REQUEST_TIMEOUT,
                    "the request came too slowly for request-timeout; send it again, or in parts");
        write_open(&body, NULL, '{');
        write_problem(&body, &problem);
        buffer_printf(&reply,
                      "HTTP/1.1 408 Request Timeout\r\nContent-Type: application/problem+json\r\n"
                      "Content-Length: %zu\r\nConnection: close\r\n\r\n%s}",
                      body.size + 1, buffer_string(&body));
        send(client->socket, reply.data, reply.size, MSG_DONTWAIT | MSG_NOSIGNAL);
        connections->metrics->problems[REQUEST_TIMEOUT]++;
        buffer_clear(&body);
        buffer_clear(&reply);
    }
    shutdown(client->socket, SHUT_RDWR);
}

void connections_inspect(connections_t *connections)
{
    int64_t now = clock_steady_ms();
    client_t *client;
    pthread_mutex_lock(&connections->lock);
    struct pollfd *watched = mem_zeroed(connections->suspended, sizeof *watched), *next = watched;
    LIST_FOREACH (client, &connections->clients, link) {
        if (client->state != CLIENT_ACTIVE)
            *next++ = (struct pollfd){.fd = client->socket, .events = POLLRDHUP};
    }
    poll(watched, connections->suspended, 0);
    next = watched;
    LIST_FOREACH (client, &connections->clients, link) {
        if (client->state == CLIENT_ACTIVE) {
            if (now > client->deadline)
                cut_off(connections, client);
        } else if (next++->revents) {
            abandon(connections, client);
        } else if (client->state == CLIENT_PARKED && now >= client->wake_at) {
            resume(connections, client);
        }
    }
    pthread_mutex_unlock(&connections->lock);
    free(watched);
}

size_t connections_close(connections_t *connections)
{
    client_t *client;
    pthread_mutex_lock(&connections->lock);
    connections->closed = true;
    LIST_FOREACH (client, &connections->clients, link) {
        if (client->state != CLIENT_ACTIVE)
            abandon(connections, client);
    }
    size_t suspended = connections->suspended;
    pthread_mutex_unlock(&connections->lock);
    return suspended;
}
