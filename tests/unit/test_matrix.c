/* Matrix generators, against the ranks of block Hankel matrices in FLINT. */
#include "support.h"

#include <flint/fq_mat.h>
#include <flint/fq_poly.h>

typedef struct {
    bench_t *b;
    dimensions_t d;
    size_t length;
    bool plain; /* every entry is random */
    vec_t entries;
    fq_poly_t oracle; /* the same entries */
} sequence_t;

/* H(a, b), of the terms or of their transposes. */
static size_t hankel_rank(const sequence_t *s, size_t a, size_t b, bool transposed)
{
    const size_t m = transposed ? s->d.columns : s->d.rows,
                 n = transposed ? s->d.rows : s->d.columns;
    if (a == 0 || b == 0)
        return 0;
    fq_mat_t h;
    fq_mat_init(h, (slong)(a * m), (slong)(b * n), s->b->oracle);
    for (size_t r = 0; r < a * m; r++) {
        for (size_t c = 0; c < b * n; c++) {
            const size_t within = transposed ? c % n * m + r % m : r % m * n + c % n;
            fq_poly_get_coeff(fq_mat_entry(h, (slong)r, (slong)c), s->oracle,
                              (slong)((r / m + c / n) * m * n + within), s->b->oracle);
        }
    }
    const size_t rank = (size_t)fq_mat_rank(h, s->b->oracle);
    fq_mat_clear(h, s->b->oracle);
    return rank;
}

/* How many degrees reach k. */
static size_t reaching(const sequence_t *s, size_t k, bool transposed)
{
    const size_t a = size_minus(s->length + 1, k);
    return hankel_rank(s, a, k, transposed) - hankel_rank(s, a, k - 1, transposed);
}

static bool has_least_degrees(const sequence_t *s, const size_t *degrees, measure_t measure)
{
    size_t sum = 0, largest = 0;
    for (size_t k = 1; k <= measure.right + 1; k++) {
        size_t count = 0;
        for (size_t j = 0; j < s->d.columns; j++)
            count += degrees[j] >= k;
        if (count != reaching(s, k, false))
            return false;
        sum += count;
        largest = count ? k : largest;
    }
    return sum == measure.degree && largest == measure.right &&
           reaching(s, measure.left + 1, true) == 0 &&
           (measure.left == 0 || reaching(s, measure.left, true) > 0);
}

static bool is_popov(const vec_t *f, const size_t *degrees, size_t n)
{
    vec_t lead = vec_empty(f->field);
    bool ok = true;
    for (size_t at = 0; at < f->length; at++) {
        const size_t k = at / (n * n), i = at / n % n, j = at % n;
        vec_assign(&lead, f, at, 1);
        if (i == j && k == degrees[j])
            ok &= poly_is_one(&lead);
        else if (k > degrees[j] || k >= degrees[i] || (i > j && k == degrees[j]))
            ok &= vec_is_zero(f, at);
    }
    vec_clear(&lead);
    return ok;
}

/* Checks every `stride`th equation. */
static bool generates(const sequence_t *s, const vec_t *f, const size_t *degrees, size_t stride)
{
    const size_t m = s->d.rows, n = s->d.columns;
    const fq_ctx_struct *ctx = s->b->oracle;
    fq_poly_t coefficients;
    fq_t sum, x, y;
    fq_poly_init(coefficients, ctx);
    fq_init(sum, ctx);
    fq_init(x, ctx);
    fq_init(y, ctx);
    oracle_poly(coefficients, f, s->b);
    for (size_t e = 0; fq_is_zero(sum, ctx) && e < s->length * m * n; e += stride) {
        const size_t t = e / (m * n), row = e / n % m, j = e % n;
        for (size_t c = 0; t + degrees[j] < s->length && c < (degrees[j] + 1) * n; c++) {
            fq_poly_get_coeff(x, s->oracle, (slong)(((t + c / n) * m + row) * n + c % n), ctx);
            fq_poly_get_coeff(y, coefficients, (slong)(c * n + j), ctx);
            fq_mul(x, x, y, ctx);
            fq_add(sum, sum, x, ctx);
        }
    }
    bool zero = fq_is_zero(sum, ctx);
    fq_clear(sum, ctx);
    fq_clear(x, ctx);
    fq_clear(y, ctx);
    fq_poly_clear(coefficients, ctx);
    return zero;
}

/* The columns grow unevenly, by up to `longest` terms at a time. Some calls are cut short. */
static void generate(generator_t *g, vec_t *f, const sequence_t *s, size_t longest)
{
    const size_t n = s->d.columns;
    work_t *work = &s->b->work;
    vec_t *all = vecs_new(2 * n, &s->b->field), *seen = all + n;
    block_split(all, n, &s->entries);
    generator_init(g, &s->b->field, s->d);
    for (bool ok = true; ok && g->measure.length < s->length;) {
        for (size_t j = 0; j < n; j++) {
            const size_t count =
                s->d.rows * (longest ? random_below(s->b, longest + 1) : s->length);
            vec_append(&seen[j], &all[j], seen[j].length,
                       size_min(count, all[j].length - seen[j].length));
        }
        work->lane = LANE_IO;
        work->spent = (double)random_below(s->b, 600000);
        generator_advance(g, seen, work);
        work->lane = LANE_COMPUTE;
        ok = generator_advance(g, seen, work) &&
             (random_below(s->b, 8) || generator_coefficients(f, g, work));
    }
    if (!generator_coefficients(f, g, work))
        ck_abort_msg("%s", work->problem.detail);
    vecs_free(all, 2 * n);
}

/* Returns what is wrong, or NULL. Large cases are spared the ranks, and most equations. */
static const char *check_matrices(sequence_t *s, bool large)
{
    generator_t g[2];
    vec_t f[2];
    vecs_init(f, 2, &s->b->field);
    fq_poly_init(s->oracle, s->b->oracle);
    oracle_poly(s->oracle, &s->entries, s->b);
    generate(&g[0], &f[0], s, 0);
    generate(
        &g[1], &f[1], s,
        2 + random_below(s->b, random_below(s->b, 2) ? s->length / 3 + 1 : s->length / 20 + 1));
    const size_t n = s->d.columns;
    const char *fault = NULL;
    if (f[0].length != (g[0].measure.right + 1) * n * n || !is_popov(&f[0], g[0].degrees, n))
        fault = "not in Popov form";
    else if (!generates(s, &f[0], g[0].degrees, large ? s->entries.length / 50 * 2 + 1 : 1))
        fault = "does not fit";
    else if (!large && !has_least_degrees(s, g[0].degrees, g[0].measure))
        fault = "wrong degrees";
    else if (!vec_equal(&f[0], &f[1]) ||
             memcmp(&g[0].measure, &g[1].measure, sizeof(measure_t)) != 0)
        fault = "batches differ";
    else if (s->plain && g[0].measure.degree > s->length * s->d.rows * n / (s->d.rows + n) + n + 20)
        fault = "degree above that of random terms";
    else if (is_scalar(s->d) && g[0].measure.degree != oracle_degree(&s->entries, s->b))
        fault = "not the scalar degree";
    generator_clear(&g[0]);
    generator_clear(&g[1]);
    fq_poly_clear(s->oracle, s->b->oracle);
    vecs_clear(f, 2);
    return fault;
}

static void require_right(sequence_t *s, bool large)
{
    const char *fault = check_matrices(s, large);
    if (fault)
        ck_abort_msg("%s, %zu terms of %zu x %zu: %s", s->b->name, s->length, s->d.rows,
                     s->d.columns, fault);
}

START_TEST(every_tiny_case_over_bits)
{
    static const dimensions_t shapes[] = {{1, 1}, {1, 2}, {2, 1}, {2, 2},
                                          {1, 3}, {3, 1}, {2, 3}, {3, 2}};
    bench_t b;
    bench_open(&b, "GF(2)", test_kernels[test_kernel_count - 1], _i);
    sequence_t s = {&b, shapes[_i], .entries = vec_empty(&b.field)};
    for (size_t bits; (bits = s.length * s.d.rows * s.d.columns) <= 12; s.length++) {
        for (uint64_t coded = 0; coded >> bits == 0; coded++) {
            vec_resize(&s.entries, 0);
            for (size_t i = 0; i < bits; i++)
                vec_push_word(&s.entries, coded >> i & 1);
            require_right(&s, false);
        }
    }
    vec_clear(&s.entries);
    bench_close(&b);
}
END_TEST

/* Each column is random, of low order, zero, a copy of the one before, or late to start. */
static void draw_entries(sequence_t *s)
{
    const size_t m = s->d.rows, n = s->d.columns;
    vec_t *columns = vecs_new(n + m, &s->b->field), *rows = columns + n;
    for (size_t j = 0; j < n; j++) {
        const size_t habit = s->plain ? 5 : random_below(s->b, 7);
        for (size_t i = 0; i < m; i++) {
            vec_resize(&rows[i], 0);
            vec_resize(&rows[i], habit == 0   ? s->length
                                 : habit == 1 ? random_below(s->b, s->length + 1)
                                              : 0);
            if (habit == 2)
                push_recurrent(&rows[i], random_below(s->b, 3), s->length, s->b);
            push_random(&rows[i], s->length - rows[i].length, s->b);
        }
        if (habit == 3 && j > 0)
            vec_assign(&columns[j], &columns[j - 1], random_below(s->b, 2) * m, s->length * m);
        else
            block_join(&columns[j], rows, m);
    }
    vec_resize(&s->entries, 0);
    block_join(&s->entries, columns, n);
    vecs_free(columns, n + m);
}

static const char *const fields[] = {"GF(2)",      "GF(3)",       "GF(7340033)", "GF(998244353)",
                                     "GF(2^31-1)", "GF(2^60-93)", "GF(2^64-59)", "GF(2^127-1)",
                                     "GF(2^8)",    "GF(2^64)",    "GF(3^5)"};

START_TEST(odd_columns_have_least_degrees)
{
    bench_t b;
    bench_open(&b, fields[(size_t)_i % COUNT_OF(fields)],
               test_kernels[(size_t)_i / COUNT_OF(fields)], _i);
    sequence_t s = {&b, .entries = vec_empty(&b.field)};
    for (int trial = 0; trial < 20; trial++) {
        s.d = (dimensions_t){1 + random_below(&b, 4), 1 + random_below(&b, 4)};
        s.length = random_below(&b, 48 / (s.d.rows + s.d.columns) + 2);
        draw_entries(&s);
        require_right(&s, false);
    }
    vec_clear(&s.entries);
    bench_close(&b);
}
END_TEST

START_TEST(long_and_wide_sequences_fit)
{
    static const size_t shapes[][3] = {{1, 1, 700}, {2, 3, 900},   {5, 2, 600}, {9, 8, 150},
                                       {70, 66, 5}, {64, 64, 300}, {3, 3, 9000}};
    bench_t b;
    bench_open(&b, fields[(size_t)_i % COUNT_OF(fields)],
               test_kernels[(size_t)_i / COUNT_OF(fields)], _i);
    sequence_t s = {&b, .entries = vec_empty(&b.field)};
    for (size_t i = 0; i < (b.field.kind == FIELD_BINARY ? 7
                            : b.field.kind == FIELD_WORD ? 5
                                                         : 4);
         i++) {
        s.d = (dimensions_t){shapes[i][0], shapes[i][1]};
        s.length = shapes[i][2] + random_below(&b, 3);
        s.plain = random_below(&b, 2);
        draw_entries(&s);
        require_right(&s, true);
    }
    vec_clear(&s.entries);
    bench_close(&b);
}
END_TEST

TCase *matrix_tests(void)
{
    TCase *tests = tcase_create("matrix");
    tcase_set_tags(tests, "slow");
    tcase_add_loop_test(tests, every_tiny_case_over_bits, 0, 8);
    tcase_add_loop_test(tests, odd_columns_have_least_degrees, 0,
                        (int)COUNT_OF(fields) * test_kernel_count);
    tcase_add_loop_test(tests, long_and_wide_sequences_fit, 0,
                        (int)COUNT_OF(fields) * test_kernel_count);
    return tests;
}
