/* Library calls that cannot be interrupted, run in a process that can be killed.
 *
 * A fork stalls every thread while it copies the tables of the daemon's memory. So only a small
 * daemon forks, and a large one starts its own program anew. */
#ifndef BASE_ISOLATE_H
#define BASE_ISOLATE_H

#include "base/buffer.h"
#include "base/work.h"

/* Sees only its `input`, and hands back only what it adds to `result`. It may take no lock that
 * another thread could hold. */
typedef void isolated_fn(buffer_t *result, const char *input);

/* Runs in place if `worst_ns` is short, since a process costs a millisecond or more. */
bool isolate_run(buffer_t *result, isolated_fn *task, const buffer_t *input, double worst_ns,
                 work_t *work);

#define ISOLATE_IN_PLACE_NS 1e8

/* For the start of the daemon's main. Does not return in a process that isolate_run started. */
void isolate_serve_if_child(const char *program_name);

#endif
