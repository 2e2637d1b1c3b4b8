#include <malloc.h>
#include <signal.h>
#include <sodium.h>
#include <sys/resource.h>
#include <unistd.h>

#include "api/openapi.h"
#include "api/routes.h"
#include "base/isolate.h"
#include "base/log.h"
#include "base/util.h"
#include "daemon/listener.h"
#include "daemon/settings.h"
#include "daemon/systemd.h"
#include "http/server.h"
#include "session/sweeper.h"

#define EXIT_USAGE 2
#define UPGRADE_USEC "86400000000" /* a day, for a store that must be written anew */
#define TICK_MS 250
#define TICKS_PER_TRIM 8
#define OTHER_DESCRIPTORS                                                                          \
    (64 + ACCEPTOR_MAX_SOCKETS + SERVER_SPARE_CONNECTIONS + ACCEPTOR_MAX_LINGERING)

typedef struct {
    settings_t settings;
    address_t address; /* from the settings */
    sockets_t sockets;
    bool inherited; /* the sockets are systemd's */
    bool loopback;  /* all of them are */
    tokens_t tokens;
    buffer_t certificate, key;
    budget_t budget;
    service_t service;
    sweeper_t sweeper;
    server_t server;
} daemon_t;

static bool check_addresses(daemon_t *d, problem_t *problem)
{
    if (d->sockets.count > ACCEPTOR_MAX_SOCKETS)
        return problem_set(problem, INVALID_REQUEST,
                           "systemd passed %d sockets, and the most is %d", d->sockets.count,
                           ACCEPTOR_MAX_SOCKETS);
    if (!d->inherited && !address_resolve(&d->address, d->settings.listen, problem))
        return false;
    d->loopback = d->inherited || address_is_loopback(&d->address);
    for (int i = 0; i < d->sockets.count; i++) {
        address_t address;
        if (!address_of_socket(&address, d->sockets.first + i, problem))
            return false;
        d->loopback &= address_is_loopback(&address);
    }
    return true;
}

/* All that --check-config checks. It touches neither the network nor the store. */
static bool prepare(daemon_t *d, problem_t *problem)
{
    const settings_t *s = &d->settings;
    if (!check_addresses(d, problem))
        return false;
    if (!d->loopback && !s->token_file && !s->allow_anonymous)
        return problem_set(problem, INVALID_REQUEST,
                           "listening beyond loopback needs token-file, or else allow-anonymous");
    if (s->token_file && sodium_init() < 0)
        return problem_set(problem, INTERNAL_ERROR, "libsodium cannot start");
    if (s->token_file && !tokens_load(&d->tokens, s->token_file, problem))
        return problem_prefix(problem, "token-file: ");
    if (s->token_file && d->tokens.count == 0)
        return problem_set(problem, INVALID_REQUEST, "token-file: %s has no tokens", s->token_file);
    return !s->tls_cert || ((buffer_add_file(&d->certificate, s->tls_cert, MIB, problem) ||
                             problem_prefix(problem, "tls-cert: ")) &&
                            (buffer_add_file(&d->key, s->tls_key, MIB, problem) ||
                             problem_prefix(problem, "tls-key: ")));
}

static size_t connections_allowed(size_t wanted)
{
    struct rlimit files = {0};
    getrlimit(RLIMIT_NOFILE, &files);
    files.rlim_cur = size_min(files.rlim_max, size_max(files.rlim_cur, wanted + OTHER_DESCRIPTORS));
    setrlimit(RLIMIT_NOFILE, &files);
    size_t allowed = size_max(size_minus(files.rlim_cur, OTHER_DESCRIPTORS), files.rlim_cur / 4);
    if (allowed < wanted)
        log_line(LEVEL_WARNING, "the limit on open files holds max-connections to %zu", allowed);
    return size_min(allowed, wanted);
}

/* Few arenas keep the heap near what max-memory counts, and each maps 64 MiB. A high threshold lets
 * a computation reuse its arrays, where fresh pages would cost as much as the arithmetic; run()
 * gives them back. */
static void tune_allocator(size_t max_memory)
{
    mallopt(M_ARENA_MAX, address_space_is_limited() ? 1 : 2);
    mallopt(M_MMAP_THRESHOLD, (int)size_min(32 * MIB, max_memory / 64));
    mallopt(M_TRIM_THRESHOLD, (int)size_min(128 * MIB, max_memory / 16));
}

static bool open_service(daemon_t *d, problem_t *problem)
{
    const settings_t *s = &d->settings;
    d->budget.limit = s->max_memory;
    routes_name_metrics(&d->service.metrics);
    d->service.openapi = openapi_document();
    d->service.max_term_digits = s->max_term_digits;
    d->service.max_nesting = s->max_nesting;
    d->service.solve_threads = s->solve_threads;
    d->service.compute_timeout_ms = (int64_t)s->compute_timeout;
    d->service.session_ttl = (int64_t)ceil_div(s->session_ttl, 1000);
    pthread_mutex_init(&d->service.errands.lock, NULL);
    if (!same_string(s->store, "memory"))
        systemd_notify("EXTEND_TIMEOUT_USEC=" UPGRADE_USEC);
    session_context_t context = {
        .budget = &d->budget, .kernel = kernel_named(s->kernel), .max_gaps = s->max_gaps};
    return registry_open(&d->service.registry, s->store, context, s->max_sessions,
                         s->max_name_memory, problem) ||
           problem_prefix(problem, "store: ");
}

static server_options_t server_options(daemon_t *d)
{
    const settings_t *s = &d->settings;
    return (server_options_t){
        .sockets = d->sockets,
        .access = {s->token_file ? &d->tokens : NULL, (const char *const *)s->cors_origins,
                   d->loopback && !address_path(&d->address), s->tls_cert != NULL},
        .tls_certificate = s->tls_cert ? buffer_string(&d->certificate) : NULL,
        .tls_key = s->tls_cert ? buffer_string(&d->key) : NULL,
        .max_body = s->max_body,
        .max_connections = connections_allowed(s->max_connections),
        .max_queue = s->max_queue,
        .compute_threads = s->compute_threads,
        .request_timeout_ms = (int64_t)s->request_timeout};
}

static void announce(const daemon_t *d)
{
    const session_context_t *context = &d->service.registry.context;
    if (!context->store)
        log_line(LEVEL_WARNING, "the memory store keeps nothing: sessions are lost when masseyd "
                                "stops; set store to sqlite:PATH to keep them");
    for (int i = 0; i < d->sockets.count; i++) {
        buffer_t name = {0};
        address_t address;
        problem_t problem;
        const bool known = address_of_socket(&address, d->sockets.first + i, &problem);
        if (!address_path(&address))
            buffer_add_string(&name, d->settings.tls_cert ? "https://" : "http://");
        if (known)
            address_write(&name, &address);
        log_line(LEVEL_INFO, "masseyd %s, kernel %s, listening on %s", PACKAGE_VERSION,
                 context->kernel->name, buffer_string(&name));
        buffer_clear(&name);
    }
    systemd_notify("READY=1");
}

static void reload_tokens(daemon_t *d)
{
    problem_t problem;
    if (!d->settings.token_file)
        log_line(LEVEL_INFO, "there is no token-file to read again");
    else if (!tokens_load(&d->tokens, d->settings.token_file, &problem))
        log_line(LEVEL_ERROR, "the old tokens stay: %s", problem.detail);
    else
        log_line(LEVEL_INFO, "reloaded %zu tokens", d->tokens.count);
    connections_signal_all(&d->server.connections);
}

static int next_signal(const sigset_t *signals, long milliseconds)
{
    return sigtimedwait(signals, NULL, &(struct timespec){.tv_nsec = milliseconds * 1000000});
}

static void run(daemon_t *d, const sigset_t *signals)
{
    const metrics_t *metrics = &d->service.metrics;
    uint64_t seen = 0, trimmed = 0; /* hand-overs stand for work that may have left memory free */
    for (unsigned ticks = 1;; ticks++) {
        int caught = next_signal(signals, TICK_MS);
        if (caught == SIGTERM || caught == SIGINT ||
            (d->settings.parent && d->settings.parent != (uint64_t)getppid()))
            return;
        if (caught == SIGHUP)
            reload_tokens(d);
        if (ticks % TICKS_PER_TRIM != 0)
            continue;
        if (seen == metrics->handovers && seen != trimmed && metrics->computing == 0) {
            malloc_trim(0);
            trimmed = seen;
        }
        seen = metrics->handovers;
    }
}

/* A second signal cuts it short. */
static void drain(daemon_t *d, const sigset_t *signals)
{
    log_line(LEVEL_INFO, "stopping");
    systemd_notify("STOPPING=1");
    server_begin_drain(&d->server);
    if (!d->inherited) /* systemd's socket keeps new clients waiting for the next daemon */
        listener_close(d->sockets.first, &d->address);
    int64_t until = clock_steady_ms() + (int64_t)d->settings.drain_timeout;
    for (int caught = 0; d->server.exchanges > 0 && clock_steady_ms() < until &&
                         caught != SIGTERM && caught != SIGINT;)
        caught = next_signal(signals, 10);
}

static bool serve(daemon_t *d, problem_t *problem)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* were it ignored, a child's pid could be reused before we wait */
    signal(SIGXFSZ, SIG_IGN); /* a file that may not grow is a failed write like any other */
    tune_allocator(d->settings.max_memory);
    json_object_seed(0);

    if (!d->inherited)
        d->sockets.count = 1;
    bool ok = open_service(d, problem) &&
              (d->inherited || listener_open(&d->sockets.first, &d->address, problem));
    if (ok) {
        ok = server_start(&d->server, server_options(d), &d->service, problem) &&
             sweeper_start(&d->sweeper, &d->service.registry, problem);
        if (ok) {
            announce(d);
            run(d, &signals);
            drain(d, &signals);
        }
        store_interrupt(d->service.registry.context.store);
        sweeper_stop(&d->sweeper);
        server_stop(&d->server);
    }
    registry_close(&d->service.registry);
    free(d->service.openapi);
    return ok;
}

static int act(daemon_t *d, int argc, char **argv, problem_t *problem)
{
    if (!settings_read(&d->settings, argc, argv, problem))
        return EXIT_USAGE;
    log_open((log_level_t)d->settings.log_level);
    if (d->settings.action == ACTION_HELP)
        settings_print_help(stdout);
    else if (d->settings.action == ACTION_VERSION)
        puts("masseyd " PACKAGE_VERSION);
    else if (!prepare(d, problem))
        return EXIT_USAGE;
    else if (d->settings.action == ACTION_CHECK)
        puts("the settings are valid");
    else if (!serve(d, problem))
        return EXIT_FAILURE;
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    isolate_serve_if_child(argc > 0 ? argv[0] : "");
    daemon_t d = {.sockets = {SYSTEMD_FIRST_SOCKET, systemd_socket_count()}};
    d.inherited = d.sockets.count > 0;
    tokens_init(&d.tokens);
    problem_t problem;
    int status = act(&d, argc, argv, &problem);
    if (status != EXIT_SUCCESS)
        log_line(LEVEL_ERROR, "%s", problem.detail);
    tokens_clear(&d.tokens);
    buffer_clear(&d.certificate);
    buffer_clear(&d.key);
    settings_clear(&d.settings);
    flint_cleanup();
    return status;
}
