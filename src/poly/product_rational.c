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

static void multiply_packed(vec_t *out, cleared_t *a, cleared_t *x, size_t lead)
{
    _fmpz_poly_normalise(a->numerators);
    _fmpz_poly_normalise(x->numerators);
    fmpz_poly_mullow(x->numerators, a->numerators, x->numerators, (slong)(lead + out->length));
    for (size_t i = 0; i < out->length; i++)
        fmpz_poly_get_coeff_fmpz(fmpq_numref(vec_rational(out, i)), x->numerators,
                                 (slong)(lead + i));
}

typedef struct {
    vec_t *out;
    cleared_t *a, *x;
    size_t lead;
} operands_t;

static void pack_product(buffer_t *result, const void *context)
{
    const operands_t *o = context;
    multiply_packed(o->out, o->a, o->x, o->lead);
    pack_vec(result, o->out);
}

static bool multiply_apart(operands_t operands, double ns, work_t *work)
{
    buffer_t packed = {0};
    bool ok = isolate_run(&packed, pack_product, &operands, ns, work);
    if (ok)
        unpack_vec(operands.out, &(const char *){packed.data});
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
        return multiply_apart((operands_t){s->of.out, a, x, lead}, 3 * bits, work);
    multiply_packed(s->of.out, a, x, lead);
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
