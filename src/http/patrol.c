#include "http/patrol.h"

#include <poll.h>

#include "api/call.h"
#include "api/writer.h"
#include "base/util.h"

void patrol_init(patrol_t *patrol, metrics_t *metrics)
{
    *patrol = (patrol_t){.lock = PTHREAD_MUTEX_INITIALIZER, .metrics = metrics};
}

void patrol_add(patrol_t *patrol, client_t *client)
{
    pthread_mutex_lock(&patrol->lock);
    LIST_INSERT_HEAD(&patrol->clients, client, link);
    pthread_mutex_unlock(&patrol->lock);
}

void patrol_remove(patrol_t *patrol, client_t *client)
{
    pthread_mutex_lock(&patrol->lock);
    LIST_REMOVE(client, link);
    pthread_mutex_unlock(&patrol->lock);
}

bool patrol_suspend(patrol_t *patrol, client_t *client, work_t *work)
{
    pthread_mutex_lock(&patrol->lock);
    bool open = !patrol->closed;
    if (open) {
        MHD_suspend_connection(client->connection);
        client->state = CLIENT_WORKING;
        client->work = work;
        client->deadline = WORK_NO_DEADLINE;
        patrol->suspended++;
    }
    pthread_mutex_unlock(&patrol->lock);
    return open;
}

static void resume(patrol_t *patrol, client_t *client)
{
    patrol->metrics->waiting -= client->state == CLIENT_PARKED;
    patrol->suspended--;
    client->state = CLIENT_ACTIVE;
    MHD_resume_connection(client->connection);
}

void patrol_resume(patrol_t *patrol, client_t *client)
{
    pthread_mutex_lock(&patrol->lock);
    resume(patrol, client);
    pthread_mutex_unlock(&patrol->lock);
}

static void signal_client(patrol_t *patrol, client_t *client)
{
    client->signalled = client->state != CLIENT_PARKED;
    if (client->state == CLIENT_PARKED)
        resume(patrol, client);
}

void patrol_park(patrol_t *patrol, client_t *client, int64_t wake_at)
{
    pthread_mutex_lock(&patrol->lock);
    client->state = CLIENT_PARKED;
    client->wake_at = wake_at;
    patrol->metrics->waiting++;
    if (client->signalled)
        signal_client(patrol, client);
    pthread_mutex_unlock(&patrol->lock);
}

void patrol_signal(patrol_t *patrol, client_t *client)
{
    pthread_mutex_lock(&patrol->lock);
    signal_client(patrol, client);
    pthread_mutex_unlock(&patrol->lock);
}

void patrol_signal_all(patrol_t *patrol)
{
    client_t *client;
    pthread_mutex_lock(&patrol->lock);
    LIST_FOREACH (client, &patrol->clients, link)
        signal_client(patrol, client);
    pthread_mutex_unlock(&patrol->lock);
}

static void abandon(patrol_t *patrol, client_t *client)
{
    client->gone = true;
    client->work->cancelled = true;
    signal_client(patrol, client);
}

/* libmicrohttpd cannot reply in the middle of a request, so this writes to the socket itself. */
static void cut_off(patrol_t *patrol, client_t *client)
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
        patrol->metrics->problems[REQUEST_TIMEOUT]++;
        buffer_clear(&body);
        buffer_clear(&reply);
    }
    shutdown(client->socket, SHUT_RDWR);
}

void patrol_inspect(patrol_t *patrol)
{
    int64_t now = clock_steady_ms();
    client_t *client;
    pthread_mutex_lock(&patrol->lock);
    struct pollfd *watched = mem_zeroed(patrol->suspended, sizeof *watched), *next = watched;
    LIST_FOREACH (client, &patrol->clients, link) {
        if (client->state != CLIENT_ACTIVE)
            *next++ = (struct pollfd){.fd = client->socket, .events = POLLRDHUP};
    }
    poll(watched, patrol->suspended, 0);
    next = watched;
    LIST_FOREACH (client, &patrol->clients, link) {
        if (client->state == CLIENT_ACTIVE) {
            if (now > client->deadline)
                cut_off(patrol, client);
        } else if (next++->revents) {
            abandon(patrol, client);
        } else if (client->state == CLIENT_PARKED && now >= client->wake_at) {
            resume(patrol, client);
        }
    }
    pthread_mutex_unlock(&patrol->lock);
    free(watched);
}

size_t patrol_close(patrol_t *patrol)
{
    client_t *client;
    pthread_mutex_lock(&patrol->lock);
    patrol->closed = true;
    LIST_FOREACH (client, &patrol->clients, link) {
        if (client->state != CLIENT_ACTIVE)
            abandon(patrol, client);
    }
    size_t suspended = patrol->suspended;
    pthread_mutex_unlock(&patrol->lock);
    return suspended;
}
