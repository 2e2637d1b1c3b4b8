/* In every field and kernel: the answer fits, is shortest, and does not depend on batching. */
#include "fields.h"
#include "support.h"

typedef enum { RANDOM, LEADING_ZEROS, ZERO_RUNS, HOLDS, HOLDS_THEN_BREAKS, SHAPE_COUNT } shape_t;

static void make_sequence(vec_t *v, shape_t shape, size_t length, bench_t *b)
{
    vec_resize(v, shape == LEADING_ZEROS ? random_below(b, length + 1) : 0);
    if (shape == HOLDS || shape == HOLDS_THEN_BREAKS)
        push_recurrent(v, random_below(b, length / 4 + 1),
                       shape == HOLDS ? length : length / 3 + random_below(b, length / 2 + 1), b);
    while (shape == ZERO_RUNS && v->length < length) {
        push_random(v, 1 + random_below(b, 3), b);
        vec_resize(v, v->length + random_below(b, length / 3 + 1));
    }
    push_random(v, size_minus(length, v->length), b);
    vec_resize(v, length);
}

static void check_shapes(size_t longest, bench_t *b)
{
    vec_t terms = vec_empty(&b->field);
    for (shape_t shape = 0; shape < SHAPE_COUNT; shape++) {
        const size_t lengths[] = {random_below(b, 8), random_below(b, size_min(longest, 140)),
                                  longest - random_below(b, longest / 8)};
        for (size_t i = 0; i < COUNT_OF(lengths); i++) {
            make_sequence(&terms, shape, lengths[i], b);
            check_sequence(&terms, b);
        }
    }
    vec_clear(&terms);
}

START_TEST(finite_answers_are_right)
{
    bench_t b;
    bench_open(&b, finite_fields[_i % FINITE_FIELD_COUNT].name,
               test_kernels[_i / FINITE_FIELD_COUNT], _i);
    check_shapes(finite_fields[_i % FINITE_FIELD_COUNT].sequence_length, &b);
    bench_close(&b);
}
END_TEST

START_TEST(rational_answers_are_right)
{
    bench_t b;
    bench_open(&b, "Q", test_kernels[_i], _i);
    for (int round = 0; round < 4; round++)
        check_shapes(72, &b);
    bench_close(&b);
}
END_TEST

/* A recurrence that holds across several blocks of the check, and breaks in the last. */
START_TEST(a_late_break_is_seen)
{
    static const char *const names[] = {"GF(2)", "GF(2^31-1)"};
    bench_t b;
    bench_open(&b, names[_i % 2], test_kernels[_i / 2], _i);
    vec_t terms = vec_empty(&b.field), one = vec_empty(&b.field);
    push_recurrent(&terms, 100, 40000, &b);
    size_t order = oracle_degree(&terms, &b), at = 39000 + random_below(&b, 900);
    poly_monomial(&one, at);
    poly_add(&terms, &one);
    vec_resize(&terms, 40000);
    ck_assert_uint_eq(check_sequence(&terms, &b), at + 1 - order);
    vec_clear(&terms);
    vec_clear(&one);
    bench_close(&b);
}
END_TEST

/* Batches too long for the short step and too short to be applied at once, with calls that run out
 * of their allowance at every point. */
START_TEST(saved_up_steps_change_nothing)
{
    static const char *const names[] = {"GF(2)", "GF(3)", "GF(2^31-1)", "GF(2^127-1)", "GF(2^8)"};
    bench_t b;
    bench_open(&b, names[_i], test_kernels[test_kernel_count - 1], _i);
    vec_t terms = vec_empty(&b.field), p[2];
    vecs_init(p, 2, &b.field);
    solver_t streamed, whole;
    solver_init(&streamed, &b.field, SCALAR_DIMENSIONS);
    solver_init(&whole, &b.field, SCALAR_DIMENSIONS);
    size_t saved = 0;
    while (terms.length < 8000) {
        push_random(&terms, 33 + random_below(&b, 100), &b);
        vec_resize(&terms, terms.length + (random_below(&b, 8) ? 0 : random_below(&b, 300)));
        b.work.lane = LANE_IO;
        b.work.spent = 600e3 - (double)random_below(&b, 200000);
        solver_advance(&streamed, &terms, &b.work);
        b.work.lane = LANE_COMPUTE;
        ck_assert(solver_advance(&streamed, &terms, &b.work));
        saved += streamed.finite.unapplied != NULL;
    }
    ck_assert_uint_gt(saved, 20);
    ck_assert(solver_polynomial(&p[0], &streamed, &terms, &b.work));
    ck_assert(solver_polynomial(&p[1], &whole, &terms, &b.work));
    ck_assert(vec_equal(&p[0], &p[1]) && vec_equal(&streamed.finite.jumps, &whole.finite.jumps));
    solver_clear(&streamed);
    solver_clear(&whole);
    vec_clear(&terms);
    vecs_clear(p, 2);
    bench_close(&b);
}
END_TEST

/* Long enough for the transforms that two threads share, with and without the field's own roots. */
START_TEST(long_random_sequences)
{
    bench_t b;
    bench_open(&b, _i ? "GF(2^31-1)" : "GF(998244353)", test_kernels[test_kernel_count - 1], _i);
    vec_t terms = vec_empty(&b.field), p = vec_empty(&b.field);
    push_recurrent(&terms, 130000, 260020, &b);
    solver_t solver;
    solver_init(&solver, &b.field, SCALAR_DIMENSIONS);
    ck_assert(solver_polynomial(&p, &solver, &terms, &b.work));
    ck_assert_uint_eq(p.length - 1, 130000);
    ck_assert(oracle_fits(&p, &terms, &b));
    solver_clear(&solver);
    vec_clear(&terms);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

/* The least degree by its definition: try every polynomial. */
static size_t exhaustive_degree(unsigned bits, unsigned length)
{
    for (unsigned degree = 0;; degree++) {
        for (unsigned p = 1U << degree; p < 2U << degree; p++) {
            unsigned j = 0;
            while (j + degree < length && !__builtin_parity(bits >> j & p))
                j++;
            if (j + degree >= length)
                return degree;
        }
    }
}

START_TEST(every_short_bit_string)
{
    bench_t b;
    bench_open(&b, "GF(2)", test_kernels[_i], 0);
    vec_t terms = vec_empty(&b.field), p = vec_empty(&b.field);
    size_t wrong = 0;
    for (unsigned coded = 1; coded < 2U << 14; coded++) { /* the top bit marks the length */
        unsigned length = bit_length(coded) - 1;
        solver_t solver;
        solver_init(&solver, &b.field, SCALAR_DIMENSIONS);
        vec_resize(&terms, 0);
        for (unsigned i = 0; i < length; i++)
            vec_push_word(&terms, coded >> i & 1);
        wrong += !solver_polynomial(&p, &solver, &terms, &b.work) ||
                 p.length - 1 != exhaustive_degree(coded, length) || !vec_word(&p, p.length - 1);
        for (size_t j = 0; j + p.length <= length; j++)
            wrong += (size_t)__builtin_parityll(coded >> j & p.words[0]);
        solver_clear(&solver);
    }
    ck_assert_uint_eq(wrong, 0);
    vec_clear(&terms);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

/* Each call runs out of its allowance, as on an I/O thread, and the next goes on from there. */
START_TEST(interrupted_work_is_kept)
{
    bench_t b;
    bench_open(&b, _i ? "Q" : "GF(2^31-1)", test_kernels[0], _i);
    vec_t terms = vec_empty(&b.field), p = vec_empty(&b.field);
    push_random(&terms, _i ? 300 : 20000, &b);
    solver_t solver;
    solver_init(&solver, &b.field, SCALAR_DIMENSIONS);
    size_t before = solver_bytes(&solver);
    for (int i = 0; i < 3; i++) {
        b.work.lane = LANE_IO;
        b.work.spent = 0;
        ck_assert(!solver_polynomial(&p, &solver, &terms, &b.work));
        ck_assert_int_eq(b.work.problem.code, RETRY_ON_LANE);
    }
    ck_assert_uint_gt(solver_bytes(&solver), before);
    ck_assert(solver_polynomial(&p, &solver, &terms, &b.work));
    ck_assert(oracle_fits(&p, &terms, &b));
    ck_assert_uint_eq(p.length - 1, oracle_degree(&terms, &b));
    solver_clear(&solver);
    vec_clear(&terms);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

/* Terms that have been taken in are not read again: spoiling old ones changes nothing. */
START_TEST(a_query_resumes)
{
    bench_t b;
    bench_open(&b, "GF(998244353)", test_kernels[0], 0);
    vec_t all = vec_empty(&b.field), seen = vec_empty(&b.field);
    push_recurrent(&all, 10, 2000, &b);
    vec_append(&seen, &all, 0, 1000);
    solver_t solver;
    solver_init(&solver, &b.field, SCALAR_DIMENSIONS);
    ck_assert(solver_advance(&solver, &seen, &b.work));
    words_zero(seen.words, 990);
    vec_append(&seen, &all, 1000, 1000);
    ck_assert(solver_advance(&solver, &seen, &b.work));
    ck_assert_uint_eq(solver_measure(&solver).degree, 10);
    solver_clear(&solver);
    vec_clear(&all);
    vec_clear(&seen);
    bench_close(&b);
}
END_TEST

TCase *engine_tests(void)
{
    TCase *tests = tcase_create("engine");
    tcase_add_loop_test(tests, finite_answers_are_right, 0, FINITE_FIELD_COUNT * test_kernel_count);
    tcase_add_loop_test(tests, rational_answers_are_right, 0, test_kernel_count);
    tcase_add_loop_test(tests, a_late_break_is_seen, 0, 2 * test_kernel_count);
    tcase_add_loop_test(tests, saved_up_steps_change_nothing, 0, 5);
    tcase_add_loop_test(tests, long_random_sequences, 0, 2);
    tcase_add_loop_test(tests, every_short_bit_string, 0, test_kernel_count);
    tcase_add_loop_test(tests, interrupted_work_is_kept, 0, 2);
    tcase_add_test(tests, a_query_resumes);
    return tests;
}
