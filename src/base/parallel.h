/* A second thread for the length of one loop. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

/* The CPUs that this process may use. */
size_t cpu_count(void);

/* Runs task(context, i) for each i below count. If `shared`, and there is a second CPU, a helper
 * takes its share; starting one costs about a tenth of a millisecond. */
void parallel_for(size_t count, void (*task)(const void *context, size_t i), const void *context,
                  bool shared);

#endif
