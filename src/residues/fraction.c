#include "residues/fraction.h"

#include <math.h>

#include "base/util.h"

#define LEAST_SPARE_BITS 16
#define TOP_BITS 2048 /* of the modulus, which show any denominator of half as many */

static double bits_of(const fmpz_t n)
{
    slong exponent;
    const double mantissa = fabs(fmpz_get_d_2exp(&exponent, n));
    return fmpz_is_zero(n) ? 0 : (double)exponent + log2(mantissa);
}

double fraction_bits(const fmpq_t value)
{
    return 1 + bits_of(fmpq_numref(value)) + bits_of(fmpq_denref(value));
}

double fraction_ns(const fmpz_t modulus)
{
    const double limbs = (double)fmpz_size(modulus);
    return 1e3 + 5e3 * fmin(limbs, TOP_BITS / 64.0) + 4 * limbs * limbs;
}

/* Each step of Euclid's is a chance for a false fraction, so one that is no integer needs more. */
static bool try_denominator(fmpq_t out, const fmpz_t x, const fmpz_t modulus, const fmpz_t k)
{
    if (fmpz_is_zero(k))
        return false;
    fmpz_mul(fmpq_numref(out), x, k);
    fmpz_smod(fmpq_numref(out), fmpq_numref(out), modulus);
    fmpz_set(fmpq_denref(out), k);
    const double all = bits_of(modulus),
                 spare = LEAST_SPARE_BITS + (fmpz_is_pm1(k) ? 0 : log2(all));
    if (fraction_bits(out) + spare > all)
        return false;
    fmpq_canonicalise(out);
    return true;
}

/* The denominator of the convergent before the largest quotient, going by the top bits. */
static void search_top(fmpz_t best, const fmpz_t x, const fmpz_t modulus)
{
    fmpz_t a, b, quotient, k = {1}, before = {0};
    fmpz_init(a), fmpz_init(b), fmpz_init(quotient);
    const size_t dropped = size_minus(fmpz_bits(modulus), TOP_BITS);
    fmpz_tdiv_q_2exp(a, modulus, dropped);
    fmpz_tdiv_q_2exp(b, x, dropped);
    for (size_t largest = 0;;) {
        if (fmpz_bits(a) >= fmpz_bits(b) + largest) {
            largest = fmpz_bits(a) - fmpz_bits(b) + 1;
            fmpz_set(best, k);
        }
        if (fmpz_bits(b) < largest)
            break;
        fmpz_tdiv_qr(quotient, a, a, b);
        fmpz_swap(a, b);
        fmpz_addmul(before, quotient, k);
        fmpz_swap(before, k);
    }
    fmpz_clear(a), fmpz_clear(b), fmpz_clear(quotient), fmpz_clear(k), fmpz_clear(before);
}

/* The denominator at which the remainders pass the square root of the modulus. */
static void search_middle(fmpz_t k, const fmpz_t x, const fmpz_t modulus)
{
    fmpz_t a, b, before = {0}, bound = {0};
    fmpz_init_set(a, modulus), fmpz_init_set(b, x);
    fmpz_setbit(bound, fmpz_bits(modulus) / 2);
    fmpz_xgcd_partial(before, k, a, b, bound);
    fmpz_clear(a), fmpz_clear(b), fmpz_clear(before), fmpz_clear(bound);
}

bool fraction_find(fmpq_t out, const fmpz_t residue, const fmpz_t modulus, const fmpz_t likely)
{
    fmpz_t k = {0};
    bool found = try_denominator(out, residue, modulus, likely);
    if (!found) {
        search_top(k, residue, modulus);
        found = try_denominator(out, residue, modulus, k);
    }
    if (!found && fmpz_bits(modulus) > TOP_BITS) {
        search_middle(k, residue, modulus);
        found = try_denominator(out, residue, modulus, k);
    }
    fmpz_clear(k);
    if (!found)
        fmpq_zero(out);
    return found;
}
