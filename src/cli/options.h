/* The command line of massey. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdio.h>

#include "api/call/params.h"

enum { EXIT_SETTLED = 0, EXIT_ERROR = 1, EXIT_USAGE = 2, EXIT_UNSETTLED = 3 };

typedef enum {
    COMMAND_SOLVE,
    COMMAND_STREAM,
    COMMAND_GUESS,
    COMMAND_SOLVE_MANY,
    COMMAND_RANDOMNESS,
    COMMAND_PREDICT,
    COMMAND_HELP,
    COMMAND_VERSION
} command_t;

/* The strings are those of argv or the environment. */
typedef struct {
    command_t command, topic; /* of the help, if it is for one command */
    const char *route;        /* the name of the one that does the command's work */
    const char *path, *url, *session, *token, *ca_file;
    uint64_t retry_seconds;
    bool json;
    params_t params; /* the flags that are parameters of the API */
} options_t;

/* Call params_clear whether or not it succeeds. */
bool options_read(options_t *options, int argc, char **argv, work_t *work);
void options_print_help(FILE *out, command_t topic);

#endif
