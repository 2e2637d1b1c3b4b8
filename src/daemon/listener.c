#include "daemon/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/util.h"

const char *address_path(const address_t *address)
{
    return address->storage.ss_family == AF_UNIX ? ((const struct sockaddr_un *)address)->sun_path
                                                 : NULL;
}

static bool take_path(address_t *address, const char *path, problem_t *problem)
{
    struct sockaddr_un local = {.sun_family = AF_UNIX};
    if (*path == '\0' || strlen(path) >= sizeof local.sun_path)
        return problem_set(problem, INVALID_REQUEST, "listen: a socket's path has 1 to %zu bytes",
                           sizeof local.sun_path - 1);
    memcpy(local.sun_path, path, strlen(path));
    memcpy(&address->storage, &local, sizeof local);
    address->size = sizeof local;
    return true;
}

bool address_resolve(address_t *address, const char *text, problem_t *problem)
{
    if (after_prefix(text, "unix:"))
        return take_path(address, after_prefix(text, "unix:"), problem);
    const char *colon = strrchr(text, ':');
    bool bracketed = colon && colon - text > 2 && *text == '[' && colon[-1] == ']';
    uint64_t port;
    if (!colon || colon == text || !parse_count(&port, colon + 1, UINT16_MAX) ||
        (!bracketed && strchr(text, ':') != colon))
        return problem_set(problem, INVALID_REQUEST,
                           "listen must be HOST:PORT, [V6]:PORT or unix:PATH, not \"%s\"",
                           excerpt_string(text).text);
    char *host = mem_string(text + bracketed, (size_t)(colon - text) - (bracketed ? 2 : 0));
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int error = getaddrinfo(host, colon + 1, &hints, &found);
    free(host);
    if (error)
        return problem_set(problem, INVALID_REQUEST, "listen: %s: %s", text, gai_strerror(error));
    memcpy(&address->storage, found->ai_addr, found->ai_addrlen);
    address->size = found->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

bool address_of_socket(address_t *address, int socket, problem_t *problem)
{
    *address = (address_t){.size = sizeof address->storage};
    if (getsockname(socket, (struct sockaddr *)&address->storage, &address->size) != 0)
        return problem_set(problem, INVALID_REQUEST, "the listening socket: %s", strerror(errno));
    return address->storage.ss_family == AF_INET || address->storage.ss_family == AF_INET6 ||
           address_path(address) ||
           problem_set(problem, INVALID_REQUEST, "the listening socket is neither TCP nor Unix");
}

bool address_is_loopback(const address_t *address)
{
    if (address->storage.ss_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 ==
               IN_LOOPBACKNET;
    return address_path(address) ||
           IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)address)->sin6_addr);
}

void address_write(buffer_t *out, const address_t *address)
{
    if (address_path(address)) {
        buffer_printf(out, "unix:%s", address_path(address));
        return;
    }
    char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
    getnameinfo((const struct sockaddr *)address, address->size, host, sizeof host, port,
                sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    buffer_printf(out, address->storage.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}

/* Only its user may open it. One that a killed daemon left behind makes way, but nothing else. */
static bool prepare_path(int listener, const address_t *address)
{
    struct stat file;
    const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (probe < 0)
        return false;
    if (lstat(address_path(address), &file) == 0 && S_ISSOCK(file.st_mode) &&
        connect(probe, (const struct sockaddr *)address, address->size) != 0 &&
        errno == ECONNREFUSED)
        unlink(address_path(address));
    close(probe);
    return fchmod(listener, S_IRUSR | S_IWUSR) == 0;
}

void listener_close(int listener, const address_t *address)
{
    if (address_path(address))
        unlink(address_path(address));
    shutdown(listener, SHUT_RDWR);
}

bool listener_open(int *listener, const address_t *address, problem_t *problem)
{
    *listener = socket(address->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (*listener >= 0 && (!address_path(address) || prepare_path(*listener, address)) &&
        setsockopt(*listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(*listener, (const struct sockaddr *)address, address->size) == 0 &&
        listen(*listener, SOMAXCONN) == 0)
        return true;
    const char *why = strerror(errno);
    buffer_t name = {0};
    address_write(&name, address);
    problem_set(problem, INVALID_REQUEST, "cannot listen on %s: %s", name.data, why);
    buffer_clear(&name);
    return false;
}
