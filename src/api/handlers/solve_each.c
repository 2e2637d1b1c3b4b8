#include "api/handlers/solve_each.h"

#include <math.h>

#include "api/reply/writer.h"

#define SHARED_LENGTH 256 /* in a word field, no sequence this short takes a millisecond */
#define SHARED_COUNT 64   /* sequences for one task */
#define SHARED_TASKS 16

static bool solve_one(buffer_t *out, size_t *degree, const vec_t *terms, const many_t *many,
                      work_t *work)
{
    solver_t solver;
    status_t status;
    vec_t p = vec_empty(terms->field);
    solver_init(&solver, terms->field, SCALAR_DIMENSIONS);
    work->in_transit = false;
    bool ok = work_spend(work, 500) &&
              (!many->has_results || solver_polynomial(&p, &solver, terms, work)) &&
              solver_status(&status, &solver, terms, many->criteria, work);
    *degree = solver_measure(&solver).degree;
    if (ok && many->has_results) {
        write_open(out, NULL, '{');
        write_integer(out, "length", status.verdict.length);
        answer_status(out, &status, SCALAR_DIMENSIONS);
        ok = answer_polynomial(out, &p, &solver, terms, many->extras, work);
        write_close(out, '}');
    }
    solver_clear(&solver);
    vec_clear(&p);
    return ok;
}

static bool solve_range(buffer_t *out, size_t from, size_t to, const many_t *many, work_t *work)
{
    const size_t mark = work->reserved;
    vec_t terms = vec_empty(many->terms->field);
    bool ok = true;
    for (size_t i = from; ok && i < to; i++) {
        const size_t start = sequences_start(many->sequences, i),
                     length = sequences_start(many->sequences, i + 1) - start;
        ok = work_reserve(work,
                          (double)(vec_range_bytes(many->terms, start, length) + 2 * out->size));
        if (ok)
            vec_assign(&terms, many->terms, start, length);
        ok = (ok && solve_one(out, &many->degrees[i], &terms, many, work)) ||
             problem_in_sequence(&work->problem, i);
        work_release_to(work, mark);
    }
    vec_clear(&terms);
    return ok;
}

typedef struct {
    const many_t *many;
    size_t from;
    buffer_t *parts; /* one for each task */
} round_t;

/* Such work is small, and cannot fail. */
static void solve_part(const void *context, size_t task, size_t worker)
{
    (void)worker;
    const round_t *round = context;
    const size_t from = round->from + task * SHARED_COUNT;
    buffer_t part = round->parts[task]; /* a copy, so that threads share no line of the cache */
    work_t unlimited;
    work_init(&unlimited, NULL);
    part.size = 0;
    solve_range(&part, from, from + SHARED_COUNT, round->many, &unlimited);
    round->parts[task] = part;
}

static bool may_share(const many_t *many, size_t from, size_t to)
{
    const field_t *field = many->terms->field;
    bool short_enough = to <= many->sequences->count && field_is_finite(field) &&
                        field_multiply_ns(field) <= 1 && !field->is_ring &&
                        !extras_compute(many->extras);
    for (size_t i = from; short_enough && i < to; i++)
        short_enough =
            sequences_start(many->sequences, i + 1) - sequences_start(many->sequences, i) <=
            SHARED_LENGTH;
    return short_enough;
}

/* Going by the first round, so that the reply is not copied again and again as it grows. */
static void expect_results(buffer_t *out, const buffer_t *parts, const many_t *many, size_t terms,
                           work_t *work)
{
    double bytes = 0;
    for (size_t i = 0; i < SHARED_TASKS; i++)
        bytes += (double)parts[i].size;
    bytes *= 1.05 * fmin((double)many->terms->length / (double)(terms + 1),
                         (double)many->sequences->count / (SHARED_COUNT * SHARED_TASKS));
    if (bytes < (double)work_room(work) / 8 && work_reserve(work, bytes))
        buffer_room(out, (size_t)bytes);
}

bool many_solve(buffer_t *out, const many_t *many, work_t *work)
{
    const size_t step = (size_t)SHARED_COUNT * SHARED_TASKS, count = many->sequences->count,
                 mark = work->reserved;
    buffer_t parts[SHARED_TASKS] = {0};
    crew_t crew = {0};
    bool ok = true;
    for (size_t from = 0; ok && from < count; from += step) {
        if (!may_share(many, from, from + step)) {
            ok = solve_range(out, from, size_min(from + step, count), many, work);
            continue;
        }
        const size_t terms =
            sequences_start(many->sequences, from + step) - sequences_start(many->sequences, from);
        const double size = (double)(terms + 4 * step);
        ok = work_reserve(work, 2 * (double)out->size + 96 * size) &&
             crew_run(&crew, SHARED_TASKS, solve_part, &(round_t){many, from, parts}, 100 * size,
                      work);
        if (ok && from == 0)
            expect_results(out, parts, many, terms, work);
        for (size_t i = 0; ok && many->has_results && i < SHARED_TASKS; i++) {
            write_key(out, NULL);
            buffer_add(out, parts[i].data, parts[i].size);
        }
        work_release_to(work, mark);
    }
    for (size_t i = 0; i < SHARED_TASKS; i++)
        buffer_clear(&parts[i]);
    crew_clear(&crew);
    return ok && work_reserve(work, (double)out->capacity);
}
