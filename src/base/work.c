#include "base/work.h"

#include <math.h>
#include <poll.h>
#include <signal.h>

#include "base/util.h"

/* A hand-over costs about 30 us, and an I/O thread should not look away for over a millisecond. */
#define ALLOWANCE_NS 600e3
#define CLOCK_INTERVAL_NS 100e3
#define TIMING_INTERVAL_US 1000 /* the CPU clock costs a system call */
#define SMALL_WORK MIB
#define CROWDED_MS 50
#define GRANT_STEP (16 * KIB)

void work_init(work_t *work, budget_t *budget)
{
    *work = (work_t){.max_digits = DEFAULT_MAX_TERM_DIGITS,
                     .max_nesting = DEFAULT_MAX_NESTING,
                     .max_body = SIZE_MAX,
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

static bool check_deadline(work_t *work)
{
    if (work->cancelled)
        return fail(work, OVERLOADED, "the request was cancelled before it finished; try again");
    if (clock_steady_ms() - (work->in_transit ? WORK_GRACE_MS : 0) > work->deadline)
        return fail(work, COMPUTE_TIMEOUT,
                    "the computation ran past compute-timeout; a session keeps its terms and its "
                    "progress, so ask again or raise the setting");
    return true;
}

void work_start_timing(work_t *work)
{
    work->timed_at = clock_steady_us();
    work->cpu_us = clock_thread_us();
}

/* The CPU time since the last reading, or 0 if it is too soon for another. */
static int64_t end_stretch(work_t *work)
{
    if (!work->timed_at || clock_steady_us() - work->timed_at < TIMING_INTERVAL_US)
        return 0;
    const int64_t before = work->cpu_us;
    work_start_timing(work);
    if (work->cpu_us - before > work->longest_stretch_us)
        work->longest_stretch_us = work->cpu_us - before;
    return work->cpu_us - before;
}

void work_stop_timing(work_t *work)
{
    end_stretch(work);
    work->timed_at = 0;
}

static bool look(work_t *work, int64_t elsewhere_us, int64_t coming_us, bool may_yield)
{
    const int64_t used_us = elsewhere_us + end_stretch(work);
    return check_deadline(work) &&
           (!work->pacer || used_us + coming_us < TIMING_INTERVAL_US / 16 ||
            work->pacer->pace(work->pacer, work, used_us, coming_us, may_yield));
}

bool work_spend(work_t *work, double nanoseconds)
{
    work->spent += nanoseconds;
    if (work->lane < work->long_lane)
        return work->spent <= ALLOWANCE_NS || work_move_to(work, work->long_lane);
    if (work->spent < CLOCK_INTERVAL_NS)
        return true;
    work->spent = 0;
    return look(work, 0, work->in_transit ? (int64_t)fmin(nanoseconds / 1e3, 1e12) : 0, true);
}

bool work_may_go_on(work_t *work)
{
    return look(work, 0, 0, false);
}

bool work_await(work_t *work, int64_t used_us)
{
    return look(work, used_us, 0, true);
}

bool work_pause(work_t *work, int milliseconds)
{
    if (work->child)
        kill(work->child, SIGSTOP);
    poll(NULL, 0, milliseconds);
    return check_deadline(work);
}

bool work_is_alone(work_t *work)
{
    const traffic_t *traffic = work->traffic;
    if (!traffic)
        return true;
    if (traffic->arrivals != work->arrivals_seen) {
        work->arrivals_seen = traffic->arrivals;
        work->crowded_until = clock_steady_ms() + CROWDED_MS;
    }
    if (work->crowded_until && clock_steady_ms() >= work->crowded_until)
        work->crowded_until = 0;
    return !work->crowded_until && traffic->computing <= 1;
}

bool work_may_block(work_t *work)
{
    return work->lane != LANE_IO || work_move_to(work, LANE_SERVICE);
}

/* What sessions hold, and would go on holding however long this request waited. */
static size_t immovable(const work_t *work)
{
    return work->budget->reclaim ? work->pinned : work->budget->held;
}

static share_t share_for(double bytes)
{
    return bytes <= SMALL_WORK ? SHARE_SMALL_WORK : SHARE_LARGE_WORK;
}

size_t work_room(const work_t *work)
{
    if (!work->budget)
        return SIZE_MAX;
    return size_minus(budget_ceiling(work->budget, SHARE_LARGE_WORK),
                      immovable(work) + work->granted);
}

static bool could_fit(work_t *work, double total, share_t share)
{
    double ceiling = (double)budget_ceiling(work->budget, share), held = (double)immovable(work);
    return total + held <= ceiling ||
           fail(work, LIMIT_EXCEEDED,
                "this request needs about %.1f MiB and sessions hold %.1f MiB, but max-memory "
                "(%zu MiB) allows %.1f MiB for both; ask for less, delete sessions or raise the "
                "setting",
                ceil(10 * total / MIB) / 10, ceil(10 * held / MIB) / 10, work->budget->limit / MIB,
                floor(10 * ceiling / MIB) / 10);
}

static bool crowded_out(work_t *work)
{
    return fail(work, OVERLOADED, "other requests have taken max-memory (%zu MiB); try again",
                work->budget->limit / MIB);
}

bool work_reserve(work_t *work, double bytes)
{
    double total = (double)work->reserved + bytes;
    if (work->budget && total > (double)work->granted) {
        double wanted = ceil(total / GRANT_STEP) * GRANT_STEP;
        if (!could_fit(work, wanted, share_for(wanted)))
            return false;
        if (!budget_take(work->budget, (size_t)wanted - work->granted, share_for(wanted)))
            return crowded_out(work);
        work->granted = (size_t)wanted;
    }
    work->reserved = work->budget ? (size_t)total : 0;
    return true;
}

bool work_hold(work_t *work, budget_t *budget, size_t bytes, share_t share)
{
    work_t own = {.budget = budget, .pinned = work->pinned};
    bool possible = immovable(&own) + bytes <= budget_ceiling(budget, share);
    if (!possible || !budget_hold(budget, bytes, share)) {
        return fail(work, possible && budget->reclaim ? OVERLOADED : LIMIT_EXCEEDED,
                    "sessions would pass their share of max-memory (%zu MiB); delete some or "
                    "raise the setting",
                    budget->limit / MIB);
    }
    if (budget_take(budget, bytes, share_for((double)bytes)))
        return true;
    budget_unhold(budget, bytes);
    if (could_fit(&own, (double)(work->granted + bytes), share_for((double)bytes)))
        crowded_out(&own);
    work->problem = own.problem;
    return false;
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
