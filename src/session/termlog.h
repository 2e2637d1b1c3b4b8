/* A session's terms by index, with gaps. A gap takes no memory. Not thread-safe.
 *
 * `settled` is the vector that the solver reads. While it is frozen it is neither moved nor
 * changed, and terms that extend it wait among the runs; so a computation needs no lock. */
#ifndef SESSION_TERMLOG_H
#define SESSION_TERMLOG_H

#include "field/vec.h"

typedef struct {
    size_t start;
    vec_t terms;
} run_t;

typedef struct {
    vec_t settled;
    run_t *runs; /* in order and disjoint, beyond `settled`; they may touch */
    size_t run_count;
    size_t length;  /* terms with no gap before them */
    size_t pending; /* the rest */
    size_t bytes;
    bool frozen;
} termlog_t;

typedef struct {
    size_t from, to;
} gap_range_t;

void termlog_init(termlog_t *log, const field_t *field);
void termlog_clear(termlog_t *log);

/* Compares a batch with what is held. Returns false, with the index, at the first that differs;
 * otherwise counts in *fresh those that are not held yet. */
bool termlog_compare(size_t *fresh, size_t *conflict, const termlog_t *log, size_t start,
                     const vec_t *terms);
/* Whether a batch at `start` would begin a run of its own. */
bool termlog_is_apart(const termlog_t *log, size_t start);
/* Adds the terms of a batch that are not held yet. */
void termlog_insert(termlog_t *log, size_t start, const vec_t *terms);
/* The most that inserting them adds to log->bytes. */
size_t termlog_bytes_for(const vec_t *terms);

void termlog_set_frozen(termlog_t *log, bool frozen);

/* Appends terms from .. from+count-1, all below log->length, to `out`, until it holds `most_bytes`.
 */
void termlog_read(vec_t *out, const termlog_t *log, size_t from, size_t count, size_t most_bytes);
/* Writes the first gaps, up to `most`, and returns how many. */
size_t termlog_gaps(gap_range_t *gaps, size_t most, const termlog_t *log);

#endif
