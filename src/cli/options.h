/* The command line of massey. */
#ifndef CLI_OPTIONS_H
#define CLI_OPTIONS_H

#include <stdio.h>

#include "api/answer.h"

enum { EXIT_SETTLED = 0, EXIT_ERROR = 1, EXIT_USAGE = 2, EXIT_UNSETTLED = 3 };

typedef enum { COMMAND_SOLVE, COMMAND_STREAM, COMMAND_HELP, COMMAND_VERSION } command_t;

/* The strings are those of argv or the environment. Negative numbers mean not given. */
typedef struct {
    command_t command;
    const char *path, *field, *modulus, *url, *session, *token, *ca_file;
    format_t format;
    int64_t degree_bound, confirmations, retry_seconds;
    extras_t extras;
    const char *include; /* as it was typed */
    bool json;
} options_t;

bool options_read(options_t *options, int argc, char **argv, work_t *work);
void options_print_help(FILE *out);

#endif
