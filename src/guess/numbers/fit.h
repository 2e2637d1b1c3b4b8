/* Small linear relations with small integer coefficients, found modulo a word prime.
 *
 * Columns are added from the simplest on. The first that depends on those before it gives the only
 * relation among them. */
#ifndef GUESS_NUMBERS_FIT_H
#define GUESS_NUMBERS_FIT_H

#include "guess/inquiry/sample.h"

#define FIT_ROWS SAMPLE_MOST
#define FIT_COLUMNS 48

/* Each of the basis is a reduced column, and after it the combination that gave it. */
typedef struct {
    const field_t *field;
    size_t rows, count, rank;
    size_t fixing;                                 /* no row after so many raised the rank */
    size_t pivots[FIT_COLUMNS], ends[FIT_COLUMNS]; /* a column is zero outside them */
    uint64_t basis[FIT_COLUMNS][FIT_ROWS + FIT_COLUMNS];
} fit_t;

void fit_begin(fit_t *fit, size_t rows, const field_t *field);
/* Where the caller writes the next column. There is room for FIT_COLUMNS. */
uint64_t *fit_column(fit_t *fit);
/* Takes that column. Returns whether it depends on the earlier ones. */
bool fit_add(fit_t *fit);
/* After such a column: an integer for each column so far. False if they would not be small. */
bool fit_relation(int64_t *coefficients, const fit_t *fit);
/* The time that adding a column takes. */
double fit_column_ns(const fit_t *fit);
/* What it costs to write them down. */
double relation_bits(const int64_t *coefficients, size_t count);

#endif
