#include "base/work.h"

#include "base/util.h"

/* A hand-over costs about 30 us, and an I/O thread should not look away for over a millisecond. */
#define ALLOWANCE_NS 600e3
#define CLOCK_INTERVAL_NS 100e3
#define GRANT_STEP (16 * KIB)

void work_init(work_t *work, budget_t *budget)
{
    *work = (work_t){.max_digits = DEFAULT_MAX_TERM_DIGITS,
                     .max_nesting = DEFAULT_MAX_NESTING,
                     .lane = LANE_COMPUTE,
                     .long_lane = LANE_COMPUTE,
                     .deadline = WORK_NO_DEADLINE,
                     .budget = budget};
}

void work_clear(work_t *work)
{
    work_release_to(work, 0);
}

bool work_move_to(work_t *work, lane_t lane)
{
    work->lane = lane;
    work->problem.code = RETRY_ON_LANE;
    return false;
}

bool work_spend(work_t *work, double nanoseconds)
{
    work->spent += nanoseconds;
    if (work->lane < work->long_lane)
        return work->spent <= ALLOWANCE_NS || work_move_to(work, work->long_lane);
    if (work->spent < CLOCK_INTERVAL_NS)
        return true;
    work->spent = 0;
    if (work->cancelled)
        return fail(work, OVERLOADED, "the request was cancelled before it finished; try again");
    if (work->long_lane == LANE_COMPUTE && clock_steady_ms() > work->deadline)
        return fail(work, COMPUTE_TIMEOUT,
                    "the computation ran past compute-timeout; a session keeps its terms and its "
                    "progress, so ask again or raise the setting");
    return true;
}

bool work_is_alone(work_t *work)
{
    size_t before = work->arrivals_seen;
    work->arrivals_seen = work->arrivals ? *work->arrivals : 0;
    return work->arrivals_seen == before;
}

bool work_may_block(work_t *work)
{
    return work->lane != LANE_IO || work_move_to(work, LANE_SERVICE);
}

bool work_reserve(work_t *work, double bytes)
{
    if (!work->budget)
        return true;
    double total = (double)work->reserved + bytes;
    if (total > (double)budget_ceiling(work->budget, SHARE_LARGE_WORK))
        return fail(work, LIMIT_EXCEEDED,
                    "this request needs about %.0f MiB, and max-memory is %zu MiB; send less or "
                    "raise the setting",
                    total / MIB, work->budget->limit / MIB);
    size_t wanted = ceil_div((size_t)total, GRANT_STEP) * GRANT_STEP;
    if (wanted > work->granted) {
        if (!budget_take(work->budget, wanted - work->granted, wanted, &work->problem))
            return false;
        work->granted = wanted;
    }
    work->reserved = (size_t)total;
    return true;
}

void work_release_to(work_t *work, size_t mark)
{
    work->reserved = size_min(mark, work->reserved);
    size_t kept = ceil_div(work->reserved, GRANT_STEP) * GRANT_STEP;
    if (kept < work->granted) {
        budget_give(work->budget, work->granted - kept);
        work->granted = kept;
    }
}
