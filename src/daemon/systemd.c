#include "daemon/systemd.h"

#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"

static uint64_t number_in(const char *variable)
{
    uint64_t number = 0;
    const char *text = getenv(variable);
    return text && parse_count(&number, text, INT32_MAX) ? number : 0;
}

int systemd_socket_count(void)
{
    return number_in("LISTEN_PID") == (uint64_t)getpid() ? (int)number_in("LISTEN_FDS") : 0;
}

void systemd_notify(const char *state)
{
    const char *path = getenv("NOTIFY_SOCKET");
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (!path || strlen(path) >= sizeof address.sun_path)
        return;
    memcpy(address.sun_path, path, strlen(path));
    if (*path == '@') /* the abstract namespace */
        address.sun_path[0] = '\0';
    int notifier = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (notifier < 0)
        return;
    sendto(notifier, state, strlen(state), MSG_NOSIGNAL, (struct sockaddr *)&address,
           (socklen_t)(offsetof(struct sockaddr_un, sun_path) + strlen(path)));
    close(notifier);
}
