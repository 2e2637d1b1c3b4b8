#include "http/scheduler.h"

#include "base/parallel.h"
#include "base/util.h"

#define TRIAL_US 50000
#define SPARE_TRIALS 32    /* that may wait, beyond max-queue */
#define LEAD_US 20000      /* that a name may have before it pauses */
#define MOST_LAG_US 100000 /* that a name can save up by using less than its share */
#define PAUSE_MS 5
#define STACK_BYTES (8 * MIB)

/* A name, while it has computations. */
typedef struct party {
    LIST_ENTRY(party) link;
    size_t members, running, placed, queued;
    int64_t used_us;
    char name[MAX_OWNER_SIZE + 1];
} party_t;

/* What the parties add up to. The least is among those that run, and the most among all. */
typedef struct {
    size_t count;
    int64_t least_us, most_us;
} census_t;

static census_t take_census(const scheduler_t *s)
{
    census_t census = {0, INT64_MAX, 0};
    const party_t *party;
    LIST_FOREACH (party, &s->parties, link) {
        census.count++;
        if (party->running > 0 && party->used_us < census.least_us)
            census.least_us = party->used_us;
        if (party->used_us > census.most_us)
            census.most_us = party->used_us;
    }
    return census;
}

static party_t *join(scheduler_t *s, const char *name)
{
    party_t *party = LIST_FIRST(&s->parties);
    while (party && !same_string(party->name, name))
        party = LIST_NEXT(party, link);
    if (!party) {
        party = mem_zeroed(1, sizeof *party);
        party->used_us = take_census(s).most_us;
        memcpy(party->name, name, strlen(name) + 1);
        LIST_INSERT_HEAD(&s->parties, party, link);
    }
    party->members++;
    return party;
}

static void leave(party_t *party)
{
    if (--party->members > 0)
        return;
    LIST_REMOVE(party, link);
    free(party);
}

static bool has_place(const scheduler_t *s, const party_t *party)
{
    return s->placed < s->places ||
           (s->placed < 2 * s->places && party->placed * take_census(s).count < s->places);
}

/* Of the name that holds fewest places, the one that has waited longest. */
static computation_t *next_queued(const scheduler_t *s)
{
    computation_t *best = NULL, *c;
    TAILQ_FOREACH (c, &s->queued, link) {
        if (c->work->cancelled || clock_steady_ms() > c->work->deadline)
            return c; /* it ends at once */
        if (!best || c->party->placed < best->party->placed)
            best = c;
    }
    return best && has_place(s, best->party) ? best : NULL;
}

/* Of the name that runs least. Within a name the oldest, the newest and the smallest take turns, so
 * that no flood of long steps can keep a short one waiting, and none waits for ever. */
static computation_t *next_untried(const scheduler_t *s)
{
    computation_t *best = NULL, *c;
    TAILQ_FOREACH (c, &s->untried, link) {
        const size_t rule = s->picks % 3;
        if (!best || c->party->running < best->party->running ||
            (c->party == best->party && rule > 0 &&
             (rule == 1 ||
              c->work->reserved + c->work->pinned <= best->work->reserved + best->work->pinned)))
            best = c;
    }
    return s->on_trial < s->places ? best : NULL;
}

static void count_running(scheduler_t *s, const computation_t *c, size_t change)
{
    s->awake += change;
    c->party->running += change;
    *(c->is_long ? &s->placed : &s->on_trial) += change;
    c->party->placed += c->is_long ? change : 0;
    s->metrics->computing = s->placed + s->on_trial;
    s->metrics->queued = s->untried_count + s->queued_count;
}

static void *serve(void *owner);

/* If a thread cannot be started, those that there are must do. */
static void call_for_thread(scheduler_t *s)
{
    if (s->closing || !(next_untried(s) || next_queued(s)))
        return;
    pthread_cond_signal(&s->ready);
    if (s->idle == 0 && s->started < 3 * s->places &&
        thread_start(&s->threads[s->started], STACK_BYTES, serve, s)) {
        s->started++;
        s->idle++;
    }
}

static computation_t *take_next(scheduler_t *s)
{
    computation_t *c;
    while (!(c = next_untried(s)) && !(c = next_queued(s)) && !s->closing)
        pthread_cond_wait(&s->ready, &s->lock);
    if (!c)
        return NULL;
    TAILQ_REMOVE(c->is_long ? &s->queued : &s->untried, c, link);
    --*(c->is_long ? &s->queued_count : &s->untried_count);
    c->party->queued -= c->is_long;
    s->picks += !c->is_long;
    s->idle--;
    count_running(s, c, 1);
    call_for_thread(s);
    return c;
}

static void *serve(void *owner)
{
    scheduler_t *s = owner;
    thread_introduce("compute", COMPUTE_NICENESS);
    pthread_mutex_lock(&s->lock);
    for (computation_t *c; (c = take_next(s)); s->idle++) {
        pthread_mutex_unlock(&s->lock);
        c->work->pacer = &c->pacer;
        job_run(c->job);
        pthread_mutex_lock(&s->lock);
    }
    pthread_mutex_unlock(&s->lock);
    flint_cleanup();
    return NULL;
}

void scheduler_finish(computation_t *c)
{
    scheduler_t *s = c->scheduler;
    c->work->pacer = NULL;
    pthread_mutex_lock(&s->lock);
    count_running(s, c, (size_t)-1);
    leave(c->party);
    pthread_mutex_unlock(&s->lock);
    c->is_long = c->used_us >= TRIAL_US && c->work->problem.code == RETRY_ON_LANE;
    c->used_us = 0;
}

/* Those that are queued come first, unless they are of names that hold more places. */
static bool take_place(scheduler_t *s, computation_t *c)
{
    if (!has_place(s, c->party) || c->party->queued > 0)
        return false;
    count_running(s, c, (size_t)-1);
    c->is_long = true;
    count_running(s, c, 1);
    call_for_thread(s);
    return true;
}

static bool must_pause(const scheduler_t *s, const party_t *party)
{
    return s->awake > s->cpus && party->used_us - take_census(s).least_us > LEAD_US;
}

static bool pace(pacer_t *pacer, work_t *work, int64_t used_us, int64_t coming_us, bool may_yield)
{
    computation_t *c = (computation_t *)pacer;
    scheduler_t *s = c->scheduler;
    /* Announcements are generous, and so count for less. */
    c->used_us += used_us + (coming_us > 4L * TRIAL_US ? TRIAL_US : 0);
    pthread_mutex_lock(&s->lock);
    const int64_t lag = take_census(s).most_us - c->party->used_us;
    c->party->used_us += used_us + (lag > MOST_LAG_US ? lag - MOST_LAG_US : 0);
    bool ok = c->is_long || c->used_us < TRIAL_US || take_place(s, c) || !may_yield ||
              work_move_to(work, LANE_COMPUTE);
    while (ok && (c->is_long || c->used_us >= TRIAL_US) && must_pause(s, c->party)) {
        s->awake--;
        pthread_mutex_unlock(&s->lock);
        ok = work_pause(work, PAUSE_MS);
        pthread_mutex_lock(&s->lock);
        s->awake++;
    }
    pthread_mutex_unlock(&s->lock);
    return ok;
}

/* A name with nothing in a full queue may still add one, so that no other can shut it out. */
static bool has_room(const scheduler_t *s, const computation_t *c)
{
    if (c->party->members == 1 && s->placed + s->on_trial > 0)
        return true;
    if (!c->is_long)
        return s->untried_count < s->max_queue + SPARE_TRIALS;
    return s->queued_count < s->max_queue || (c->party->queued == 0 && s->queued_count > 0) ||
           has_place(s, c->party);
}

bool scheduler_submit(scheduler_t *s, computation_t *c)
{
    c->pacer.pace = pace;
    c->scheduler = s;
    pthread_mutex_lock(&s->lock);
    c->party = join(s, c->name);
    const bool room = has_room(s, c);
    if (room) {
        TAILQ_INSERT_TAIL(c->is_long ? &s->queued : &s->untried, c, link);
        ++*(c->is_long ? &s->queued_count : &s->untried_count);
        c->party->queued += c->is_long;
        count_running(s, c, 0);
        call_for_thread(s);
    } else {
        leave(c->party);
    }
    pthread_mutex_unlock(&s->lock);
    return room ||
           fail(c->work, OVERLOADED, "max-queue (%zu) computations are waiting already; try again",
                s->max_queue);
}

bool scheduler_open(scheduler_t *s, size_t places, size_t max_queue, metrics_t *metrics,
                    problem_t *problem)
{
    *s = (scheduler_t){.places = places,
                       .cpus = size_min(cpu_count(), places),
                       .max_queue = max_queue,
                       .metrics = metrics,
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .ready = PTHREAD_COND_INITIALIZER,
                       .threads = mem_zeroed(3 * places, sizeof(pthread_t)),
                       .idle = 1};
    TAILQ_INIT(&s->untried);
    TAILQ_INIT(&s->queued);
    s->started = thread_start(s->threads, STACK_BYTES, serve, s);
    return s->started > 0 || problem_set(problem, OVERLOADED, "cannot start a thread");
}

void scheduler_close(scheduler_t *s)
{
    if (!s->threads)
        return;
    pthread_mutex_lock(&s->lock);
    s->closing = true;
    pthread_cond_broadcast(&s->ready);
    pthread_mutex_unlock(&s->lock);
    for (size_t i = 0; i < s->started; i++)
        pthread_join(s->threads[i], NULL);
    free(s->threads);
}
