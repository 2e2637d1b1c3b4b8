/* A request to a route that computes: a byte for the route, the query, a line feed, and the body.
 * It must end in time, within its memory, and with a reply that is JSON. */
#include "api/routes.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const paths[] = {"/v1/solve", "/v1/solve-many", "/v1/guess", "/v1/predict"};
    const uint8_t *end_of_query = size > 0 ? memchr(data + 1, '\n', size - 1) : NULL;
    if (!end_of_query)
        return 0;
    budget_t budget = {.limit = 64 * MIB};
    service_t service = {.registry.context = {.budget = &budget, .kernel = kernel_named("auto")},
                         .max_term_digits = 1000,
                         .max_nesting = DEFAULT_MAX_NESTING,
                         .compute_timeout_ms = 50};
    call_t call = {0};
    char *query = mem_string((const char *)data + 1, (size_t)(end_of_query - data) - 1);
    call_init(&call, &service, NULL);
    call.query = query;
    call.work.max_body = MIB;
    call.content_type = data[0] & 4 ? "application/octet-stream" : NULL;
    buffer_add(&call.body, end_of_query + 1, size - (size_t)(end_of_query + 1 - data));
    outcome_t outcome =
        route_find(&call, "POST", paths[data[0] % 4]) ? call_run(&call, LANE_IO) : call_fail(&call);
    while (outcome == CALL_MOVE)
        outcome = call_run(&call, call.work.lane);
    json_error_t error;
    json_t *reply =
        json_loadb(call.reply.body.data, call.reply.body.size, JSON_REJECT_DUPLICATES, &error);
    REQUIRE(outcome == CALL_DONE &&
            (reply || json_error_code(&error) == json_error_numeric_overflow));
    REQUIRE(service.metrics.longest_stretch_us < 1000UL * WORK_LONG_STRETCH_MS);
    json_decref(reply);
    call_clear(&call);
    free(query);
    REQUIRE(budget.used == 0);
    return 0;
}
