/* The three printed algorithms, the Hankel system and the engine, against one another. */
#include "paper/explain.h"
#include "support.h"

static const char *const names[] = {"Q",           "GF(2)",   "GF(3)",  "GF(998244353)",
                                    "GF(2^127-1)", "GF(2^4)", "GF(3^2)"};

/* Proposition 1 of the paper: the rank is the degree, and then the first 2L terms, which are all
 * that the L x L system holds, have this one solution. */
static void check_hankel_system(const explanation_t *e, const vec_t *terms, bench_t *b)
{
    vec_t prefix = vec_empty(&b->field);
    vec_assign(&prefix, terms, 0, 2 * e->hankel_rank);
    ck_assert_uint_eq(e->hankel_rank, e->polynomial.length - 1);
    ck_assert_uint_eq(oracle_degree(&prefix, b), e->hankel_rank);
    ck_assert(oracle_fits(&e->polynomial, &prefix, b));
    vec_clear(&prefix);
}

/* Returns whether the terms were within the algorithms' bound. */
static bool check_algorithms(const vec_t *terms, bench_t *b)
{
    vec_t p = vec_empty(&b->field);
    solver_t solver;
    solver_init(&solver, &b->field, SCALAR_DIMENSIONS);
    ck_assert(solver_polynomial(&p, &solver, terms, &b->work));
    bool within = 2 * (p.length - 1) <= terms->length;
    for (algorithm_t algorithm = ALGORITHM_USUAL; algorithm <= ALGORITHM_LAZY; algorithm++) {
        explanation_t e;
        ck_assert(explain_steps(&e, algorithm, terms, &b->work));
        ck_assert_msg(e.fits == within && (!within || vec_equal(&e.polynomial, &p)),
                      "%s, %s, %zu terms", b->name, algorithm_names[algorithm], terms->length);
        if (within)
            check_hankel_system(&e, terms, b);
        explanation_clear(&e);
    }
    solver_clear(&solver);
    vec_clear(&p);
    return within;
}

START_TEST(all_agree_within_the_bound)
{
    bench_t b;
    bench_open(&b, names[_i], test_kernels[test_kernel_count - 1], _i);
    vec_t terms = vec_empty(&b.field);
    size_t counts[2] = {0};
    for (size_t round = 0; round < 150; round++) {
        size_t length = 2 * random_below(&b, 11);
        vec_resize(&terms, 0);
        vec_resize(&terms, round % 3 ? 0 : random_below(&b, length + 1));
        if (round % 2)
            push_recurrent(&terms, random_below(&b, length / 2 + 1), length, &b);
        push_random(&terms, length, &b);
        vec_resize(&terms, length);
        counts[check_algorithms(&terms, &b)]++;
    }
    ck_assert(counts[false] > 0 && counts[true] > 50);
    vec_clear(&terms);
    bench_close(&b);
}
END_TEST

TCase *paper_tests(void)
{
    TCase *tests = tcase_create("paper");
    tcase_add_loop_test(tests, all_agree_within_the_bound, 0, (int)COUNT_OF(names));
    return tests;
}
