/* Each leaves in `reply` what the daemon replies to such a request. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "base/buffer.h"
#include "cli/options.h"

/* Runs the command's route in this process. The settings of a JSON file join options->params.
 */
bool command_local(buffer_t *reply, options_t *options, work_t *work);
bool command_stream(buffer_t *reply, options_t *options, work_t *work);

#endif
