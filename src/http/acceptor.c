#include "http/acceptor.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include "base/util.h"

#define ROUND_MS 25
#define LINGER_MS 5000
#define ACCEPTS_PER_ROUND 64

/* False when the process has run out of descriptors, and the listener would stay readable. */
static bool admit(acceptor_t *acceptor, int listener)
{
    for (int i = 0; i < ACCEPTS_PER_ROUND; i++) {
        struct sockaddr_storage address;
        socklen_t size = sizeof address;
        int socket =
            accept4(listener, (struct sockaddr *)&address, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0)
            return errno != EMFILE && errno != ENFILE;
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        if (acceptor->connections->metrics->connections >= acceptor->max_connections)
            close(socket);
        else
            MHD_add_connection(acceptor->daemon, socket, (struct sockaddr *)&address, size);
    }
    return true;
}

void acceptor_linger(acceptor_t *acceptor, int socket)
{
    pthread_mutex_lock(&acceptor->lock);
    int copy =
        acceptor->lingering_count < ACCEPTOR_MAX_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        acceptor->lingering[acceptor->lingering_count].socket = copy;
        acceptor->lingering[acceptor->lingering_count++].until = clock_steady_ms() + LINGER_MS;
    }
    pthread_mutex_unlock(&acceptor->lock);
}

/* Reads from those who are lingering, and lists in `watched` those who are not gone yet. */
static size_t tend_lingering(struct pollfd *watched, acceptor_t *acceptor)
{
    char discarded[64 * KIB];
    pthread_mutex_lock(&acceptor->lock);
    size_t kept = 0;
    for (size_t i = 0; i < acceptor->lingering_count; i++) {
        int socket = acceptor->lingering[i].socket;
        ssize_t size = recv(socket, discarded, sizeof discarded, MSG_DONTWAIT);
        if (size == 0 || (size < 0 && errno != EAGAIN) ||
            clock_steady_ms() > acceptor->lingering[i].until) {
            close(socket);
            continue;
        }
        watched[kept] = (struct pollfd){.fd = socket, .events = POLLIN};
        acceptor->lingering[kept++] = acceptor->lingering[i];
    }
    acceptor->lingering_count = kept;
    pthread_mutex_unlock(&acceptor->lock);
    return kept;
}

static void *accept_loop(void *owner)
{
    acceptor_t *acceptor = owner;
    pthread_setname_np(pthread_self(), "acceptor");
    bool able = true;
    for (int64_t next_round = 0; !acceptor->stopping;) {
        struct pollfd watched[ACCEPTOR_MAX_SOCKETS + ACCEPTOR_MAX_LINGERING];
        int listening = able && !acceptor->shut ? acceptor->sockets.count : 0;
        for (int i = 0; i < listening; i++)
            watched[i] = (struct pollfd){.fd = acceptor->sockets.first + i, .events = POLLIN};
        poll(watched, (size_t)listening + tend_lingering(watched + listening, acceptor), ROUND_MS);
        able = true;
        for (int i = 0; i < listening; i++)
            able &= !watched[i].revents || admit(acceptor, watched[i].fd);
        if (clock_steady_ms() >= next_round) {
            connections_inspect(acceptor->connections);
            next_round = clock_steady_ms() + ROUND_MS;
        }
    }
    return NULL;
}

bool acceptor_open(acceptor_t *acceptor, problem_t *problem)
{
    pthread_mutex_init(&acceptor->lock, NULL);
    for (int i = 0, socket = acceptor->sockets.first; i < acceptor->sockets.count; i++, socket++)
        fcntl(socket, F_SETFL, fcntl(socket, F_GETFL) | O_NONBLOCK);
    acceptor->started = pthread_create(&acceptor->thread, NULL, accept_loop, acceptor) == 0;
    return acceptor->started || problem_set(problem, OVERLOADED, "cannot start a thread");
}

void acceptor_stop(acceptor_t *acceptor)
{
    acceptor->stopping = true;
    if (acceptor->started)
        pthread_join(acceptor->thread, NULL);
}

void acceptor_clear(acceptor_t *acceptor)
{
    while (acceptor->lingering_count > 0)
        close(acceptor->lingering[--acceptor->lingering_count].socket);
}
