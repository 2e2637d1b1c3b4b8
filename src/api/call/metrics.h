/* Counters and gauges, and their text for Prometheus. Labels come only from the program's own
 * tables, never from a request. */
#ifndef API_CALL_METRICS_H
#define API_CALL_METRICS_H

#include "base/buffer.h"
#include "session/registry.h"

#define METRICS_MAX_ROUTES 24
#define METRICS_BUCKETS 8

typedef _Atomic uint64_t counter_t;

typedef struct {
    const char *route_names[METRICS_MAX_ROUTES]; /* set before any request */
    counter_t requests[METRICS_MAX_ROUTES][5];   /* by route and status / 100 - 1 */
    counter_t problems[RETRY_ON_LANE];
    counter_t durations[METRICS_BUCKETS + 1], total_microseconds;
    counter_t terms, handovers, longest_stretch_us;
    counter_t connections, waiting, queued, computing;
} metrics_t;

void metrics_time_request(metrics_t *metrics, uint64_t microseconds);
void metrics_write(buffer_t *out, const metrics_t *metrics, const registry_t *registry,
                   const traffic_t *traffic);

#endif
