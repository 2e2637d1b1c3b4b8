/* The daemon's settings. Each is a flag, and a key of the same name in the file; flags win. */
#ifndef DAEMON_SETTINGS_H
#define DAEMON_SETTINGS_H

#include <stdio.h>

#include "base/problem.h"

typedef enum { ACTION_SERVE, ACTION_CHECK, ACTION_HELP, ACTION_VERSION } action_t;

/* Durations are in milliseconds; a choice is its index. */
typedef struct {
    action_t action;
    char *listen, *store, *token_file, *tls_cert, *tls_key, *kernel;
    char **cors_origins; /* ends with NULL */
    uint64_t allow_anonymous, log_level;
    uint64_t session_ttl, compute_timeout, request_timeout, drain_timeout;
    uint64_t max_body, max_memory, max_sessions, max_term_digits, max_gaps, max_connections,
        max_queue;
    uint64_t max_name_memory, max_nesting, compute_threads, solve_threads, parent;
} settings_t;

/* Call settings_clear whether or not it succeeds. */
bool settings_read(settings_t *settings, int argc, char **argv, problem_t *problem);
void settings_clear(settings_t *settings);
void settings_print_help(FILE *out);

#endif
