/* The thread that expires sessions, frees their space, and nurses a sick store. */
#ifndef SESSION_SWEEPER_H
#define SESSION_SWEEPER_H

#include "session/registry.h"

typedef struct {
    registry_t *registry;
    int64_t expiry_resumes, next_recount; /* on clock_steady_ms */
    pthread_t thread;
    bool started;
    atomic_bool stopping;
} sweeper_t;

/* A zeroed sweeper_t may be stopped too. Call store_interrupt first. */
bool sweeper_start(sweeper_t *sweeper, registry_t *registry, problem_t *problem);
void sweeper_stop(sweeper_t *sweeper);

#endif
