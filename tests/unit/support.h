/* What the unit tests share: seeded randomness, fields, and oracles that use none of our
 * arithmetic. */
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <check.h>
#undef fail /* an old name of Check's, and one of ours */

#include "base/util.h"
#include "engine/solver.h"
#include "field/open.h"
#include "poly/poly.h"

#include <flint/fq.h>
#include <flint/fq_poly.h>

/* Set by main, from MASSEY_SEED or at random, and printed. */
extern uint64_t test_seed;
/* The kernels that this CPU runs; the portable one is first. */
extern const kernel_t *test_kernels[3];
extern int test_kernel_count;

/* A field, with all that a test of it needs. */
typedef struct {
    field_t field;
    fq_ctx_t oracle; /* the same field in FLINT, if it is finite */
    work_t work;
    uint64_t random;
    const char *name;
} bench_t;

void bench_open(bench_t *b, const char *name, const kernel_t *kernel, int salt);
void bench_close(bench_t *b);

size_t random_below(bench_t *b, size_t bound);
void push_random(vec_t *v, size_t count, bench_t *b);
/* Continues v for `count` terms by a random recurrence of the given order. */
void push_recurrent(vec_t *v, size_t order, size_t count, bench_t *b);

void oracle_poly(fq_poly_t out, const vec_t *v, bench_t *b);
/* By Massey's algorithm as textbooks give it, or for long sequences by FLINT's half-gcd. */
size_t oracle_degree(const vec_t *terms, bench_t *b);
bool oracle_fits(const vec_t *p, const vec_t *terms, bench_t *b);

/* The same modulo any m, by solving Hankel systems. */
size_t ring_oracle_degree(const vec_t *terms);
bool ring_oracle_fits(const vec_t *p, const vec_t *terms);

/* The answer in one batch, checked against the oracles and against random batchings. */
size_t check_sequence(const vec_t *terms, bench_t *b);

TCase *kernel_tests(void), *product_tests(void), *engine_tests(void), *rational_tests(void),
    *paper_tests(void), *termlog_tests(void), *ring_tests(void), *matrix_tests(void),
    *analysis_tests(void), *check_tests(void);

#endif
