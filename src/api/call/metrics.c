#include "api/call/metrics.h"

static const uint64_t bucket_microseconds[METRICS_BUCKETS] = {
    100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};

void metrics_time_request(metrics_t *metrics, uint64_t microseconds)
{
    size_t bucket = 0;
    while (bucket < METRICS_BUCKETS && microseconds > bucket_microseconds[bucket])
        bucket++;
    metrics->durations[bucket]++;
    metrics->total_microseconds += microseconds;
}

static void describe(buffer_t *out, const char *name, const char *type, const char *help)
{
    buffer_printf(out, "# HELP masseyd_%s %s\n# TYPE masseyd_%s %s\n", name, help, name, type);
}

static void single(buffer_t *out, const char *name, const char *type, const char *help,
                   uint64_t value)
{
    describe(out, name, type, help);
    buffer_printf(out, "masseyd_%s %ju\n", name, (uintmax_t)value);
}

static void write_requests(buffer_t *out, const metrics_t *metrics)
{
    describe(out, "requests_total", "counter", "Requests answered, by route and class of status.");
    for (size_t route = 0; route < METRICS_MAX_ROUTES; route++) {
        for (size_t hundreds = 1; hundreds <= 5; hundreds++) {
            uintmax_t count = metrics->requests[route][hundreds - 1];
            if (count > 0)
                buffer_printf(out, "masseyd_requests_total{route=\"%s\",status=\"%zuxx\"} %ju\n",
                              metrics->route_names[route], hundreds, count);
        }
    }
    describe(out, "problems_total", "counter", "Requests refused, by error code.");
    for (problem_code_t code = PROBLEM_NONE + 1; code < RETRY_ON_LANE; code++)
        buffer_printf(out, "masseyd_problems_total{code=\"%s\"} %ju\n", problem_name(code),
                      (uintmax_t)metrics->problems[code]);
}

static void write_durations(buffer_t *out, const metrics_t *metrics)
{
    static const char name[] = "masseyd_request_duration_seconds";
    uintmax_t count = 0;
    describe(out, "request_duration_seconds", "histogram",
             "From the end of a request to its reply, for requests that do not ask to wait.");
    for (size_t i = 0; i < METRICS_BUCKETS; i++) {
        count += metrics->durations[i];
        buffer_printf(out, "%s_bucket{le=\"%g\"} %ju\n", name, (double)bucket_microseconds[i] / 1e6,
                      count);
    }
    count += metrics->durations[METRICS_BUCKETS];
    buffer_printf(out, "%s_bucket{le=\"+Inf\"} %ju\n%s_count %ju\n", name, count, name, count);
    buffer_printf(out, "%s_sum %.6f\n", name, (double)metrics->total_microseconds / 1e6);
}

static void seconds(buffer_t *out, const char *name, const char *type, const char *help,
                    uint64_t microseconds)
{
    describe(out, name, type, help);
    buffer_printf(out, "masseyd_%s %.6f\n", name, (double)microseconds / 1e6);
}

void metrics_write(buffer_t *out, const metrics_t *metrics, const registry_t *registry,
                   const traffic_t *traffic)
{
    const budget_t *budget = registry->context.budget;
    int64_t sessions = registry->count;
    describe(out, "build_info", "gauge", "The version, and the kernel in use.");
    buffer_printf(out, "masseyd_build_info{version=\"%s\",kernel=\"%s\"} 1\n", PACKAGE_VERSION,
                  registry->context.kernel->name);
    write_requests(out, metrics);
    write_durations(out, metrics);
    single(out, "terms_received_total", "counter", "Terms in accepted appends.", metrics->terms);
    single(out, "handovers_total", "counter", "Steps handed to a pool.", metrics->handovers);
    single(out, "sessions", "gauge", "Sessions, in memory or not.",
           sessions > 0 ? (uint64_t)sessions : 0);
    single(out, "sessions_in_memory", "gauge", "Sessions in memory.", registry->cache.count);
    single(out, "memory_used_bytes", "gauge", "The part of max-memory in use.", budget->used);
    single(out, "memory_peak_bytes", "gauge", "The most that has been in use.", budget->peak);
    single(out, "memory_sessions_bytes", "gauge", "The part that sessions hold.", budget->held);
    single(out, "memory_limit_bytes", "gauge", "The setting max-memory.", budget->limit);
    single(out, "connections", "gauge", "Open connections.", metrics->connections);
    single(out, "watchers", "gauge", "Requests that wait on a session.", metrics->waiting);
    single(out, "compute_queued", "gauge", "Computations that wait for a thread.", metrics->queued);
    single(out, "compute_running", "gauge", "Computations under way.", metrics->computing);
    seconds(out, "longest_stretch_seconds", "gauge",
            "The most CPU time that has passed between two looks at a deadline.",
            (uint64_t)metrics->longest_stretch_us);
    seconds(out, "shared_seconds_total", "counter", "Time in loops that several threads shared.",
            traffic->shared_us);
    seconds(out, "shared_span_seconds_total", "counter",
            "What those would have taken with a thread for each task.", traffic->span_us);
}
