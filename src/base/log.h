/* One line per event on standard error: with a priority prefix under journald, else with the time.
 * Control characters are escaped, so that a client's text cannot forge a line. */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/problem.h"

typedef enum { LEVEL_ERROR, LEVEL_WARNING, LEVEL_INFO, LEVEL_DEBUG } log_level_t;

/* The names of the levels in order, then NULL. */
extern const char *const log_level_names[];

/* Call once, before any thread starts. */
void log_open(log_level_t level);
void log_line(log_level_t level, const char *format, ...) PRINTF_LIKE(2);

#endif
