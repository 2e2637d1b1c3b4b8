#include "analysis/logarithm.h"

#include <flint/ulong_extras.h>
#include <math.h>

#include "base/util.h"
#include "field/scalar.h"

#define TRIAL_PRIMES_END 65536
#define MOST_BABY_STEPS (1 << 22)
#define MOST_SEARCH_NS 2e10

/* Each exponent is known modulo `modulus`, and its power has been divided by base^exponent. */
typedef struct {
    const field_t *field;
    const uint64_t *base;
    vec_t rests;
    fmpz *exponents;
    fmpz_t order,
        modulus; /* `order` is a multiple of the base's, and as far as is known the least */
    bool found;
    work_t *work;
} search_t;

typedef struct {
    uint64_t key, step; /* the step is counted from 1, and 0 marks a free slot */
} slot_t;

static bool raise_to(uint64_t *out, const uint64_t *a, const fmpz_t exponent, const search_t *s)
{
    scalar_power(out, a, exponent, s->field);
    return work_spend(s->work, (double)fmpz_bits(exponent) * 2 * (5 + field_multiply_ns(s->field)));
}

static bool is_one(const uint64_t *a, const field_t *field)
{
    return a[0] == 1 && (field->limbs == 1 || mpn_zero_p(a + 1, (mp_size_t)field->limbs - 1));
}

/* One to one for elements of one word. Longer ones are told apart by the last check. */
static slot_t *find_slot(slot_t *table, size_t mask, const uint64_t *a, const field_t *field)
{
    uint64_t key = 0;
    for (size_t i = 0; i < field->limbs; i++)
        key = random_next(&(uint64_t){key ^ a[i]});
    size_t at = key & mask;
    while (table[at].step && table[at].key != key)
        at = (at + 1) & mask;
    table[at].key = key;
    return &table[at];
}

/* Takes `digit` as the next one of exponent i, in the mixed radix that `modulus` stands for. */
static bool take_digit(search_t *s, size_t i, uint64_t digit)
{
    uint64_t power[FIELD_MAX_LIMBS];
    fmpz_t exponent;
    fmpz_init(exponent);
    fmpz_mul_ui(exponent, s->modulus, digit);
    fmpz_add(&s->exponents[i], &s->exponents[i], exponent);
    bool ok = raise_to(power, s->base, exponent, s);
    scalar_invert(power, power, s->field);
    scalar_multiply(vec_at(&s->rests, i), vec_at(&s->rests, i), power, s->field);
    fmpz_clear(exponent);
    return ok;
}

static bool refuse_range(const search_t *s)
{
    return fail(s->work, LIMIT_EXCEEDED,
                "the logarithms are out of reach, since the order of the base has a large prime "
                "factor; give a "
                "smaller exponent_bound, or use a field whose size less 1 has only small factors");
}

/* Finds the digits below `range` with (base^modulus)^(cofactor digit) = rest^cofactor. */
static bool find_digits(search_t *s, double range, const fmpz_t cofactor)
{
    const double count = (double)s->rests.length, step_ns = 30 + field_multiply_ns(s->field);
    const double babies = ceil(fmin(fmin(sqrt(range * count), range), MOST_BABY_STEPS)),
                 giants = ceil(range / babies);
    const size_t mask = low_bits(bit_length((uint64_t)babies) + 1), mark = s->work->reserved;
    if ((babies + giants * count) * step_ns > MOST_SEARCH_NS)
        return refuse_range(s);
    uint64_t step[FIELD_MAX_LIMBS], x[FIELD_MAX_LIMBS] = {1}, giant[FIELD_MAX_LIMBS];
    if (!work_reserve(s->work, (double)(mask + 1) * sizeof(slot_t)) ||
        !raise_to(step, s->base, s->modulus, s) || !raise_to(step, step, cofactor, s))
        return false;
    slot_t *table = mem_zeroed(mask + 1, sizeof *table), *slot;
    bool ok = true;
    for (uint64_t j = 1; ok && j <= (uint64_t)babies; j++, scalar_multiply(x, x, step, s->field)) {
        slot = find_slot(table, mask, x, s->field);
        slot->step = slot->step ? slot->step : j;
        ok = work_spend(s->work, step_ns);
    }
    scalar_invert(giant, x, s->field);
    for (size_t i = 0; ok && s->found && i < s->rests.length; i++) {
        uint64_t j = 0;
        ok = raise_to(x, vec_at(&s->rests, i), cofactor, s);
        for (; !(slot = find_slot(table, mask, x, s->field))->step && ok && j < (uint64_t)giants;
             j++) {
            scalar_multiply(x, x, giant, s->field);
            ok = work_spend(s->work, step_ns);
        }
        s->found = slot->step > 0;
        ok = ok && (!s->found || take_digit(s, i, j * (uint64_t)babies + slot->step - 1));
    }
    free(table);
    work_release_to(s->work, mark);
    return ok;
}

/* What is left of the range from 0 to the bound. */
static double range_left(const search_t *s, const fmpz_t bound)
{
    fmpz_t left;
    fmpz_init(left);
    fmpz_fdiv_q(left, fmpz_sgn(bound) >= 0 && fmpz_cmp(bound, s->order) < 0 ? bound : s->order,
                s->modulus);
    const double range = fmpz_bits(left) < 200 ? fmpz_get_d(left) + 1 : 0x1p200;
    fmpz_clear(left);
    return range;
}

/* Drops from the order what the base does not need of a prime, and takes the digits for the rest.
 */
static bool take_prime(search_t *s, fmpz_t unsplit, ulong prime, const fmpz_t bound)
{
    fmpz_t part;
    fmpz_init(part);
    uint64_t power[FIELD_MAX_LIMBS];
    bool ok = true;
    for (; ok && s->found && fmpz_fdiv_ui(unsplit, prime) == 0;
         fmpz_divexact_ui(unsplit, unsplit, prime)) {
        fmpz_divexact_ui(part, s->order, prime);
        ok = raise_to(power, s->base, part, s);
        if (is_one(power, s->field)) {
            fmpz_swap(s->order, part);
        } else if (range_left(s, bound) > (double)prime) {
            fmpz_divexact(part, part, s->modulus);
            ok = ok && find_digits(s, (double)prime, part);
            fmpz_mul_ui(s->modulus, s->modulus, prime);
        }
    }
    fmpz_clear(part);
    return ok;
}

static bool take_primes(search_t *s, const fmpz_t bound)
{
    fmpz_t unsplit;
    fmpz_init_set(unsplit, s->order);
    bool ok = true;
    for (ulong p = 2; ok && p < TRIAL_PRIMES_END && !fmpz_abs_fits_ui(unsplit);
         p = n_nextprime(p, 1))
        ok = work_spend(s->work, 500) && take_prime(s, unsplit, p, bound);
    n_factor_t factors;
    n_factor_init(&factors);
    if (fmpz_abs_fits_ui(unsplit))
        n_factor(&factors, fmpz_get_ui(unsplit), 1);
    for (int done = 0; ok && done < factors.num; done++) {
        int least = 0;
        for (int i = 0; i < factors.num; i++)
            least = factors.p[i] < factors.p[least] ? i : least;
        ok = take_prime(s, unsplit, factors.p[least], bound);
        factors.p[least] = UWORD_MAX;
    }
    fmpz_clear(unsplit);
    return ok;
}

bool logarithms_find(bool *found, fmpz *exponents, const vec_t *powers, const uint64_t *base,
                     const fmpz_t bound, work_t *work)
{
    search_t s = {powers->field, base, vec_empty(powers->field), exponents, {0}, {1}, true, work};
    vec_assign(&s.rests, powers, 0, powers->length);
    fmpz_sub_ui(s.order, s.field->order, 1);
    bool ok =
        powers->length == 0 || (take_primes(&s, bound) &&
                                (!s.found || find_digits(&s, range_left(&s, bound), (fmpz_t){1})));
    for (size_t i = 0; ok && s.found && i < powers->length; i++) {
        uint64_t power[FIELD_MAX_LIMBS];
        ok = raise_to(power, base, &exponents[i], &s);
        s.found = memcmp(power, vec_at(powers, i), s.field->limbs * sizeof *power) == 0 &&
                  (fmpz_sgn(bound) < 0 || fmpz_cmp(&exponents[i], bound) <= 0);
    }
    *found = s.found;
    vec_clear(&s.rests);
    fmpz_clear(s.order);
    fmpz_clear(s.modulus);
    return ok;
}
