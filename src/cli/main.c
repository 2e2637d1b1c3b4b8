#include "base/budget.h"
#include "cli/commands.h"
#include "cli/report.h"

static int run(options_t *options, work_t *work)
{
    buffer_t reply = {0};
    bool ok = options->command == COMMAND_STREAM ? command_stream(&reply, options, work)
                                                 : command_local(&reply, options, work);
    int status = ok ? report_answer(&reply, options) : report_problem(&work->problem);
    buffer_clear(&reply);
    return status;
}

int main(int argc, char **argv)
{
    budget_t budget = {.limit = system_memory_allowed() / 2};
    work_t work;
    work_init(&work, &budget);
    options_t options;
    int status = EXIT_SETTLED;
    if (!options_read(&options, argc, argv, &work)) {
        fprintf(stderr, "massey: %s; see massey --help\n", work.problem.detail);
        status = EXIT_USAGE;
    } else if (options.command == COMMAND_HELP) {
        options_print_help(stdout, options.topic);
    } else if (options.command == COMMAND_VERSION) {
        puts("massey " PACKAGE_VERSION);
    } else {
        status = run(&options, &work);
    }
    params_clear(&options.params);
    flint_cleanup();
    return status;
}
