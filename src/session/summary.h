/* What is said of a session without solving it: its settings, and which terms it holds. */
#ifndef SESSION_SUMMARY_H
#define SESSION_SUMMARY_H

#include "engine/outcome/verdict.h"
#include "field/block.h"

#define SUMMARY_MAX_GAPS 100

typedef struct {
    size_t from, to;
} gap_range_t;

/* What one column holds. Zeroed is nothing. */
typedef struct {
    size_t length;  /* terms with no gap before them */
    size_t pending; /* the rest */
    size_t end;
    size_t gap_count;
    gap_range_t gaps[SUMMARY_MAX_GAPS]; /* the first ones */
} extent_t;

/* Adds a run of terms. Runs may overlap, and come in order of their start. */
void extent_add(extent_t *extent, size_t start, size_t count);

/* As of one moment. The strings are borrowed. */
typedef struct {
    const char *id, *field, *modulus;
    dimensions_t dimensions;
    criteria_t criteria;
    int64_t ttl;
    uint64_t kinds;
    bool has_residues;
    uint64_t prime; /* of the image that the rest speaks of; or 0, for the longest */

    size_t length;  /* whole terms with no gap before them */
    size_t pending; /* over all columns */
    size_t held;    /* all terms of all columns: it changes whenever the session does */
    size_t gap_count;
    gap_range_t gaps[SUMMARY_MAX_GAPS]; /* where some column has a gap */
    size_t column_lengths[MAX_DIMENSION];
} summary_t;

/* Takes each column in turn, from 0. */
void summary_add_column(summary_t *summary, size_t column, const extent_t *extent);
/* Takes the images in any order, after an empty column 0. */
void summary_add_image(summary_t *summary, const extent_t *extent);

#endif
