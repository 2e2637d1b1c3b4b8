#include "field/large.h"

#include "field/arithmetic.h"

/* A divisor of 2^(64 limbs) is one limb longer than an element, and leaves the low limbs. */
void large_reduce(uint64_t *out, const uint64_t *number, size_t size, const field_t *field)
{
    uint64_t quotient[2 * FIELD_MAX_LIMBS];
    if (field->divisor.size > field->limbs)
        words_copy(out, number, field->limbs);
    else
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

/* sum += ab, in 2 limbs + 1 words. */
static inline __attribute__((always_inline)) void add_product(uint64_t *sum, const uint64_t *a,
                                                              const uint64_t *b, size_t limbs)
{
    uint64_t top = 0;
    for (size_t i = 0; i < limbs; i++) {
        wide_t both = (wide_t)large_add_multiple(sum + i, a, b[i], limbs) + sum[i + limbs] + top;
        sum[i + limbs] = (uint64_t)both;
        top = (uint64_t)(both >> 64);
    }
    sum[2 * limbs] += top;
}

static inline __attribute__((always_inline)) void
mix_limbs(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms, size_t n,
          const field_t *field, size_t limbs)
{
    for (size_t i = 0; i < n * limbs; i += limbs) {
        uint64_t sum[2 * FIELD_MAX_LIMBS + 1];
        for (size_t j = 0; j <= 2 * limbs; j++)
            sum[j] = 0;
        for (size_t t = 0; t < terms; t++)
            add_product(sum, from[t] + i, c + t * limbs, limbs);
        large_divide(to + i, sum, limbs + 1, field, limbs);
    }
}

/* Its unit is 2^(64 (limbs + 1)). */
static void odd_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                    size_t n, const field_t *field)
{
    if (field->limbs == 2)
        mix_limbs(to, from, c, terms, n, field, 2);
    else if (field->limbs == USUAL_LIMBS)
        mix_limbs(to, from, c, terms, n, field, USUAL_LIMBS);
    else
        mix_limbs(to, from, c, terms, n, field, field->limbs);
}

static const arithmetic_t arithmetic_odd = {large_addmul, large_negated_inverse, odd_mix};
static const arithmetic_t arithmetic_even = {large_addmul, large_negated_inverse, mix_by_addmul};

/* Modulo a power of two that is at most 2^64. */
static void wrapping_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                            const field_t *field)
{
    field->kernel->wrapping->addmul(to, from, n, *c, field->divisor.limbs[0] - 1);
}

static const arithmetic_t arithmetic_wrapping = {wrapping_addmul, large_negated_inverse,
                                                 mix_by_addmul};

void large_dot_reversed(uint64_t *out, const uint64_t *a, const uint64_t *b, size_t n,
                        const field_t *field)
{
    const size_t limbs = field->limbs;
    if (field->arithmetic == &arithmetic_wrapping) {
        *out = field->kernel->wrapping->dot_reversed(a, b, n, field->divisor.limbs[0] - 1);
        return;
    }
    uint64_t sum[2 * FIELD_MAX_LIMBS + 1];
    words_zero(sum, 2 * limbs + 1);
    for (size_t i = 0; i < n; i++)
        add_product(sum, a + i * limbs, b + (n - 1 - i) * limbs, limbs);
    large_reduce(out, sum, 2 * limbs + 1, field);
}

void large_open(field_t *field)
{
    bool odd = fmpz_is_odd(field->order),
         wraps = field->limbs == 1 && fmpz_popcnt(field->order) == 1;
    field->kind = FIELD_LARGE;
    field->arithmetic = odd ? &arithmetic_odd : wraps ? &arithmetic_wrapping : &arithmetic_even;
    field->divisor.size = (size_t)fmpz_size(field->order);
    field->divisor.limbs = mem_resize(NULL, field->divisor.size, sizeof(uint64_t));
    fmpz_get_ui_array(field->divisor.limbs, (slong)field->divisor.size, field->order);
    field->divisor.inverse = odd ? -modulus_of(field->divisor.limbs[0]).inverse : 0;
}
