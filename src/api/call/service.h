/* What all requests share. */
#ifndef API_CALL_SERVICE_H
#define API_CALL_SERVICE_H

#include "api/call/errand_list.h"
#include "api/call/metrics.h"
#include "session/registry.h"

typedef struct {
    registry_t registry;
    metrics_t metrics;
    char *openapi; /* the document, built once */
    size_t max_term_digits, max_nesting, solve_threads;
    int64_t compute_timeout_ms; /* 0 for none */
    int64_t session_ttl;        /* seconds */
    traffic_t traffic;
    errands_t errands;
    atomic_bool draining; /* nobody is kept waiting any more */
} service_t;

#endif
