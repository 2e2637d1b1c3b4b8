#include "poly/backend.h"

#include "base/util.h"

/* Larger transforms are not kept, since they would raise the peak of memory. */
#define MOST_WORDS_KEPT (128 * KIB)
#define PATCH_POINTS 16
#define PATCH_PRODUCTS (256 * KIB) /* at each point */

static size_t longest(const vec_t *entries, size_t count, size_t most)
{
    size_t length = 0;
    for (size_t i = 0; i < count; i++)
        length = size_max(length, entries[i].length);
    return size_min(length, most);
}

static shape_t shape_of(product_t p)
{
    shape_t s = {.of = p,
                 .a_entries = p.rows * p.inner,
                 .x_entries = p.inner * p.columns,
                 .out_entries = p.rows * p.columns};
    s.a_length = longest(p.a, s.a_entries, p.from + p.count);
    s.x_length = longest(p.x, s.x_entries, p.from + p.count);
    size_t full = s.a_length && s.x_length ? s.a_length + s.x_length - 1 : 0;
    s.of.count = size_min(p.count, size_minus(full, p.from));
    s.x_from = size_minus(p.from + 1, s.a_length);
    return s;
}

bool product_with(backend_fn *backend, multiplier_t *m, product_t product)
{
    const shape_t s = shape_of(product);
    size_t mark = m->work->reserved;
    double elements = (double)s.of.count * (double)s.out_entries;
    const double entry_bytes = 96; /* its block from malloc, and what is spare in it */
    bool ok = work_reserve(m->work, field_vector_bytes(product.out->field, elements) +
                                        entry_bytes * (double)s.out_entries);
    for (size_t i = 0; i < s.out_entries; i++)
        vec_resize(&product.out[i], 0);
    ok = ok && (s.of.count == 0 || backend(m, &s));
    for (size_t i = 0; i < s.out_entries; i++) {
        if (!ok)
            vec_resize(&product.out[i], 0);
        vec_trim(&product.out[i]);
    }
    work_release_to(m->work, mark);
    return ok;
}

double product_entry_words(product_t product)
{
    const shape_t s = shape_of(product);
    return field_vector_bytes(product.out->field, (double)(s.of.count + s.a_length)) / 8;
}

void zero_outputs(const shape_t *s)
{
    for (size_t i = 0; i < s->out_entries; i++)
        vec_resize(&s->of.out[i], s->of.count);
}

uint64_t *keep_transforms(const shape_t *s, size_t size, size_t primes, size_t words)
{
    if (!s->of.keep_a || s->a_entries * words > MOST_WORDS_KEPT)
        return NULL;
    *s->of.keep_a = (transforms_t){mem_aligned_words(s->a_entries * words), size, primes,
                                   8 * s->a_entries * words};
    return s->of.keep_a->words;
}

/* A multiple of the height of every kernel's tiles. */
static size_t band_rows(const pointwise_t *whole)
{
    return 4 * ceil_div(PATCH_PRODUCTS / 4, whole->inner * whole->columns);
}

size_t pointwise_patches(const pointwise_t *whole)
{
    return whole->points / PATCH_POINTS * ceil_div(whole->rows, band_rows(whole));
}

pointwise_t pointwise_patch(pointwise_t whole, size_t i)
{
    const size_t rows = band_rows(&whole), bands = ceil_div(whole.rows, rows),
                 top = i % bands * rows;
    const tile_t corner = tile_at(&whole, top, 0, i / bands * PATCH_POINTS);
    whole.out = corner.out;
    whole.a = corner.a;
    whole.x = corner.x;
    whole.rows = size_min(rows, whole.rows - top);
    whole.points = PATCH_POINTS;
    return whole;
}

double schoolbook_ns(const field_t *field, const shape_t *s)
{
    const double call_ns = 12;
    double span = (double)size_min(s->of.count, s->x_length - s->x_from);
    double calls = (double)s->out_entries * (double)s->of.inner * (double)s->a_length;
    return calls * (call_ns + span * field_multiply_ns(field));
}

static void add_window(vec_t *out, const vec_t *a, const vec_t *x, size_t from)
{
    const field_t *field = out->field;
    for (size_t i = 0; i < a->length; i++) {
        size_t start = size_max(from, i), end = size_min(from + out->length, i + x->length);
        if (start < end && !vec_is_zero(a, i))
            field->arithmetic->addmul(vec_at(out, start - from), vec_at(x, start - i), end - start,
                                      vec_at(a, i), field);
    }
}

bool product_schoolbook(multiplier_t *m, const shape_t *s)
{
    const double ns = schoolbook_ns(s->of.out->field, s) / (double)s->out_entries;
    zero_outputs(s);
    for (size_t i = 0; i < s->out_entries; i++) {
        if (!work_spend(m->work, ns))
            return false;
        for (size_t t = 0; t < s->of.inner; t++)
            add_window(&s->of.out[i], &s->of.a[a_index(s, i, t)], &s->of.x[x_index(s, i, t)],
                       s->of.from);
    }
    return true;
}
