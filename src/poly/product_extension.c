/* Products in a general extension field, by FLINT. */
#include "base/util.h"
#include "field/flint_fq.h"
#include "poly/backend.h"

/* FLINT packs each coefficient's digits into one integer, and cannot be interrupted. So no
 * integer may be longer than this, which takes a few seconds. */
#define MAX_PACKED_BITS 1e9

static double packed_bits_per_coefficient(const field_t *field)
{
    return 2.0 * field->degree * (2 * (double)fmpz_bits(field->characteristic) + 32);
}

static void multiply_entries(const shape_t *s, const fq_default_ctx_t ctx)
{
    fq_default_poly_t a[PRODUCT_MAX_ENTRIES], x[PRODUCT_MAX_ENTRIES], sum, term;
    size_t lead = s->of.from - s->x_from;
    fq_default_poly_init(sum, ctx);
    fq_default_poly_init(term, ctx);
    for (size_t i = 0; i < PRODUCT_MAX_ENTRIES; i++) {
        fq_default_poly_init(a[i], ctx);
        fq_default_poly_init(x[i], ctx);
        if (i < s->a_entries)
            flint_fq_export_poly(a[i], &s->of.a[i], 0, s->a_length);
        if (i < s->x_entries)
            flint_fq_export_poly(x[i], &s->of.x[i], s->x_from, s->x_length - s->x_from);
    }
    for (size_t i = 0; i < s->out_entries; i++) {
        fq_default_poly_zero(sum, ctx);
        for (size_t t = 0; t < s->of.inner; t++) {
            fq_default_poly_mul(term, a[a_index(s, i, t)], x[x_index(s, i, t)], ctx);
            fq_default_poly_add(sum, sum, term, ctx);
        }
        flint_fq_import_poly(&s->of.out[i], sum, lead, s->of.count);
    }
    for (size_t i = 0; i < PRODUCT_MAX_ENTRIES; i++) {
        fq_default_poly_clear(a[i], ctx);
        fq_default_poly_clear(x[i], ctx);
    }
    fq_default_poly_clear(sum, ctx);
    fq_default_poly_clear(term, ctx);
}

bool product_extension(multiplier_t *m, const shape_t *s)
{
    double length = (double)(s->a_length + s->x_length - s->x_from);
    double bits = length * packed_bits_per_coefficient(m->field);
    double products = (double)(s->out_entries * s->of.inner);
    double ns = products * (2 * bits + length * field_multiply_ns(m->field));
    if (schoolbook_ns(m->field, s) < ns)
        return product_schoolbook(m, s);
    if (bits > MAX_PACKED_BITS)
        return fail(m->work, LIMIT_EXCEEDED,
                    "in this field a product has at most %.0f coefficients; send fewer terms",
                    MAX_PACKED_BITS / packed_bits_per_coefficient(m->field));
    double element_bytes = 96 + 16.0 * m->field->degree + 16 * (double)m->field->limbs;
    if (!work_spend(m->work, ns) || !work_reserve(m->work, bits + 6 * length * element_bytes))
        return false;
    multiply_entries(s, m->field->fq->ctx);
    return true;
}
