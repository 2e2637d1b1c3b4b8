/* Products over Q: denominators are cleared, and FLINT multiplies the integers. */
#include <flint/fmpz_poly.h>
#include <flint/fmpz_vec.h>
#include <math.h>

#include "base/isolate.h"
#include "base/util.h"
#include "field/packing.h"
#include "poly/backend.h"

/* Beyond this, packing the coefficients into two integers takes too much memory. */
#define MAX_PACKED_BITS 2e9

/* numerators / denominator, with the sizes that costs are estimated from. */
typedef struct {
    fmpz_poly_t numerators;
    fmpz_t denominator;
    double most_bits, mean_bits;
} cleared_t;

static double multiply_ns(double a_bits, double b_bits)
{
    return 10 + fmin(a_bits * b_bits / 4096, 3 * (a_bits + b_bits));
}

static bool clear_denominators(cleared_t *out, const vec_t *v, size_t from, size_t end,
                               work_t *work)
{
    size_t count = end - from;
    for (size_t i = from; i < end; i++) {
        const fmpz *denominator = fmpq_denref(vec_rational(v, i));
        double before = (double)fmpz_bits(out->denominator);
        if (fmpz_is_one(denominator))
            continue;
        if (!work_spend(work, 10 * multiply_ns(before, (double)fmpz_bits(denominator))))
            return false;
        fmpz_lcm(out->denominator, out->denominator, denominator);
        if (!work_reserve(work, ((double)fmpz_bits(out->denominator) - before) * (double)count / 8))
            return false;
    }
    if (!work_reserve(work, (double)vec_range_bytes(v, from, count)))
        return false;
    fmpz_poly_fit_length(out->numerators, (slong)count);
    _fmpz_poly_set_length(out->numerators, (slong)count);
    for (size_t i = 0; i < count; i++) {
        fmpz *c = out->numerators->coeffs + i;
        fmpz_divexact(c, out->denominator, fmpq_denref(vec_rational(v, from + i)));
        fmpz_mul(c, c, fmpq_numref(vec_rational(v, from + i)));
        out->most_bits = fmax(out->most_bits, (double)fmpz_bits(c));
        out->mean_bits += (double)fmpz_bits(c) / (double)count;
        if (!work_spend(work, 20 + (double)fmpz_bits(c) / 8))
            return false;
    }
    return true;
}

/* Linear in the sizes of the coefficients themselves, so it suits very uneven ones. */
static bool multiply_directly(vec_t *out, const cleared_t *a, const cleared_t *x, size_t lead,
                              work_t *work)
{
    size_t a_length = (size_t)a->numerators->length, x_length = (size_t)x->numerators->length;
    double ns = (double)size_min(a_length, x_length) * multiply_ns(a->mean_bits, x->mean_bits);
    for (size_t j = lead; j < lead + out->length; j++) {
        fmpz *sum = fmpq_numref(vec_rational(out, j - lead));
        if (!work_spend(work, ns))
            return false;
        for (size_t i = size_minus(j + 1, x_length); i < size_min(a_length, j + 1); i++)
            fmpz_addmul(sum, a->numerators->coeffs + i, x->numerators->coeffs + j - i);
        if (!work_reserve(work, 48 + (double)fmpz_bits(sum) / 8))
            return false;
    }
    return true;
}

static void multiply_packed(vec_t *out, fmpz_poly_t a, fmpz_poly_t x, size_t lead)
{
    _fmpz_poly_normalise(a);
    _fmpz_poly_normalise(x);
    fmpz_poly_mullow(x, a, x, (slong)(lead + out->length));
    for (size_t i = 0; i < out->length; i++)
        fmpz_poly_get_coeff_fmpz(fmpq_numref(vec_rational(out, i)), x, (slong)(lead + i));
}

/* Takes the start and the length of the window, and the two polynomials. */
static void pack_product(buffer_t *result, const char *input)
{
    const size_t lead = unpack_word(&input);
    vec_t out = vec_empty(&field_of_rationals);
    vec_resize(&out, unpack_word(&input));
    fmpz_poly_t both[2];
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        const slong length = (slong)unpack_word(&input);
        fmpz_poly_init2(both[i], length);
        _fmpz_poly_set_length(both[i], length);
        for (slong j = 0; j < length; j++)
            unpack_integer(both[i]->coeffs + j, &input);
    }
    multiply_packed(&out, both[0], both[1], lead);
    pack_vec(result, &out);
    vec_clear(&out);
    fmpz_poly_clear(both[0]);
    fmpz_poly_clear(both[1]);
}

static void pack_numerators(buffer_t *out, const cleared_t *p)
{
    pack_word(out, (uint64_t)p->numerators->length);
    for (slong j = 0; j < p->numerators->length; j++)
        pack_integer(out, p->numerators->coeffs + j);
}

static bool multiply_apart(vec_t *out, const cleared_t *a, const cleared_t *x, size_t lead,
                           double ns, work_t *work)
{
    buffer_t input = {0}, packed = {0};
    pack_word(&input, lead);
    pack_word(&input, out->length);
    pack_numerators(&input, a);
    pack_numerators(&input, x);
    bool ok = isolate_run(&packed, pack_product, &input, ns, work);
    if (ok)
        unpack_vec(out, &(const char *){packed.data});
    buffer_clear(&input);
    buffer_clear(&packed);
    return ok;
}

static bool multiply_integers(const shape_t *s, cleared_t *a, cleared_t *x, work_t *work)
{
    size_t lead = s->of.from - s->x_from, x_length = s->x_length - s->x_from;
    double direct_ns = (double)s->of.count * (double)size_min(s->a_length, x_length) *
                       multiply_ns(a->mean_bits, x->mean_bits);
    double bits = (double)(s->a_length + x_length) * (a->most_bits + x->most_bits + 32);
    if (direct_ns < 3 * bits || bits > MAX_PACKED_BITS)
        return multiply_directly(s->of.out, a, x, lead, work);
    if (!work_spend(work, 3 * bits) || !work_reserve(work, 1.5 * bits))
        return false;
    if (bits > ISOLATE_IN_PLACE_NS / 2)
        return multiply_apart(s->of.out, a, x, lead, 3 * bits, work);
    multiply_packed(s->of.out, a->numerators, x->numerators, lead);
    return true;
}

static bool divide_all(vec_t *v, const fmpz_t denominator, work_t *work)
{
    double bits = (double)fmpz_bits(denominator);
    for (size_t i = 0; i < v->length && !fmpz_is_one(denominator); i++) {
        if (vec_is_zero(v, i))
            continue;
        if (!work_spend(work, 10 * multiply_ns(bits, bits)) || !work_reserve(work, 48 + bits / 8))
            return false;
        fmpz_set(fmpq_denref(vec_rational(v, i)), denominator);
        fmpq_canonicalise(vec_rational(v, i));
    }
    return true;
}

bool product_rational(multiplier_t *m, const shape_t *s)
{
    zero_outputs(s);
    cleared_t both[2] = {0}, *a = &both[0], *x = &both[1];
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        fmpz_poly_init(both[i].numerators);
        fmpz_one(both[i].denominator);
    }
    bool ok = clear_denominators(a, s->of.a, 0, s->a_length, m->work) &&
              clear_denominators(x, s->of.x, s->x_from, s->x_length, m->work) &&
              multiply_integers(s, a, x, m->work);
    fmpz_mul(a->denominator, a->denominator, x->denominator);
    ok = ok && divide_all(s->of.out, a->denominator, m->work);
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        fmpz_poly_clear(both[i].numerators);
        fmpz_clear(both[i].denominator);
    }
    return ok;
}
