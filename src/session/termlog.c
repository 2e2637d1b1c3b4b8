#include "session/termlog.h"

#include "base/util.h"

typedef struct run {
    RB_ENTRY(run) link;
    size_t start;
    vec_t terms;
} run_t;

#define RUN_OVERHEAD (sizeof(run_t) + 40)

static int compare_runs(const run_t *a, const run_t *b)
{
    return (a->start > b->start) - (a->start < b->start);
}

RB_GENERATE_INTERNAL(run_tree, run, link, compare_runs, __attribute__((unused)) static)

/* A stretch of indices that is all held in one vector, or all missing. */
typedef struct {
    const vec_t *held; /* NULL if missing */
    size_t offset;     /* of the stretch's first element within `held` */
    size_t count;
    run_t *before; /* the last run that starts no later than the stretch */
} stretch_t;

void termlog_init(termlog_t *log, const field_t *field, size_t rows)
{
    *log = (termlog_t){.settled = vec_empty(field), .rows = rows};
}

static run_t *first_run(const termlog_t *log)
{
    return RB_MIN(run_tree, (struct run_tree *)&log->runs);
}

static void remove_run(termlog_t *log, run_t *run)
{
    RB_REMOVE(run_tree, &log->runs, run);
    vec_clear(&run->terms);
    free(run);
    log->run_count--;
    log->bytes -= RUN_OVERHEAD;
}

void termlog_clear(termlog_t *log)
{
    vec_clear(&log->settled);
    while (log->run_count > 0)
        remove_run(log, first_run(log));
}

static size_t settled_end(const termlog_t *log)
{
    return log->settled.length / log->rows;
}

static size_t run_end(const termlog_t *log, const run_t *run)
{
    return run->start + run->terms.length / log->rows;
}

static stretch_t stretch_at(const termlog_t *log, size_t index, size_t end)
{
    if (index < settled_end(log))
        return (stretch_t){&log->settled, index * log->rows,
                           size_min(end, settled_end(log)) - index, NULL};
    run_t *before = NULL;
    for (run_t *run = RB_ROOT(&log->runs); run;) {
        if (run->start <= index) {
            before = run;
            run = RB_RIGHT(run, link);
        } else {
            end = size_min(end, run->start);
            run = RB_LEFT(run, link);
        }
    }
    if (!before || index >= run_end(log, before))
        return (stretch_t){NULL, 0, end - index, before};
    return (stretch_t){&before->terms, (index - before->start) * log->rows,
                       size_min(end, run_end(log, before)) - index, before};
}

bool termlog_compare(size_t *fresh, size_t *conflict, const termlog_t *log, size_t start,
                     const vec_t *terms)
{
    const size_t rows = log->rows, count = terms->length / rows;
    *fresh = 0;
    for (size_t done = 0; done < count;) {
        stretch_t s = stretch_at(log, start + done, start + count);
        size_t same =
            s.held ? vec_agreement(s.held, s.offset, terms, done * rows, s.count * rows) / rows
                   : s.count;
        *conflict = start + done + same;
        if (same < s.count)
            return false;
        *fresh += s.held ? 0 : s.count;
        done += s.count;
    }
    return true;
}

bool termlog_is_apart(const termlog_t *log, size_t start)
{
    return start > log->length && !stretch_at(log, start - 1, start).held;
}

size_t termlog_next_missing(const termlog_t *log, size_t start)
{
    for (stretch_t s; (s = stretch_at(log, start, SIZE_MAX)).held;)
        start += s.count;
    return start;
}

/* Vectors grow by half, so half as much again is counted for their slots. */
static size_t range_bytes(const vec_t *terms, size_t from, size_t count)
{
    return vec_range_bytes(terms, from, count) +
           (size_t)field_vector_bytes(terms->field, (double)count) / 2;
}

size_t termlog_bytes_for(const vec_t *terms)
{
    return range_bytes(terms, 0, terms->length) + RUN_OVERHEAD;
}

/* The vector that ends at `index`, or else a new run that starts there. */
static vec_t *vector_ending_at(termlog_t *log, size_t index, run_t *before)
{
    if (index == settled_end(log) && !log->frozen)
        return &log->settled;
    if (before && run_end(log, before) == index)
        return &before->terms;
    run_t *run = mem_zeroed(1, sizeof *run);
    *run = (run_t){.start = index, .terms = vec_empty(log->settled.field)};
    RB_INSERT(run_tree, &log->runs, run);
    log->run_count++;
    log->bytes += RUN_OVERHEAD;
    return &run->terms;
}

static void settle(termlog_t *log)
{
    size_t held = log->length + log->pending;
    log->length = termlog_next_missing(log, log->length);
    log->pending = held - log->length;
    while (!log->frozen && settled_end(log) < log->length) {
        run_t *run = first_run(log);
        vec_append(&log->settled, &run->terms, 0, run->terms.length);
        remove_run(log, run);
    }
}

void termlog_insert(termlog_t *log, size_t start, const vec_t *terms)
{
    const size_t rows = log->rows, count = terms->length / rows;
    for (size_t done = 0; done < count;) {
        stretch_t s = stretch_at(log, start + done, start + count);
        if (!s.held) {
            vec_append(vector_ending_at(log, start + done, s.before), terms, done * rows,
                       s.count * rows);
            log->bytes += range_bytes(terms, done * rows, s.count * rows);
            log->pending += s.count;
        }
        done += s.count;
    }
    settle(log);
}

void termlog_set_frozen(termlog_t *log, bool frozen)
{
    log->frozen = frozen;
    settle(log);
}

size_t termlog_measure(size_t *bytes, const termlog_t *log, size_t from, size_t count)
{
    const field_t *field = log->settled.field;
    size_t taken = 0, most = *bytes;
    if (field_is_finite(field)) {
        double each = field_vector_bytes(field, (double)log->rows);
        taken = size_min(count, size_max((size_t)((double)most / each), 1));
        *bytes = (size_t)(each * (double)taken);
        return taken;
    }
    for (*bytes = 0; taken < count; taken++) {
        stretch_t s = stretch_at(log, from + taken, from + taken + 1);
        size_t size = vec_range_bytes(s.held, s.offset, log->rows);
        if (taken > 0 && *bytes + size > most)
            break;
        *bytes += size;
    }
    return taken;
}

void termlog_read(vec_t *out, const termlog_t *log, size_t from, size_t count)
{
    for (size_t end = from + count; from < end;) {
        stretch_t s = stretch_at(log, from, end);
        vec_append(out, s.held, s.offset, s.count * log->rows);
        from += s.count;
    }
}

void termlog_extent(extent_t *extent, const termlog_t *log)
{
    extent->length = extent->end = settled_end(log);
    extent->pending = extent->gap_count = 0;
    for (run_t *run = first_run(log); run && extent->gap_count < SUMMARY_MAX_GAPS;
         run = RB_NEXT(run_tree, &log->runs, run))
        extent_add(extent, run->start, run->terms.length / log->rows);
    extent->pending = log->pending;
}
