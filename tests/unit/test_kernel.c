/* Every kernel against arithmetic by plain division, with the values that strain its ranges. */
#include <flint/ulong_extras.h>

#include "poly/crt.h"
#include "support.h"

#define MAX_LENGTH 4200 /* past the run after which a dot product's sums are reduced */

static const unsigned prime_bits[] = {2, 30, 31, 32, 49, 50, 51, 62, 63, 64};

/* The largest below 2^bits that is 1 modulo `step`. */
static uint64_t prime_below(unsigned bits, uint64_t step)
{
    uint64_t candidate = (UINT64_MAX >> (64 - bits)) - step + 2;
    while (!n_is_prime(candidate))
        candidate -= step;
    return candidate;
}

/* Pattern 0 is all p-1, 1 is a mix of extremes, and 2 is random. */
static void fill(uint64_t *x, size_t n, uint64_t p, int pattern, uint64_t *random)
{
    const uint64_t extremes[] = {0, 1, p / 2, p / 2 + 1, p - 2, p - 1};
    for (size_t i = 0; i < n; i++) {
        uint64_t r = random_next(random);
        x[i] = pattern == 0 ? p - 1 : pattern == 1 ? extremes[r % COUNT_OF(extremes)] : r % p;
    }
}

static uint64_t plain_addmul(uint64_t sum, uint64_t a, uint64_t b, uint64_t p)
{
    return (uint64_t)(((wide_t)a * b + sum) % p);
}

static void check_residues(const kernel_t *kernel, uint64_t p, size_t n, int pattern,
                           uint64_t *random)
{
    uint64_t a[MAX_LENGTH + 1], b[MAX_LENGTH + 1], wide[MAX_LENGTH + 1], sum[MAX_LENGTH + 1], c,
        dot = 0;
    modulus_t m = modulus_of(p);
    fill(a, n + 1, p, pattern, random);
    fill(b, n + 1, p, pattern, random);
    fill(wide, n + 1, n % 2 ? p : (uint64_t)1 << VECTOR_PRIME_BITS, pattern, random);
    fill(&c, 1, p, pattern, random);
    words_copy(sum, a, n + 1);
    kernel->residue->addmul(sum, wide, n, c, &m);
    size_t wrong = sum[n] != a[n];
    for (size_t i = 0; i < n; i++) {
        wrong += sum[i] != plain_addmul(a[i], wide[i], c, p);
        dot = plain_addmul(dot, a[i], b[n - 1 - i], p);
    }
    ck_assert_msg(wrong == 0, "%s addmul, p = %ju, n = %zu", kernel->name, (uintmax_t)p, n);
    ck_assert_uint_eq(kernel->residue->dot_reversed(a, b, n, &m), dot);
}

static void check_mix(const kernel_t *kernel, uint64_t p, uint64_t bound, size_t terms, int pattern,
                      uint64_t *random)
{
    enum { LENGTH = 75, MOST_TERMS = 513 };
    uint64_t rows[MOST_TERMS][LENGTH], c[MOST_TERMS], sum[LENGTH + 1] = {0};
    const uint64_t *from[MOST_TERMS];
    const modulus_t m = modulus_of(p);
    fill(c, terms, p, pattern, random);
    for (size_t t = 0; t < terms; t++) {
        fill(rows[t], LENGTH, bound ? bound : p, pattern, random);
        from[t] = rows[t];
    }
    (bound ? kernel->residue->mix : kernel->residue->mix_reduced)(sum, from, c, terms, LENGTH, &m);
    for (size_t i = 0; i <= LENGTH; i++) {
        uint64_t plain = 0;
        for (size_t t = 0; i < LENGTH && t < terms; t++)
            plain = plain_addmul(plain, rows[t][i], c[t], p);
        ck_assert_msg(sum[i] < p && plain_addmul(0, sum[i], kernel->residue->unit(&m), p) == plain,
                      "%s mix, p = %ju, %zu terms", kernel->name, (uintmax_t)p, terms);
    }
}

START_TEST(mixes_match_division)
{
    /* Of the inputs; 0 stands for p. */
    const uint64_t bounds[] = {0, (uint64_t)1 << 31, ((uint64_t)1 << 31) + 1,
                               (uint64_t)1 << VECTOR_PRIME_BITS};
    uint64_t random = test_seed;
    for (size_t i = 0; i < COUNT_OF(prime_bits); i++) {
        for (size_t terms = 1; terms <= 513; terms += terms < 18 ? 1 : 165) {
            for (int trial = 0; trial < 3 * (int)COUNT_OF(bounds); trial++)
                check_mix(test_kernels[_i], prime_below(prime_bits[i], 2), bounds[trial / 3], terms,
                          trial % 3, &random);
        }
    }
}
END_TEST

START_TEST(residues_match_division)
{
    uint64_t random = test_seed;
    for (size_t i = 0; i < COUNT_OF(prime_bits); i++) {
        for (size_t n = 0; n <= MAX_LENGTH; n += n < 40 ? 1 : 1040) {
            for (int pattern = 0; pattern < 3; pattern++)
                check_residues(test_kernels[_i], prime_below(prime_bits[i], 2), n, pattern,
                               &random);
        }
    }
}
END_TEST

START_TEST(digits_match_division)
{
    enum { STEP = 24, LENGTH = 19, MOST_DIGITS = 19 };
    const uint64_t bases[][2] = {{3, MOST_DIGITS}, {7, 11},    {257, 3},
                                 {1289, 3},        {32771, 2}, {46337, 2}};
    uint64_t random = test_seed, planes[MOST_DIGITS * STEP] = {0}, numbers[LENGTH];
    for (size_t trial = 0; trial < 3 * COUNT_OF(bases); trial++) {
        const radix_t radix = radix_of(bases[trial / 3][0], bases[trial / 3][1], STEP);
        uint64_t *last = planes + (radix.count - 1) * STEP;
        fill(numbers, LENGTH, n_pow(radix.base, radix.count), (int)trial % 3, &random);
        words_copy(last, numbers, LENGTH);
        test_kernels[_i]->digit->to_digits(planes, LENGTH, &radix);
        for (size_t i = 0; i < LENGTH * radix.count; i++)
            ck_assert_uint_eq(planes[i / LENGTH * STEP + i % LENGTH],
                              numbers[i % LENGTH] / n_pow(radix.base, i / LENGTH) % radix.base);
        test_kernels[_i]->digit->from_digits(planes, LENGTH, &radix);
        ck_assert_mem_eq(last, numbers, sizeof numbers);
    }
}
END_TEST

#define COPIES 101

/* The cyclic convolution, added up so many times. Products of one sign strain a sum the most. */
static void convolve(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t size, uint64_t p,
                     const kernel_t *kernel)
{
    ntt_t ntt;
    ntt_init(&ntt, kernel->ntt, p);
    ntt_prepare(&ntt, NTT_TAIL);
    ntt_prepare(&ntt, size);
    uint64_t *x = mem_zeroed(3 * size + NTT_PAD, sizeof *x), *y = x + size, *sum = y + size;
    ntt_forward(&ntt, x, size, a, size);
    ntt_forward(&ntt, y, size, b, size);
    pointwise_t product = {
        .out = sum, .a = x, .x = y, .rows = 1, .inner = 2, .columns = 1, .points = size};
    kernel->ntt->pointwise(&product, &ntt.twiddles);
    product.adds = true;
    product.inner = COPIES - product.inner;
    kernel->ntt->pointwise(&product, &ntt.twiddles);
    ntt_backward(&ntt, sum, size);
    ntt_read(&ntt, out, 0, size, 1, sum, size);
    free(x);
    ntt_clear(&ntt);
}

static void check_convolution(const kernel_t *kernel, uint64_t p, uint64_t bound, size_t size,
                              int pattern, uint64_t *random)
{
    uint64_t *a = mem_zeroed(4 * size + NTT_PAD + NTT_PAD, sizeof *a), *b = a + size;
    uint64_t *fast = b + size, *portable = fast + size + NTT_PAD;
    fill(a, 2 * size, bound, pattern, random);
    convolve(fast, a, b, size, p, kernel);
    convolve(portable, a, b, size, p, test_kernels[0]);
    ck_assert_msg(memcmp(fast, portable, size * sizeof *fast) == 0, "%s, p = %ju, size %zu",
                  kernel->name, (uintmax_t)p, size);
    for (size_t k = 0; k < size; k += 1 + size / 16) {
        uint64_t sum = 0;
        for (size_t i = 0; i < size; i++)
            sum = plain_addmul(sum, a[i] % p, b[(size + k - i) % size] % p, p);
        ck_assert_uint_eq(fast[k], plain_addmul(0, sum, COPIES, p));
    }
    free(a);
}

START_TEST(transforms_convolve)
{
    uint64_t random = test_seed;
    for (size_t size = NTT_TAIL; size <= 32768; size *= 2) {
        for (int pattern = 0; pattern < 3; pattern++) {
            for (size_t i = 1; prime_bits[i] <= VECTOR_PRIME_BITS; i++) {
                uint64_t p = prime_below(prime_bits[i], 32768);
                check_convolution(test_kernels[_i], p, p, size, pattern, &random);
            }
            check_convolution(test_kernels[_i], prime_below(CRT_PRIME_BITS, CRT_MAX_SIZE),
                              UINT64_MAX, size, pattern, &random);
        }
    }
}
END_TEST

static uint64_t plain_carryless(uint64_t a, uint64_t b, wide_t modulus, unsigned degree)
{
    wide_t product = 0;
    for (unsigned i = degree; i-- > 0;) {
        product = product << 1 ^ (b >> i & 1 ? a : 0);
        product ^= product >> degree & 1 ? modulus : 0;
    }
    return (uint64_t)product;
}

START_TEST(carryless_products_match_shifts)
{
    const carryless_kernel_t *kernel = test_kernels[_i]->carryless;
    const binary_modulus_t small = {32, 0x10000008D, 0x10000008D};
    uint64_t random = test_seed, a[32], b[32];
    for (int pattern = 0; pattern < 3; pattern++) {
        uint64_t sum[32] = {0}, scaled[32] = {0};
        fill(a, 32, UINT64_MAX, pattern, &random);
        fill(b, 32, UINT64_MAX, pattern, &random);
        kernel->pointwise(&(pointwise_t){
            .out = sum, .a = a, .x = b, .rows = 1, .inner = 1, .columns = 1, .points = 32});
        for (size_t i = 0; i < 32; i++) {
            ck_assert_uint_eq(sum[i], plain_carryless(a[i], b[i], (wide_t)1 << 64 | 0x1B, 64));
            a[i] >>= 32;
        }
        kernel->addmul(scaled, a, 29, b[0] >> 32, &small);
        for (size_t i = 0; i < 32; i++)
            ck_assert_uint_eq(scaled[i],
                              i < 29 ? plain_carryless(a[i], b[0] >> 32, small.polynomial, 32) : 0);
    }
}
END_TEST

TCase *kernel_tests(void)
{
    TCase *tests = tcase_create("kernel");
    tcase_add_loop_test(tests, residues_match_division, 0, test_kernel_count);
    tcase_add_loop_test(tests, mixes_match_division, 0, test_kernel_count);
    tcase_add_loop_test(tests, digits_match_division, 0, test_kernel_count);
    tcase_add_loop_test(tests, transforms_convolve, 0, test_kernel_count);
    tcase_add_loop_test(tests, carryless_products_match_shifts, 0, test_kernel_count);
    return tests;
}
