#include "poly/product.h"

#include "base/util.h"
#include "poly/backend.h"

static backend_fn *const backends[] = {
    [FIELD_RATIONAL] = product_rational,
    [FIELD_BINARY] = product_binary,
    [FIELD_WORD] = product_prime,
    [FIELD_LARGE] = product_prime,
    [FIELD_BINARY_EXTENSION] = product_binary_extension,
    [FIELD_WIDE_BINARY] = product_binary_extension,
    [FIELD_EXTENSION] = product_extension,
};

bool product_compute(multiplier_t *m, product_t product)
{
    return product_with(backends[m->field->kind], m, product);
}

/* The copies share their coefficients with the originals. */
static void transpose(vec_t *to, const vec_t *from, size_t rows, size_t columns)
{
    for (size_t i = 0; i < rows * columns; i++)
        to[i % columns * rows + i / columns] = from[i];
}

bool product_compute_left(multiplier_t *m, product_t p)
{
    vec_t *out = mem_resize(NULL, p.rows * p.columns + (p.rows + p.columns) * p.inner, sizeof *out);
    vec_t *a = out + p.rows * p.columns, *x = a + p.columns * p.inner;
    transpose(out, p.out, p.rows, p.columns);
    transpose(a, p.x, p.inner, p.columns);
    transpose(x, p.a, p.rows, p.inner);
    bool ok = product_compute(m, (product_t){.out = out,
                                             .a = a,
                                             .x = x,
                                             .rows = p.columns,
                                             .inner = p.inner,
                                             .columns = p.rows,
                                             .from = p.from,
                                             .count = p.count});
    transpose(p.out, out, p.columns, p.rows);
    free(out);
    return ok;
}

bool matrix_announce(multiplier_t *m, size_t entries, size_t length)
{
    const double bytes =
        96 * (double)entries + field_vector_bytes(m->field, (double)entries * (double)length);
    return work_spend(m->work, bytes / 4) && work_reserve(m->work, bytes);
}
