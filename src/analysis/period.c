#include "analysis/period.h"

#include <flint/fmpz_factor.h>
#include <flint/fmpz_poly.h>

#include "base/isolate.h"
#include "base/util.h"
#include "field/packing.h"

#define MAX_GROUP_BITS 16384
/* Elliptic curves look for primes of this size in numbers of that size, for about a second. */
#define CURVE_FACTOR_BITS 52
#define CURVE_NUMBER_BITS 512
#define TRIAL_FACTOR_BITS 15

/* Divides `order` by r as long as x^order stays 1 modulo f. */
static bool strip(fmpz_t order, const fmpz_t r, const vec_t *f, multiplier_t *m)
{
    vec_t power = vec_empty(m->field);
    fmpz_t smaller;
    fmpz_init(smaller);
    bool ok = true;
    while (ok && fmpz_divisible(order, r)) {
        fmpz_divexact(smaller, order, r);
        poly_monomial(&power, 1);
        ok = poly_power_mod(&power, &power, smaller, f, m);
        if (!ok || !poly_is_one(&power))
            break;
        fmpz_set(order, smaller);
    }
    fmpz_clear(smaller);
    vec_clear(&power);
    return ok;
}

/* Each factor that is found, and whether it is prime. */
static void pack_divisors(buffer_t *result, const char *input)
{
    fmpz_t piece;
    fmpz_init(piece);
    unpack_integer(piece, &input);
    fmpz_factor_t found;
    fmpz_factor_init(found);
    bool small = fmpz_bits(piece) <= CURVE_NUMBER_BITS;
    if (fmpz_abs_fits_ui(piece))
        fmpz_factor(found, piece);
    else
        fmpz_factor_smooth(found, piece, small ? CURVE_FACTOR_BITS : TRIAL_FACTOR_BITS, 0);
    for (slong i = 0; i < found->num; i++) {
        pack_integer(result, found->p + i);
        pack_word(result, fmpz_is_probabprime_BPSW(found->p + i) != 0);
    }
    fmpz_factor_clear(found);
    fmpz_clear(piece);
}

/* Strips the factors of `piece` from `order`. One that will not split does no harm if the order
 * can do without it altogether; otherwise the order becomes 0. */
static bool strip_piece(fmpz_t order, fmpz_t piece, const vec_t *f, multiplier_t *m)
{
    bool ok = strip(order, piece, f, m);
    fmpz_gcd(piece, piece, order);
    if (!ok || fmpz_is_one(piece))
        return ok;
    buffer_t input = {0}, divisors = {0};
    pack_integer(&input, piece);
    ok =
        isolate_run(&divisors, pack_divisors, &input, fmpz_abs_fits_ui(piece) ? 1e6 : 2e9, m->work);
    buffer_clear(&input);
    const char *at = buffer_string(&divisors);
    while (ok && at < divisors.data + divisors.size && !fmpz_is_zero(order)) {
        unpack_integer(piece, &at);
        bool prime = unpack_word(&at);
        ok = strip(order, piece, f, m);
        fmpz_gcd(piece, piece, order);
        if (!prime && !fmpz_is_one(piece))
            fmpz_zero(order);
    }
    buffer_clear(&divisors);
    return ok;
}

static void group_size(fmpz_t size, const vec_t *f)
{
    fmpz_pow_ui(size, f->field->order, f->length - 1);
    fmpz_sub_ui(size, size, 1);
}

/* The order of x modulo an irreducible f divides p^n - 1, which is the product of the values at p
 * of the cyclotomic polynomials of the divisors of n. */
static bool order_of_x(fmpz_t order, const vec_t *f, multiplier_t *m)
{
    size_t n = (f->length - 1) * m->field->degree;
    group_size(order, f);
    if (fmpz_bits(order) > MAX_GROUP_BITS)
        fmpz_zero(order);
    fmpz_poly_t cyclotomic;
    fmpz_t piece;
    fmpz_poly_init(cyclotomic);
    fmpz_init(piece);
    bool ok = true;
    for (size_t d = 1; ok && d <= n && !fmpz_is_zero(order); d++) {
        if (n % d != 0)
            continue;
        fmpz_poly_cyclotomic(cyclotomic, d);
        fmpz_poly_evaluate_fmpz(piece, cyclotomic, m->field->characteristic);
        ok = fmpz_is_one(piece) || strip_piece(order, piece, f, m);
    }
    fmpz_clear(piece);
    fmpz_poly_clear(cyclotomic);
    return ok;
}

bool period_find(fmpz_t period, bool *primitive, const factors_t *factors, multiplier_t *m)
{
    fmpz_t order, power;
    fmpz_init(order);
    fmpz_init(power);
    fmpz_one(period);
    bool ok = true;
    for (size_t i = 0; ok && i < factors->count && !fmpz_is_zero(period); i++) {
        const factor_t *factor = &factors->all[i];
        if (vec_is_zero(&factor->polynomial, 0))
            continue;
        ok = order_of_x(order, &factor->polynomial, m);
        /* f^e multiplies the order by the least power of p that reaches e. */
        for (fmpz_one(power); fmpz_cmp_ui(power, factor->multiplicity) < 0;)
            fmpz_mul(power, power, m->field->characteristic);
        fmpz_mul(order, order, power);
        fmpz_lcm(period, period, order);
    }
    *primitive = factors->count == 1 && factors->all[0].multiplicity == 1 &&
                 !vec_is_zero(&factors->all[0].polynomial, 0);
    if (*primitive) {
        group_size(order, &factors->all[0].polynomial);
        *primitive = fmpz_equal(order, period);
    }
    fmpz_clear(order);
    fmpz_clear(power);
    return ok;
}
