/* A file of NAME = VALUE, in any encoding and line ends that terms may have. A # or ; begins a
 * comment at the start of a line or after a blank. Lines such as [section] are passed over. */
#ifndef DAEMON_SETTINGS_FILE_H
#define DAEMON_SETTINGS_FILE_H

#include "base/problem.h"

typedef bool setting_fn(void *owner, const char *name, const char *value, problem_t *problem);

bool settings_file_read(const char *path, setting_fn *take, void *owner, problem_t *problem);

#endif
