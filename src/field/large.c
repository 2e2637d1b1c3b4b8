#include "field/large.h"

#include "field/arithmetic.h"

static const arithmetic_t arithmetic_wrapping;

/* Modulo a power of two, only the low columns of a product count. A divisor of 2^(64 limbs) is one
 * limb longer than an element, so its mask is all ones. */
static uint64_t top_mask(const field_t *field)
{
    return field->divisor.limbs[field->limbs - 1] - 1;
}

void large_reduce(uint64_t *out, const uint64_t *number, size_t size, const field_t *field)
{
    uint64_t quotient[2 * FIELD_MAX_LIMBS];
    if (field->arithmetic == &arithmetic_wrapping) {
        mpn_copyi(out, number, (mp_size_t)field->limbs);
        out[field->limbs - 1] &= top_mask(field);
        return;
    }
    mpn_tdiv_qr(quotient, out, 0, number, (mp_size_t)size, field->divisor.limbs,
                (mp_size_t)field->limbs);
}

static void large_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                         const field_t *field)
{
    const mp_size_t limbs = (mp_size_t)field->limbs;
    uint64_t full[2 * FIELD_MAX_LIMBS];
    for (; n--; to += limbs, from += limbs) {
        mpn_mul_n(full, from, c, limbs);
        mpn_add(full, full, 2 * limbs, to, limbs);
        large_reduce(to, full, 2 * field->limbs, field);
    }
}

static void large_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    fmpz_t value;
    fmpz_init(value);
    fmpz_set_ui_array(value, a, (slong)field->limbs);
    if (fmpz_invmod(value, value, field->characteristic))
        fmpz_sub(value, field->characteristic, value);
    else
        fmpz_zero(value);
    fmpz_get_ui_array(out, (slong)field->limbs, value);
    fmpz_clear(value);
}

/* One column of a product by hand, in three words. */
typedef struct {
    wide_t low;
    uint64_t top;
} column_t;

static inline void column_add(column_t *column, uint64_t a, uint64_t b)
{
    column->top += __builtin_add_overflow(column->low, (wide_t)a * b, &column->low);
}

/* Returns its low word, and leaves the carry for the next. */
static inline uint64_t column_finish(column_t *column)
{
    const uint64_t word = (uint64_t)column->low;
    *column = (column_t){column->low >> 64 | (wide_t)column->top << 64, 0};
    return word;
}

/* Adds the products a[i] b[k-i], for i below `end`. */
static inline __attribute__((always_inline)) void column_gather(column_t *column, size_t k,
                                                                const uint64_t *a, size_t end,
                                                                const uint64_t *b, size_t limbs)
{
#pragma GCC unroll 5
    for (size_t i = size_minus(k + 1, limbs); i < size_min(k + 1, end); i++)
        column_add(column, a[i], b[k - i]);
}

/* Column by column, with Montgomery's reduction woven in, so that the sum stays in registers. */
static inline __attribute__((always_inline)) void
mix_limbs(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms, size_t n,
          const field_t *field, size_t limbs)
{
    const uint64_t *order = field->divisor.limbs;
    for (size_t at = 0; at < n * limbs; at += limbs) {
        uint64_t quotient[FIELD_MAX_LIMBS + 1], sum[FIELD_MAX_LIMBS];
        column_t column = {0};
        words_zero(sum, limbs);
#pragma GCC unroll 9
        for (size_t k = 0; k <= 2 * limbs; k++) {
            for (size_t t = 0; t < terms; t++)
                column_gather(&column, k, from[t] + at, limbs, c + t * limbs, limbs);
            column_gather(&column, k, quotient, size_min(k, limbs + 1), order, limbs);
            if (k <= limbs)
                column_add(&column, quotient[k] = (uint64_t)column.low * field->divisor.inverse,
                           *order);
            sum[size_minus(k, limbs + 1)] = column_finish(&column);
        }
        large_fold(to + at, sum, (uint64_t)column.low, order, limbs);
    }
}

/* Its unit is 2^(64 (limbs + 1)). */
static void odd_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                    size_t n, const field_t *field)
{
    if (field->limbs == 2)
        mix_limbs(to, from, c, terms, n, field, 2);
    else if (field->limbs == USUAL_LIMBS && terms == 3)
        mix_limbs(to, from, c, 3, n, field, USUAL_LIMBS);
    else if (field->limbs == USUAL_LIMBS)
        mix_limbs(to, from, c, terms, n, field, USUAL_LIMBS);
    else
        mix_limbs(to, from, c, terms, n, field, field->limbs);
}

/* Montgomery's reduction is quicker than division, once there are enough elements to pay for
 * bringing the factors into its form. */
static void odd_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                       const field_t *field)
{
    const size_t limbs = field->limbs, few = 16;
    if (n < few || limbs > USUAL_LIMBS) {
        large_addmul(to, from, n, c, field);
        return;
    }
    uint64_t shifted[2 * USUAL_LIMBS + 1] = {0}, factors[2 * USUAL_LIMBS];
    shifted[limbs + 1] = 1;
    large_reduce(factors, shifted, 2 * limbs + 1, field);
    words_copy(shifted + limbs + 1, c, limbs);
    large_reduce(factors + limbs, shifted, 2 * limbs + 1, field);
    odd_mix(to, (const uint64_t *[]){to, from}, factors, 2, n, field);
}

static const arithmetic_t arithmetic_odd = {odd_addmul, large_negated_inverse, odd_mix};
static const arithmetic_t arithmetic_even = {large_addmul, large_negated_inverse, mix_by_addmul};

static void add_low_product(uint64_t *sum, const uint64_t *a, const uint64_t *b,
                            const field_t *field)
{
    for (size_t i = 0; i < field->limbs; i++)
        mpn_addmul_1(sum + i, a, (mp_size_t)(field->limbs - i), b[i]);
    sum[field->limbs - 1] &= top_mask(field);
}

static inline wide_t wide_at(const uint64_t *limbs)
{
    return (wide_t)limbs[1] << 64 | limbs[0];
}

static inline void wide_store(uint64_t *limbs, wide_t value, uint64_t mask)
{
    limbs[0] = (uint64_t)value;
    limbs[1] = (uint64_t)(value >> 64) & mask;
}

/* Not inlined: beside its caller's other loops, it runs out of registers. */
static __attribute__((noinline)) void wide_addmul(uint64_t *to, const uint64_t *from, size_t n,
                                                  wide_t c, uint64_t mask)
{
#pragma GCC unroll 2
    for (size_t i = 0; i < 2 * n; i += 2)
        wide_store(to + i, wide_at(to + i) + wide_at(from + i) * c, mask);
}

static __attribute__((noinline)) wide_t wide_dot(const uint64_t *a, const uint64_t *b, size_t n)
{
    wide_t sum = 0;
#pragma GCC unroll 2
    for (size_t i = 0; i < n; i++)
        sum += wide_at(a + 2 * i) * wide_at(b + 2 * (n - 1 - i));
    return sum;
}

static void wrapping_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                            const field_t *field)
{
    const uint64_t mask = top_mask(field);
    if (field->limbs == 1) {
        field->kernel->wrapping->addmul(to, from, n, *c, mask);
    } else if (field->limbs == 2) {
        wide_addmul(to, from, n, wide_at(c), mask);
    } else {
        for (; n--; to += field->limbs, from += field->limbs)
            add_low_product(to, from, c, field);
    }
}

static void wrapping_dot(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                         const field_t *field)
{
    const size_t limbs = field->limbs;
    words_zero(out, limbs);
    if (limbs == 1) {
        *out = field->kernel->wrapping->dot_reversed(a, b, n, top_mask(field));
    } else if (limbs == 2) {
        wide_store(out, wide_dot(a, b, n), top_mask(field));
    } else {
        for (size_t i = 0; i < n; i++)
            add_low_product(out, a + i * limbs, b + (n - 1 - i) * limbs, field);
    }
}

static const arithmetic_t arithmetic_wrapping = {wrapping_addmul, large_negated_inverse,
                                                 mix_by_addmul};

void large_dot_reversed(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                        const field_t *field)
{
    const size_t limbs = field->limbs;
    if (field->arithmetic == &arithmetic_wrapping) {
        wrapping_dot(out, a, b, n, field);
        return;
    }
    uint64_t sum[2 * FIELD_MAX_LIMBS + 1];
    column_t column = {0};
    for (size_t k = 0; k <= 2 * limbs; k++) {
        for (size_t i = 0; i < n; i++)
            column_gather(&column, k, a + i * limbs, limbs, b + (n - 1 - i) * limbs, limbs);
        sum[k] = column_finish(&column);
    }
    large_reduce(out, sum, 2 * limbs + 1, field);
}

void large_open(field_t *field)
{
    bool odd = fmpz_is_odd(field->order), wraps = fmpz_popcnt(field->order) == 1;
    field->kind = FIELD_LARGE;
    field->arithmetic = odd ? &arithmetic_odd : wraps ? &arithmetic_wrapping : &arithmetic_even;
    field->divisor.size = (size_t)fmpz_size(field->order);
    field->divisor.limbs = mem_resize(NULL, field->divisor.size, sizeof(uint64_t));
    fmpz_get_ui_array(field->divisor.limbs, (slong)field->divisor.size, field->order);
    field->divisor.inverse = odd ? -modulus_of(field->divisor.limbs[0]).inverse : 0;
}
