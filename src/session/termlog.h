/* One column of a session's terms by index, with gaps. A gap takes no memory. Not thread-safe.
 *
 * `settled` is the vector that the solver reads. While it is frozen it is neither moved nor
 * changed, and terms that extend it wait among the runs; so a computation needs no lock. */
#ifndef SESSION_TERMLOG_H
#define SESSION_TERMLOG_H

#include <bsd/sys/tree.h>

#include "session/summary.h"

typedef struct {
    vec_t settled;
    RB_HEAD(run_tree, run) runs; /* disjoint, and beyond `settled`; they may touch */
    size_t run_count;
    size_t rows;    /* elements in a term */
    size_t length;  /* terms with no gap before them */
    size_t pending; /* the rest */
    size_t bytes;
    bool frozen;
} termlog_t;

void termlog_init(termlog_t *log, const field_t *field, size_t rows);
void termlog_clear(termlog_t *log);

/* Compares a batch with what is held. Returns false, with the index, at the first that differs;
 * otherwise counts in *fresh those that are not held yet. */
bool termlog_compare(size_t *fresh, size_t *conflict, const termlog_t *log, size_t start,
                     const vec_t *terms);
/* Whether a batch at `start` would begin a run of its own. */
bool termlog_is_apart(const termlog_t *log, size_t start);
/* The first index from `start` on that is not held. */
size_t termlog_next_missing(const termlog_t *log, size_t start);
/* Adds the terms of a batch that are not held yet. */
void termlog_insert(termlog_t *log, size_t start, const vec_t *terms);
/* The most that inserting them adds to log->bytes. */
size_t termlog_bytes_for(const vec_t *terms);

void termlog_set_frozen(termlog_t *log, bool frozen);

/* For terms from .. from+count-1, all below log->length. The first gives how many of them fit in
 * *bytes, but at least one, and sets that to their size. The second appends them to `out`. */
size_t termlog_measure(size_t *bytes, const termlog_t *log, size_t from, size_t count);
void termlog_read(vec_t *out, const termlog_t *log, size_t from, size_t count);

void termlog_extent(extent_t *extent, const termlog_t *log);

#endif
