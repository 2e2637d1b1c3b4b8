/* Each leaves a polynomial reply, as the daemon gives it, in `reply`. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/options.h"

bool command_solve(buffer_t *reply, options_t *options, work_t *work);
bool command_stream(buffer_t *reply, options_t *options, work_t *work);

#endif
