/* Z/m, against Hankel systems solved modulo m. */
#include "field/element.h"
#include "support.h"

START_TEST(every_short_sequence)
{
    static const struct {
        const char *name;
        size_t m, length;
    } cases[] = {{"Z/4", 4, 7}, {"Z/8", 8, 5}, {"Z/9", 9, 5}, {"Z/12", 12, 4}};
    bench_t b;
    bench_open(&b, cases[_i].name, test_kernels[test_kernel_count - 1], _i);
    vec_t terms = vec_empty(&b.field), p = vec_empty(&b.field);
    size_t wrong = 0;
    for (size_t length = 0, count = 1; length <= cases[_i].length; length++, count *= cases[_i].m) {
        for (size_t coded = 0; coded < count; coded++) {
            vec_resize(&terms, 0);
            for (size_t rest = coded; terms.length < length; rest /= cases[_i].m)
                vec_push_word(&terms, rest % cases[_i].m);
            wrong += !solve_once(&p, &terms, &b.work) ||
                     p.length - 1 != ring_oracle_degree(&terms) ||
                     vec_word(&p, p.length - 1) != 1 || !ring_oracle_fits(&p, &terms);
        }
    }
    ck_assert_uint_eq(wrong, 0);
    vec_clear(&terms);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

/* Each with a number whose powers are zero divisors. The large factors cannot be found by trial. */
static const struct {
    const char *name, *divisor;
} rings[] = {
    {"Z/16", "2"},
    {"Z/27", "3"},
    {"Z/360", "6"},
    {"Z/30030", "35"},
    {"Z/2^32", "16"},
    {"Z/2^64", "512"},
    {"Z/10^9", "10"},
    {"Z/3^40", "243"},
    {"Z/2^100", "1048576"},
    {"Z/2^128", "1048576"},
    {"Z/2^150", "1099511627776"},
    {"Z/2^192", "1099511627776"},
    {"Z/3^90", "3486784401"},
    {"Z/(2^31-1)^2", "2147483647"},
    {"Z/((2^61-1)*(2^89-1))", "2305843009213693951"},
    {"Z/((2^61-1)^3*(2^31-1)*4)", "4611686018427387902"},
};

static void spoil(vec_t *terms, const char *divisor, bench_t *b)
{
    fmpq_t value;
    fmpz_t factor;
    fmpq_init(value);
    fmpz_init(factor);
    const size_t everywhere = random_below(b, 3), rarity = 1 + random_below(b, 12);
    for (size_t i = 0; i < terms->length; i++) {
        vec_get(value, terms, i);
        fmpz_set_str(factor, divisor, 10);
        fmpz_pow_ui(factor, factor,
                    everywhere + (random_below(b, rarity) ? 0 : random_below(b, 5)));
        fmpz_mul(fmpq_numref(value), fmpq_numref(value), factor);
        fmpz_mod(fmpq_numref(value), fmpq_numref(value), b->field.order);
        vec_set(terms, i, value);
    }
    fmpq_clear(value);
    fmpz_clear(factor);
}

START_TEST(sequences_rich_in_zero_divisors)
{
    const size_t which = (size_t)_i % COUNT_OF(rings);
    bench_t b;
    bench_open(&b, rings[which].name, test_kernels[(size_t)_i / COUNT_OF(rings)], _i);
    vec_t terms = vec_empty(&b.field);
    for (int trial = 0; trial < 40; trial++) {
        const size_t length = random_below(&b, trial < 38 ? 24 : 90);
        vec_resize(&terms, 0);
        push_recurrent(&terms, random_below(&b, length + 1), length, &b);
        spoil(&terms, rings[which].divisor, &b);
        check_sequence(&terms, &b);
    }
    vec_clear(&terms);
    bench_close(&b);
}
END_TEST

START_TEST(long_recurrences_are_recovered)
{
    bench_t b;
    bench_open(&b, rings[_i].name, test_kernels[test_kernel_count - 1], _i);
    vec_t terms = vec_empty(&b.field), first = vec_empty(&b.field), p = vec_empty(&b.field);
    push_recurrent(&terms, 600, 1500, &b);
    vec_assign(&first, &terms, 0, 1200);
    ck_assert(solve_once(&p, &first, &b.work));
    ck_assert_uint_le(p.length - 1, 600);
    ck_assert(ring_oracle_fits(&p, &terms));
    vec_clear(&terms);
    vec_clear(&first);
    vec_clear(&p);
    bench_close(&b);
}
END_TEST

TCase *ring_tests(void)
{
    TCase *tests = tcase_create("ring");
    tcase_add_loop_test(tests, every_short_sequence, 0, 4);
    tcase_add_loop_test(tests, sequences_rich_in_zero_divisors, 0,
                        (int)COUNT_OF(rings) * test_kernel_count);
    tcase_add_loop_test(tests, long_recurrences_are_recovered, 0, (int)COUNT_OF(rings));
    return tests;
}
