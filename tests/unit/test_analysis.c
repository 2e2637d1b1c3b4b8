/* The fast paths beside the engine, each against FLINT or against one sequence at a time. */
#include "analysis/factors.h"
#include "analysis/predict.h"
#include "engine/scalar/bit_slices.h"
#include "support.h"

#include <flint/fq_poly_factor.h>

START_TEST(sliced_degrees_are_those_of_each_block)
{
    static const size_t lengths[] = {1, 2, 7, 63, 64, 65, 200, 500, 1001};
    bench_t b;
    bench_open(&b, "GF(2)", test_kernels[_i], _i);
    vec_t bits = vec_empty(&b.field), block = vec_empty(&b.field), p = vec_empty(&b.field);
    size_t degrees[700], wrong = 0;
    for (size_t i = 0; i < COUNT_OF(lengths); i++) {
        const size_t length = lengths[i], count = 1 + random_below(&b, COUNT_OF(degrees));
        vec_resize(&bits, 0);
        for (size_t j = 1; j <= count; j++) {
            vec_resize(&bits, bits.length + (j % 5 ? 0 : random_below(&b, length + 1)));
            if (j % 3 == 0)
                push_recurrent(&bits, random_below(&b, length),
                               random_below(&b, j * length - bits.length + 1), &b);
            push_random(&bits, j * length - bits.length, &b);
        }
        ck_assert(bit_slices_degrees(degrees, &bits, length, count, &b.work));
        for (size_t j = 0; j < count; j++) {
            vec_assign(&block, &bits, j * length, length);
            wrong += !solve_once(&p, &block, &b.work) || degrees[j] != p.length - 1;
        }
    }
    ck_assert_uint_eq(wrong, 0);
    vec_clear(&bits);
    vec_clear(&block);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

static const char *const fields[] = {
    "GF(998244353)", "GF(7340033)",     "GF(257)", "GF(2^31-1)", "GF(2^60-93)",
    "GF(3)",         "GF(2^64-2^32+1)", "GF(2)",   "GF(2^8)",    "GF(2^127-1)"};

/* A product of linear factors, some repeated, and of one random factor of degree `rest`. */
static void draw_polynomial(vec_t *p, size_t roots, size_t rest, multiplier_t *m, bench_t *b)
{
    vec_t factor = vec_empty(&b->field), lead = vec_empty(&b->field);
    poly_monomial(p, 0);
    for (size_t i = 0; i <= roots; i++) {
        if (i == 0 || i == roots || random_below(b, 10)) {
            vec_resize(&factor, 0);
            push_random(&factor, i < roots ? 1 : rest, b);
            poly_monomial(&lead, factor.length);
            poly_add(&factor, &lead);
        }
        ck_assert(poly_multiply(p, p, &factor, m));
    }
    vec_clear(&factor);
    vec_clear(&lead);
}

START_TEST(factors_are_irreducible_and_multiply_back)
{
    static const size_t shapes[][2] = {{1, 0}, {5, 3}, {70, 0}, {300, 9}, {3000, 0}};
    bench_t b;
    bench_open(&b, fields[_i], test_kernels[(size_t)_i % (size_t)test_kernel_count], _i);
    multiplier_t m;
    multiplier_init(&m, &b.field, &b.work);
    vec_t p = vec_empty(&b.field), product = vec_empty(&b.field);
    fq_poly_t factor;
    fq_poly_init(factor, b.oracle);
    for (size_t i = 0; i < (b.field.kind == FIELD_WORD ? 5 : 3); i++) {
        factors_t factors = {0};
        draw_polynomial(&p, shapes[i][0], shapes[i][1], &m, &b);
        ck_assert_msg(factors_find(&factors, &p, &m), "%s: %s", b.name, b.work.problem.detail);
        poly_monomial(&product, 0);
        bool ok = true;
        for (const factor_t *f = factors.all; f < factors.all + factors.count; f++) {
            oracle_poly(factor, &f->polynomial, &b);
            ok &= fq_poly_is_irreducible(factor, b.oracle) &&
                  (f == factors.all || !vec_equal(&f->polynomial, &f[-1].polynomial));
            for (size_t k = 0; k < f->multiplicity; k++)
                ok &= poly_multiply(&product, &product, &f->polynomial, &m);
        }
        ck_assert_msg(ok && vec_equal(&product, &p), "%s, shape %zu", b.name, i);
        factors_clear(&factors);
    }
    fq_poly_clear(factor, b.oracle);
    vec_clear(&p);
    vec_clear(&product);
    multiplier_clear(&m);
    bench_close(&b);
}
END_TEST

START_TEST(far_terms_are_those_of_the_series)
{
    bench_t b;
    bench_open(&b, fields[_i], test_kernels[(size_t)_i % (size_t)test_kernel_count], _i);
    multiplier_t m;
    multiplier_init(&m, &b.field, &b.work);
    vec_t v[4], *all = v, *first = &v[1], *p = &v[2], *far = &v[3];
    vecs_init(v, COUNT_OF(v), &b.field);
    for (int trial = 0; trial < 40; trial++) {
        const size_t order = random_below(&b, trial % 2 ? 6 : 200), from = random_below(&b, 5000),
                     count = random_below(&b, 300);
        vec_resize(all, 0);
        push_recurrent(all, order, 5300, &b);
        vec_assign(first, all, 0, 2 * order);
        ck_assert(solve_once(p, first, &b.work) &&
                  predict_terms(far, p, first, (fmpz_t){(slong)from}, count, &m));
        ck_assert(far->length == count && vec_agreement(far, 0, all, from, count) == count);
    }
    vecs_clear(v, COUNT_OF(v));
    multiplier_clear(&m);
    bench_close(&b);
}
END_TEST

TCase *analysis_tests(void)
{
    TCase *tests = tcase_create("analysis");
    tcase_add_loop_test(tests, sliced_degrees_are_those_of_each_block, 0, test_kernel_count);
    tcase_add_loop_test(tests, factors_are_irreducible_and_multiply_back, 0, (int)COUNT_OF(fields));
    tcase_add_loop_test(tests, far_terms_are_those_of_the_series, 0, (int)COUNT_OF(fields));
    return tests;
}
