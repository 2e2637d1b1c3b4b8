/* The least that libmicrohttpd can do for a request, on as many threads as the daemon uses.
 * Prints its port, and serves until its standard input ends. */
#include <arpa/inet.h>
#include <microhttpd.h>
#include <sched.h>
#include <stdio.h>

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *url,
                              const char *method, const char *version, const char *upload,
                              size_t *upload_size, void **context)
{
    (void)url, (void)method, (void)version, (void)upload;
    *upload_size = 0;
    if (*context)
        return MHD_queue_response(connection, MHD_HTTP_OK, response);
    *context = response; /* a reply to the first call would close the connection */
    return MHD_YES;
}

int main(void)
{
    cpu_set_t cpus;
    sched_getaffinity(0, sizeof cpus, &cpus);
    unsigned threads = CPU_COUNT(&cpus) < 16 ? ((unsigned)CPU_COUNT(&cpus) + 1) / 2 : 8;
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    struct MHD_Response *response =
        MHD_create_response_from_buffer(2, "{}", MHD_RESPMEM_PERSISTENT);
    struct MHD_Daemon *server = MHD_start_daemon(
        MHD_USE_EPOLL_INTERNAL_THREAD, 0, NULL, NULL, answer, response, MHD_OPTION_SOCK_ADDR,
        &address, MHD_OPTION_THREAD_POOL_SIZE, threads, MHD_OPTION_END);
    if (!server)
        return 1;
    printf("%d\n", MHD_get_daemon_info(server, MHD_DAEMON_INFO_BIND_PORT)->port);
    fflush(stdout);
    while (getchar() != EOF)
        continue;
    MHD_stop_daemon(server);
    MHD_destroy_response(response);
    return 0;
}
