/* Products in an extension field, by Kronecker's substitution: each coefficient gets a slot of the
 * prime field's that is wide enough for a product, and the slots of the result are reduced. */
#include "base/util.h"
#include "field/extension.h"
#include "poly/backend.h"

#define BLOCK_WORDS (4 * KIB) /* of slots that are reduced at once */

typedef struct {
    const shape_t *shape;
    const field_t *field;
    size_t slot;        /* in elements of the prime field */
    vec_t *out, *x, *a; /* over the prime field; `a` follows x */
} packing_t;

static void pack_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const packing_t *p = context;
    const shape_t *s = p->shape;
    const bool of_x = i < s->x_entries;
    const vec_t *v = of_x ? &s->of.x[i] : &s->of.a[i - s->x_entries];
    const size_t from = of_x ? s->x_from : 0, limbs = p->field->limbs;
    const size_t count = size_minus(size_min(v->length, of_x ? s->x_length : s->a_length), from);
    vec_t *packed = &p->x[i];
    vec_resize(packed, count * p->slot);
    if (p->field->kind == FIELD_EXTENSION && count > 0)
        extension_spread((planes_t){packed->words, 1, p->slot}, vec_at(v, from), count, p->field);
    for (size_t j = 0; p->field->kind == FIELD_WIDE_BINARY && j < count; j++)
        element_copy(packed->words + 2 * j * limbs, vec_at(v, from + j), limbs);
    for (size_t j = 0; p->field->kind == FIELD_BINARY_EXTENSION && j < count; j++)
        packed->words[j * p->slot / 64] |= v->words[from + j] << j * p->slot % 64;
    vec_trim(packed);
}

static void reduce_narrow(vec_t *v, const vec_t *bits, size_t slot)
{
    const uint64_t one = 1, mask = UINT64_MAX >> (64 - slot);
    uint64_t unreduced[256];
    words_zero(v->words, v->length);
    for (size_t first = 0; first < v->length; first += COUNT_OF(unreduced)) {
        size_t count = size_min(COUNT_OF(unreduced), v->length - first);
        for (size_t i = 0, at = first * slot; i < count; i++, at += slot)
            unreduced[i] = bits->words[at / 64] >> at % 64 & mask;
        v->field->arithmetic->addmul(v->words + first, unreduced, count, &one, v->field);
    }
}

static void reduce_digits(vec_t *v, const vec_t *digits, size_t slot)
{
    const size_t width = digits->field->limbs,
                 step = size_max(BLOCK_WORDS / (slot * width) / 8 * 8, 8);
    uint64_t *planes = mem_resize(NULL, size_min(step, v->length) * slot * width, sizeof *planes);
    for (size_t first = 0; first < v->length; first += step) {
        const size_t count = size_min(step, v->length - first);
        for (size_t d = 0; d < slot; d++) {
            const uint64_t *digit = vec_at(digits, first * slot + d);
            for (size_t i = 0; width == 1 && i < count; i++)
                planes[d * count + i] = digit[i * slot];
            for (size_t i = 0; width > 1 && i < count; i++)
                element_copy(planes + (d * count + i) * width, digit + i * slot * width, width);
        }
        extension_reduce(vec_at(v, first), (planes_t){planes, count, 1}, count, v->field);
    }
    free(planes);
}

static void reduce_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const packing_t *p = context;
    vec_t *v = &p->shape->of.out[i], *packed = &p->out[i];
    vec_allot(v, ceil_div(packed->length, p->slot), 0);
    vec_resize(packed, v->length * p->slot);
    if (p->field->kind == FIELD_BINARY_EXTENSION)
        reduce_narrow(v, packed, p->slot);
    else if (p->field->kind == FIELD_WIDE_BINARY)
        p->field->kernel->carryless->reduce(v->words, packed->words, v->length, &p->field->wide);
    else
        reduce_digits(v, packed, p->slot);
}

static bool multiply_packed(multiplier_t *m, const shape_t *s, const field_t *prime, size_t slot)
{
    const size_t inputs = s->x_entries + s->a_entries;
    const double packed =
        (double)(s->a_entries * s->a_length + s->x_entries * (s->x_length - s->x_from));
    const double each_ns = field_multiply_ns(m->field) / 2;
    if (!work_reserve(m->work,
                      field_vector_bytes(prime, packed * (double)slot) + 96 * (double)inputs))
        return false;
    packing_t p = {s, m->field, slot, .out = vecs_new(s->out_entries + inputs, prime)};
    p.x = p.out + s->out_entries;
    p.a = p.x + s->x_entries;
    const product_t product = {.out = p.out,
                               .a = p.a,
                               .x = p.x,
                               .rows = s->of.rows,
                               .inner = s->of.inner,
                               .columns = s->of.columns,
                               .from = (s->of.from - s->x_from) * slot,
                               .count = s->of.count * slot,
                               .keep_a = s->of.keep_a,
                               .kept_x = s->of.from == 0 ? s->of.kept_x : NULL};
    bool ok =
        crew_run(&m->crew, inputs, pack_entry, &p, packed * each_ns, m->work) &&
        product_with(prime->kind == FIELD_BINARY ? product_binary : product_prime, m, product) &&
        crew_run(&m->crew, s->out_entries, reduce_entry, &p,
                 2 * (double)(s->out_entries * s->of.count) * each_ns, m->work);
    vecs_free(p.out, s->out_entries + inputs);
    return ok;
}

bool product_binary_extension(multiplier_t *m, const shape_t *s)
{
    const field_t *field = m->field;
    size_t slot = field->kind == FIELD_WIDE_BINARY ? 128 * field->limbs
                                                   : (size_t)1 << bit_length(2 * field->degree - 2);
    return multiply_packed(m, s, &field_of_bits, slot);
}

bool product_extension(multiplier_t *m, const shape_t *s)
{
    return multiply_packed(m, s, &m->field->digits->prime, 2 * (size_t)m->field->degree - 1);
}
