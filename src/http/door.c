#include "http/door.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include "base/util.h"

#define ROUND_MS 25
#define LEAVING_MS 5000
#define ACCEPTS_PER_ROUND 64

/* False when the process has run out of descriptors, and the listener would stay readable. */
static bool admit(door_t *door)
{
    for (int i = 0; i < ACCEPTS_PER_ROUND; i++) {
        struct sockaddr_storage address;
        socklen_t size = sizeof address;
        int socket = accept4(door->listener, (struct sockaddr *)&address, &size,
                             SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0)
            return errno != EMFILE && errno != ENFILE;
        setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        if (door->patrol->metrics->connections >= door->max_connections)
            close(socket);
        else
            MHD_add_connection(door->daemon, socket, (struct sockaddr *)&address, size);
    }
    return true;
}

void door_see_out(door_t *door, int socket)
{
    pthread_mutex_lock(&door->lock);
    int copy = door->leaving_count < DOOR_MAX_LEAVING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        door->leaving[door->leaving_count].socket = copy;
        door->leaving[door->leaving_count++].until = clock_steady_ms() + LEAVING_MS;
    }
    pthread_mutex_unlock(&door->lock);
}

/* Reads from those who are leaving, and lists in `watched` those who are not gone yet. */
static size_t tend_leaving(struct pollfd *watched, door_t *door)
{
    char discarded[64 * KIB];
    pthread_mutex_lock(&door->lock);
    size_t kept = 0;
    for (size_t i = 0; i < door->leaving_count; i++) {
        int socket = door->leaving[i].socket;
        ssize_t size = recv(socket, discarded, sizeof discarded, MSG_DONTWAIT);
        if (size == 0 || (size < 0 && errno != EAGAIN) ||
            clock_steady_ms() > door->leaving[i].until) {
            close(socket);
            continue;
        }
        watched[kept] = (struct pollfd){.fd = socket, .events = POLLIN};
        door->leaving[kept++] = door->leaving[i];
    }
    door->leaving_count = kept;
    pthread_mutex_unlock(&door->lock);
    return kept;
}

static void *keep_door(void *owner)
{
    door_t *door = owner;
    pthread_setname_np(pthread_self(), "door");
    bool able = true;
    for (int64_t next_round = 0; !door->stopping;) {
        struct pollfd watched[1 + DOOR_MAX_LEAVING];
        watched[0] =
            (struct pollfd){.fd = able && !door->shut ? door->listener : -1, .events = POLLIN};
        poll(watched, 1 + tend_leaving(watched + 1, door), ROUND_MS);
        able = !watched[0].revents || admit(door);
        if (clock_steady_ms() >= next_round) {
            patrol_inspect(door->patrol);
            next_round = clock_steady_ms() + ROUND_MS;
        }
    }
    return NULL;
}

bool door_open(door_t *door, problem_t *problem)
{
    pthread_mutex_init(&door->lock, NULL);
    fcntl(door->listener, F_SETFL, fcntl(door->listener, F_GETFL) | O_NONBLOCK);
    door->started = pthread_create(&door->thread, NULL, keep_door, door) == 0;
    return door->started || problem_set(problem, OVERLOADED, "cannot start a thread");
}

void door_stop(door_t *door)
{
    door->stopping = true;
    if (door->started)
        pthread_join(door->thread, NULL);
}

void door_clear(door_t *door)
{
    while (door->leaving_count > 0)
        close(door->leaving[--door->leaving_count].socket);
}
