/* Library calls that cannot be interrupted, run in a process that can be killed. */
#ifndef BASE_ISOLATE_H
#define BASE_ISOLATE_H

#include "base/buffer.h"
#include "base/work.h"

/* Sees a copy of the caller's memory, and hands back only what it adds to `result`. It may take no
 * lock that another thread could hold. */
typedef void isolated_fn(buffer_t *result, const void *context);

/* Runs in place if `worst_ns` is short, since a process costs about a millisecond. */
bool isolate_run(buffer_t *result, isolated_fn *task, const void *context, double worst_ns,
                 work_t *work);

#define ISOLATE_IN_PLACE_NS 1e8

#endif
