/* Windows of matrix products in every field and kernel, against FLINT's plain products. */
#include "fields.h"
#include "poly/crt.h"
#include "support.h"

static void check_entry(const product_t *p, size_t row, size_t column, bench_t *b)
{
    fq_poly_t sum, left, right;
    fq_poly_init(sum, b->oracle);
    fq_poly_init(left, b->oracle);
    fq_poly_init(right, b->oracle);
    for (size_t t = 0; t < p->inner; t++) {
        oracle_poly(left, &p->a[row * p->inner + t], b);
        oracle_poly(right, &p->x[t * p->columns + column], b);
        fq_poly_mul(left, left, right, b->oracle);
        fq_poly_add(sum, sum, left, b->oracle);
    }
    fq_poly_shift_right(left, sum, (slong)p->from, b->oracle);
    fq_poly_truncate(left, (slong)p->count, b->oracle);
    const vec_t *out = &p->out[row * p->columns + column];
    oracle_poly(right, out, b);
    ck_assert_msg(fq_poly_equal(left, right, b->oracle) && (slong)out->length == left->length,
                  "%s on %s: %zu by %zu, window %zu + %zu", b->name, b->field.kernel->name,
                  p->a->length, p->x->length, p->from, p->count);
    fq_poly_clear(sum, b->oracle);
    fq_poly_clear(left, b->oracle);
    fq_poly_clear(right, b->oracle);
}

static void push_largest(vec_t *v, size_t count, const field_t *field)
{
    fmpq_t largest;
    fmpq_init(largest);
    fmpz_sub_ui(fmpq_numref(largest), field->order, 1);
    vec_resize(v, count);
    for (size_t i = 0; i < count; i++)
        vec_set(v, i, largest);
    fmpq_clear(largest);
}

/* Of any order of magnitude up to `most`. */
static size_t any_size(bench_t *b, size_t most)
{
    return random_below(b, 1 + (most >> random_below(b, bit_length(most))));
}

/* Round 0 is a full product of the longest and largest; the rest have every kind of shape. */
static void check_round(multiplier_t *m, size_t round, size_t most, bench_t *b)
{
    vec_t held[12];
    vecs_init(held, COUNT_OF(held), &b->field);
    size_t a_length = round < 3 ? most >> round : any_size(b, most);
    size_t x_length = round < 3 ? most : any_size(b, most);
    product_t p = {.out = held,
                   .a = held + 4,
                   .x = held + 8,
                   .rows = 1 + round / 4 % 2,
                   .inner = 1 + round / 2 % 2,
                   .columns = 1 + round / 8 % 2,
                   .from = round ? random_below(b, a_length + x_length + 2) : 0,
                   .count = round < 3 ? 2 * most : any_size(b, 2 * most)};
    for (size_t i = 0; i < 8; i++) {
        size_t length = i < 4 ? a_length : x_length;
        if (i % 4 >= (i < 4 ? p.rows : p.columns) * p.inner)
            continue;
        if (round == 0)
            push_largest(&held[4 + i], length, &b->field);
        else
            push_random(&held[4 + i], i % 4 ? random_below(b, length + 1) : length, b);
    }
    ck_assert(product_compute(m, p));
    for (size_t i = 0; i < p.rows * p.columns; i++)
        check_entry(&p, i / p.columns, i % p.columns, b);
    vecs_clear(held, COUNT_OF(held));
}

static void check_windows(int field, const kernel_t *kernel, int salt)
{
    bench_t b;
    multiplier_t m;
    bench_open(&b, finite_fields[field].name, kernel, salt);
    multiplier_init(&m, &b.field, &b.work);
    for (size_t round = 0; round < 32; round++)
        check_round(&m, round, finite_fields[field].product_length, &b);
    multiplier_clear(&m);
    bench_close(&b);
}

START_TEST(windows_match_plain_products)
{
    check_windows(_i % FINITE_FIELD_COUNT, test_kernels[_i / FINITE_FIELD_COUNT], _i);
}
END_TEST

/* Those that this CPU can run, but that a namesake is chosen over. */
START_TEST(older_kernels_match_plain_products)
{
    const kernel_t *kernel;
    for (size_t k = 0; (kernel = kernel_at(k)); k++) {
        for (int i = 0;
             kernel->supported() && kernel != kernel_named(kernel->name) && i < FINITE_FIELD_COUNT;
             i++) {
            check_windows(i, kernel, i);
        }
    }
}
END_TEST

/* Round 0 has the largest coefficients, and round 1 meets its outputs and scratch. Of many columns,
 * only a few are checked. */
static void check_large(product_t p, size_t length, size_t first_round, bench_t *b)
{
    const size_t outputs = p.rows * p.columns, inputs = (p.rows + p.columns) * p.inner;
    multiplier_t m;
    multiplier_init(&m, &b->field, &b->work);
    p.out = vecs_new(outputs + inputs, &b->field);
    p.a = p.out + outputs;
    p.x = p.a + p.rows * p.inner;
    p.count = 2 * length;
    for (size_t round = first_round; round < 2; round++) {
        for (vec_t *v = p.out + outputs; v < p.out + outputs + inputs; v++) {
            push_largest(v, round ? 0 : length, &b->field);
            push_random(v, round ? random_below(b, length + 1) : 0, b);
        }
        p.from = round * length / 2;
        ck_assert(product_compute(&m, p));
        for (size_t i = 0; i < outputs; i += 1 + p.columns / 4)
            check_entry(&p, i / p.columns, i % p.columns, b);
    }
    vecs_free(p.out, outputs + inputs);
    multiplier_clear(&m);
}

/* Every size of tile is met, whole and cut short. */
START_TEST(large_matrices_match_plain_products)
{
    bench_t b;
    bench_open(&b, finite_fields[_i % FINITE_FIELD_COUNT].name,
               test_kernels[_i / FINITE_FIELD_COUNT], _i);
    check_large((product_t){.rows = 5, .inner = 6, .columns = 3},
                finite_fields[_i % FINITE_FIELD_COUNT].product_length / 24, 0, &b);
    bench_close(&b);
}
END_TEST

START_TEST(wide_matrices_match_in_every_band_of_rows)
{
    bench_t b;
    bench_open(&b, _i ? "GF(2)" : "GF(2^31-1)", test_kernels[test_kernel_count - 1], _i);
    check_large((product_t){.rows = 19, .inner = 128, .columns = 256}, _i ? 400 : 12, 1, &b);
    bench_close(&b);
}
END_TEST

START_TEST(series_of_bits_times_their_inverses_are_one)
{
    bench_t b;
    multiplier_t m;
    bench_open(&b, "GF(2)", test_kernels[0], 0);
    multiplier_init(&m, &b.field, &b.work);
    vec_t a = vec_empty(&b.field), inverse = a;
    for (size_t length = 1; length < 132; length++) {
        for (size_t count = 1; count < 1200; count += 1 + random_below(&b, count)) {
            poly_monomial(&a, 0);
            push_random(&a, length - 1, &b);
            ck_assert(poly_invert_series(&inverse, &a, count, &m) && inverse.length <= count);
            ck_assert(poly_multiply_window(&a, &a, &inverse, 0, count, &m));
            ck_assert_uint_eq(a.length, 1);
        }
    }
    vec_clear(&a);
    vec_clear(&inverse);
    multiplier_clear(&m);
    bench_close(&b);
}
END_TEST

/* Coefficient k of the square of n copies of p-1 is k+1, up to the middle. Over the integers the
 * middle one is too large for three transform primes. */
START_TEST(long_sums_take_a_fourth_prime)
{
    const size_t n = (size_t)1 << 22;
    bench_t b;
    multiplier_t m;
    bench_open(&b, "GF(2^64-59)", test_kernels[test_kernel_count - 1], 0);
    multiplier_init(&m, &b.field, &b.work);
    vec_t a = vec_empty(&b.field);
    push_largest(&a, n, &b.field);
    ck_assert(poly_multiply_window(&a, &a, &a, n - 100, 100, &m));
    ck_assert_uint_eq(m.crt->count, 4);
    for (size_t i = 0; i < 100; i++)
        ck_assert_uint_eq(a.words[i], n - 99 + i);
    vec_clear(&a);
    multiplier_clear(&m);
    bench_close(&b);
}
END_TEST

TCase *product_tests(void)
{
    TCase *tests = tcase_create("product");
    tcase_add_loop_test(tests, windows_match_plain_products, 0,
                        FINITE_FIELD_COUNT * test_kernel_count);
    tcase_add_loop_test(tests, large_matrices_match_plain_products, 0,
                        FINITE_FIELD_COUNT * test_kernel_count);
    tcase_add_loop_test(tests, wide_matrices_match_in_every_band_of_rows, 0, 2);
    tcase_add_test(tests, older_kernels_match_plain_products);
    tcase_add_test(tests, series_of_bits_times_their_inverses_are_one);
    tcase_add_test(tests, long_sums_take_a_fourth_prime);
    return tests;
}
