#include "session/termlog.h"

#include "base/util.h"

#define RUN_OVERHEAD (2 * sizeof(run_t) + 32)

/* A stretch of indices that is all held in one vector, or all missing. */
typedef struct {
    const vec_t *held; /* NULL if missing */
    size_t offset;     /* of the stretch within `held` */
    size_t count;
    size_t next_run; /* the first run that starts after the stretch does */
} stretch_t;

void termlog_init(termlog_t *log, const field_t *field)
{
    *log = (termlog_t){.settled = vec_empty(field)};
}

void termlog_clear(termlog_t *log)
{
    vec_clear(&log->settled);
    for (size_t i = 0; i < log->run_count; i++)
        vec_clear(&log->runs[i].terms);
    free(log->runs);
}

static size_t run_end(const run_t *run)
{
    return run->start + run->terms.length;
}

static stretch_t stretch_at(const termlog_t *log, size_t index, size_t end)
{
    if (index < log->settled.length)
        return (stretch_t){&log->settled, index, size_min(end, log->settled.length) - index, 0};
    size_t low = 0, high = log->run_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (log->runs[middle].start <= index)
            low = middle + 1;
        else
            high = middle;
    }
    if (low > 0 && index < run_end(&log->runs[low - 1])) {
        const run_t *run = &log->runs[low - 1];
        return (stretch_t){&run->terms, index - run->start, size_min(end, run_end(run)) - index,
                           low};
    }
    if (low < log->run_count)
        end = size_min(end, log->runs[low].start);
    return (stretch_t){NULL, 0, end - index, low};
}

bool termlog_compare(size_t *fresh, size_t *conflict, const termlog_t *log, size_t start,
                     const vec_t *terms)
{
    *fresh = 0;
    for (size_t done = 0; done < terms->length;) {
        stretch_t s = stretch_at(log, start + done, start + terms->length);
        size_t same = s.held ? vec_agreement(s.held, s.offset, terms, done, s.count) : s.count;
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
static vec_t *vector_ending_at(termlog_t *log, size_t index, size_t next_run)
{
    if (index == log->settled.length && !log->frozen)
        return &log->settled;
    if (next_run > 0 && run_end(&log->runs[next_run - 1]) == index)
        return &log->runs[next_run - 1].terms;
    log->runs = mem_resize(log->runs, (size_t)1 << bit_length(log->run_count), sizeof *log->runs);
    run_t *run = &log->runs[next_run];
    memmove(run + 1, run, (log->run_count++ - next_run) * sizeof *run);
    *run = (run_t){index, vec_empty(log->settled.field)};
    log->bytes += RUN_OVERHEAD;
    return &run->terms;
}

static void settle(termlog_t *log)
{
    size_t held = log->length + log->pending, merged = 0;
    for (stretch_t s; (s = stretch_at(log, log->length, SIZE_MAX)).held;)
        log->length += s.count;
    log->pending = held - log->length;
    for (; !log->frozen && log->settled.length < log->length; merged++) {
        vec_t *terms = &log->runs[merged].terms;
        vec_append(&log->settled, terms, 0, terms->length);
        vec_clear(terms);
    }
    if (merged == 0)
        return;
    log->run_count -= merged;
    log->bytes -= merged * RUN_OVERHEAD;
    memmove(log->runs, log->runs + merged, log->run_count * sizeof *log->runs);
    log->runs = mem_resize(log->runs, (size_t)1 << bit_length(log->run_count), sizeof *log->runs);
}

void termlog_insert(termlog_t *log, size_t start, const vec_t *terms)
{
    for (size_t done = 0; done < terms->length;) {
        stretch_t s = stretch_at(log, start + done, start + terms->length);
        if (!s.held) {
            vec_append(vector_ending_at(log, start + done, s.next_run), terms, done, s.count);
            log->bytes += range_bytes(terms, done, s.count);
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

void termlog_read(vec_t *out, const termlog_t *log, size_t from, size_t count, size_t most_bytes)
{
    const size_t step = field_is_finite(out->field) ? 4096 : 1;
    for (size_t end = from + count, bytes = 0; from < end && bytes < most_bytes;) {
        stretch_t s = stretch_at(log, from, size_min(end, from + step));
        vec_append(out, s.held, s.offset, s.count);
        bytes += vec_range_bytes(s.held, s.offset, s.count);
        from += s.count;
    }
}

size_t termlog_gaps(gap_range_t *gaps, size_t most, const termlog_t *log)
{
    size_t count = 0, end = log->settled.length;
    for (size_t i = 0; i < log->run_count && count < most; end = run_end(&log->runs[i++])) {
        if (log->runs[i].start > end)
            gaps[count++] = (gap_range_t){end, log->runs[i].start};
    }
    return count;
}
