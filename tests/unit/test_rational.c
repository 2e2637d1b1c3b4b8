/* Over Q, with the first primes chosen so that they are bad. */
#include <flint/ulong_extras.h>

#include "support.h"

#define FIRST_PRIME_AFTER ((uint64_t)3 << 48)

static void multiply_first_primes(fmpz_t product, int count)
{
    fmpz_one(product);
    for (uint64_t prime = FIRST_PRIME_AFTER; count-- > 0;)
        fmpz_mul_ui(product, product, prime = n_nextprime(prime, 1));
}

static void check_with_bad_primes(const vec_t *terms, bench_t *b)
{
    vec_t p[2];
    vecs_init(p, 2, &b->field);
    for (size_t forced = 0; forced < 2; forced++) {
        solver_t solver;
        solver_init(&solver, &b->field, SCALAR_DIMENSIONS);
        solver.rational.images.last_prime = forced ? FIRST_PRIME_AFTER : 0;
        ck_assert(solver_advance(&solver, terms, &b->work));
        const size_t degree = solver_measure(&solver).degree;
        ck_assert_uint_eq(degree, oracle_degree(terms, b));
        ck_assert(solver_polynomial(&p[forced], &solver, terms, &b->work));
        ck_assert_uint_eq(p[forced].length, degree + 1);
        ck_assert(oracle_fits(&p[forced], terms, b));
        solver_clear(&solver);
    }
    if (terms->length >= 2 * (p[0].length - 1)) /* otherwise several polynomials are right */
        ck_assert(vec_equal(&p[0], &p[1]));
    vecs_clear(p, 2);
}

/* With m a product of the first primes: m, 1 has degree 1, and 2 modulo each. 1, 1, 1 + m has
 * degree 2, and 1 modulo each. Terms drawn from these few values are full of such cases. */
START_TEST(bad_primes_change_nothing)
{
    bench_t b;
    bench_open(&b, "Q", test_kernels[0], _i);
    fmpq values[7];
    for (size_t i = 0; i < COUNT_OF(values); i++)
        fmpq_init(&values[i]);
    fmpq_set_si(&values[1], 1, 1);
    fmpq_set_si(&values[2], 2, 1);
    multiply_first_primes(fmpq_numref(&values[3]), 1 + 3 * _i);
    fmpq_add_si(&values[4], &values[3], 1);
    fmpq_inv(&values[5], &values[3]);
    multiply_first_primes(fmpq_numref(&values[6]), 1);

    vec_t terms = vec_empty(&b.field);
    for (size_t round = 0; round < 500; round++) {
        vec_resize(&terms, round < 343 ? 2 + round % 2 : 4 + random_below(&b, 9));
        for (size_t i = 0, digits = round; i < terms.length; i++, digits /= 7)
            vec_set(&terms, i, &values[round < 343 ? digits % 7 : random_below(&b, 7)]);
        check_with_bad_primes(&terms, &b);
    }
    vec_clear(&terms);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        fmpq_clear(&values[i]);
    bench_close(&b);
}
END_TEST

/* Modulo the first primes the ratio is 2, which lifts at once and is wrong. */
START_TEST(a_false_early_lift_is_caught)
{
    bench_t b;
    bench_open(&b, "Q", test_kernels[0], 0);
    fmpq_t ratio, power;
    fmpq_init(ratio);
    fmpq_init(power);
    multiply_first_primes(fmpq_numref(ratio), 5);
    fmpq_add_si(ratio, ratio, 2);
    vec_t terms = vec_empty(&b.field);
    vec_resize(&terms, 9);
    for (size_t i = 0; i < terms.length; i++) {
        fmpq_pow_si(power, ratio, (slong)i);
        vec_set(&terms, i, power);
    }
    check_with_bad_primes(&terms, &b);
    vec_clear(&terms);
    fmpq_clear(ratio);
    fmpq_clear(power);
    bench_close(&b);
}
END_TEST

TCase *rational_tests(void)
{
    TCase *tests = tcase_create("rational");
    tcase_add_loop_test(tests, bad_primes_change_nothing, 0, 3);
    tcase_add_test(tests, a_false_early_lift_is_caught);
    return tests;
}
