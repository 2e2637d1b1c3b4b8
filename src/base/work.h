/* What one request may use, and how it failed.
 *
 * A function that takes a work_t returns false on failure and leaves the cause in work->problem.
 * It announces time (work_spend) and memory (work_reserve) before it uses them.
 *
 * A request starts on an I/O thread with a small allowance. When that runs out, work_spend fails
 * with RETRY_ON_LANE and the same step runs again on a pool. So a step changes nothing but caches
 * until its last chance to fail has passed. */
#ifndef BASE_WORK_H
#define BASE_WORK_H

#include <sys/types.h>

#include "base/budget.h"
#include "base/problem.h"

typedef enum {
    LANE_IO,      /* never blocks, never computes for long */
    LANE_SERVICE, /* may wait for the store and read large bodies */
    LANE_COMPUTE, /* may do anything until its deadline */
    LANE_COMMIT,  /* runs no step: it commits the request's append, with all others that wait */
} lane_t;

#define WORK_NO_DEADLINE INT64_MAX
/* Reading terms and writing replies cannot be resumed, so they may run this far past a deadline. */
#define WORK_GRACE_MS 500
#define DEFAULT_MAX_TERM_DIGITS 1000000
#define DEFAULT_MAX_NESTING 64

/* What else the daemon is doing. */
typedef struct {
    atomic_size_t arrivals;  /* of requests, ever */
    atomic_size_t computing; /* steps that are running on LANE_COMPUTE */
    /* The time in loops that threads shared, and what they would take with a thread to each task.
     */
    _Atomic uint64_t shared_us, span_us;
} traffic_t;

/* Whoever shares out the CPUs. It is told of the time that a step has used, about every
 * millisecond, and may hold it up with work_pause. Only if the step `may_yield` can it refuse, with
 * RETRY_ON_LANE. `coming_us` is work that was just announced and cannot be resumed. */
typedef struct work work_t;
typedef struct pacer {
    bool (*pace)(struct pacer *pacer, work_t *work, int64_t used_us, int64_t coming_us,
                 bool may_yield);
} pacer_t;

/* A stretch between two looks at the deadline that is longer than this is a fault. */
#define WORK_LONG_STRETCH_MS 1000

struct work {
    problem_t problem;
    size_t max_digits, max_nesting, max_body; /* the settings of those names */

    lane_t lane;      /* where the step runs, or after RETRY_ON_LANE must run */
    lane_t long_lane; /* the least lane on which the step may take as long as it needs */
    double spent;     /* nanoseconds announced since the last look at the clock */
    int64_t deadline; /* on clock_steady_ms */
    bool in_transit;  /* the step reads or writes terms, and so has WORK_GRACE_MS more */
    unsigned ticks;
    atomic_bool cancelled;

    pacer_t *pacer;             /* or NULL */
    int64_t timed_at, cpu_us;   /* the last reading of the thread's CPU clock, or 0 */
    int64_t longest_stretch_us; /* of CPU time between two looks */
    pid_t child;                /* that computes for the step, or 0 */

    size_t threads;     /* that one computation may use; 0 for one to each CPU */
    traffic_t *traffic; /* NULL outside a daemon */
    size_t arrivals_seen;
    int64_t crowded_until; /* on clock_steady_ms, or 0 */

    budget_t *budget; /* NULL for no limit */
    size_t reserved;  /* announced, and not yet released */
    size_t pinned;    /* held by the session that the request is about */
    size_t granted;   /* taken from the budget, in round steps */
};

#define fail(work, ...) problem_set(&(work)->problem, __VA_ARGS__)

/* Starts on the compute lane with no deadline, as a command or a test wants. */
void work_init(work_t *work, budget_t *budget);
void work_clear(work_t *work);

/* Announces about `nanoseconds` of computation. The estimate need only be of the right order. */
bool work_spend(work_t *work, double nanoseconds);
/* Fails if the request is cancelled or past its deadline. For a step that waits. */
bool work_may_go_on(work_t *work);
/* For a step that waits for `used_us` of computation that was done for it elsewhere. */
bool work_await(work_t *work, int64_t used_us);
/* Sleeps, and stops any child. Then it is as work_may_go_on. */
bool work_pause(work_t *work, int milliseconds);
/* From the one to the other, on one thread, looks measure CPU time. */
void work_start_timing(work_t *work);
void work_stop_timing(work_t *work);
/* For the inner loop of work that was announced as a whole. Once it fails it goes on failing. */
static inline bool work_tick(work_t *work)
{
    if (++work->ticks < 4096 || work->lane < work->long_lane)
        return true;
    bool ok = work_may_go_on(work);
    work->ticks = ok ? 0 : work->ticks;
    return ok;
}

/* Whether no other request has come of late or is computing, so that more CPUs may be used. */
bool work_is_alone(work_t *work);
/* Announces a wait for the disk or the network. */
bool work_may_block(work_t *work);
/* Fails with RETRY_ON_LANE. */
bool work_move_to(work_t *work, lane_t lane);

/* `bytes` is a double so that an estimate cannot overflow. A refusal is OVERLOADED if other
 * requests are in the way, and LIMIT_EXCEEDED if waiting would not help. */
bool work_reserve(work_t *work, double bytes);
/* Releases all that was reserved since work->reserved was `mark`. */
void work_release_to(work_t *work, size_t mark);

/* The most that could still be reserved if no other request were under way. */
size_t work_room(const work_t *work);
/* Takes memory that a session will keep, with the same two refusals. */
bool work_hold(work_t *work, budget_t *budget, size_t bytes, share_t share);

#endif
