/* Neiger and Pernet's halving. If the columns (K1, K2) span the kernel of the top half (A B) of F,
 * and the bottom half takes them to R, then det F det K2 = det A det R. Constant factors are left
 * to the end. Every matrix here is invertible at 0, which the first is once it is reversed. */
#include "analysis/determinant.h"

#include "analysis/probe.h"
#include "base/util.h"
#include "engine/matrix/approximant.h"
#include "field/block.h"

static size_t column_degree(const vec_t *f, size_t n, size_t j)
{
    size_t length = 1;
    for (size_t i = 0; i < n; i++)
        length = size_max(length, f[i * n + j].length);
    return length - 1;
}

/* With the columns' degrees as the shift, an approximant of less than the order is exact. */
static bool find_kernel(vec_t *kernel, const vec_t *f, size_t top, size_t n, multiplier_t *m)
{
    size_t degrees[MAX_DIMENSION], sum = 0, found = 0;
    bool pivots[MAX_DIMENSION], ok = true;
    for (size_t j = 0; j < n; j++)
        sum += column_degree(f, n, j);
    vec_t *basis = vecs_new(n * n, m->field);
    for (size_t order = ceil_div(sum, n - top) + 1; ok && found < n - top; order *= 2) {
        for (size_t j = 0; j < n; j++)
            degrees[j] = column_degree(f, n, j);
        ok = matrix_announce(m, n * n, size_min(order, sum / n + 1)) &&
             approximant_steps(basis, f, order, &(basis_walk_t){top, n, degrees, pivots, m});
        for (size_t j = found = 0; ok && j < n; j++) {
            for (size_t i = 0; degrees[j] < order && i < n; i++)
                vec_swap(&kernel[i * (n - top) + found], &basis[i * n + j]);
            found += degrees[j] < order;
        }
    }
    vecs_free(basis, n * n);
    return ok;
}

/* Lists first `top` columns whose top halves are independent at 0. */
static bool order_columns(size_t *order, const vec_t *f, size_t top, size_t n, multiplier_t *m)
{
    size_t degrees[MAX_DIMENSION] = {0};
    bool pivots[MAX_DIMENSION];
    if (!approximant_leaf(NULL, f, 1, &(basis_walk_t){top, n, degrees, pivots, m}, NULL))
        return false;
    for (size_t j = 0, first = 0, last = top; j < n; j++)
        order[pivots[j] ? first++ : last++] = j;
    return true;
}

static bool halve(vec_t *out, const vec_t *f, size_t n, multiplier_t *m);

/* The three smaller matrices, of which A and K2 share their entries with others. */
static bool combine(vec_t *out, const vec_t *a, size_t top, const vec_t *r, const vec_t *k2,
                    size_t rest, multiplier_t *m)
{
    vec_t parts[4];
    vecs_init(parts, COUNT_OF(parts), m->field);
    bool ok = halve(&parts[0], a, top, m) && poly_keep(&parts[0], m->work) &&
              halve(&parts[1], r, rest, m) && poly_keep(&parts[1], m->work) &&
              halve(&parts[2], k2, rest, m) && poly_keep(&parts[2], m->work);
    for (size_t i = 0; ok && i < 3; i++)
        poly_normalise(&parts[i], 0);
    if (ok && vec_equal(&parts[0], &parts[2])) /* as is usual */
        vec_swap(out, &parts[1]);
    else
        ok = ok && poly_multiply(&parts[0], &parts[0], &parts[1], m) &&
             poly_divide(out, &parts[3], &parts[0], &parts[2], m);
    vecs_clear(parts, COUNT_OF(parts));
    return ok;
}

static bool multiply_out(vec_t *out, const vec_t *f, size_t n, multiplier_t *m)
{
    vec_t other = vec_empty(m->field);
    poly_set(out, f);
    bool ok =
        n == 1 || (poly_multiply(out, &f[0], &f[3], m) && poly_multiply(&other, &f[1], &f[2], m));
    poly_subtract(out, &other);
    vec_clear(&other);
    return ok;
}

static bool halve(vec_t *out, const vec_t *f, size_t n, multiplier_t *m)
{
    if (n <= 2)
        return multiply_out(out, f, n, m);
    const size_t top = n / 2, rest = n - top, mark = m->work->reserved;
    size_t order[MAX_DIMENSION];
    vec_t *kernel = vecs_new((n + rest) * rest, m->field), *r = kernel + n * rest;
    vec_t *a = mem_resize(NULL, top * top + rest * rest, sizeof *a), *k2 = a + top * top;
    bool ok = order_columns(order, f, top, n, m) && find_kernel(kernel, f, top, n, m) &&
              product_compute(
                  m, (product_t){r, f + top * n, kernel, rest, n, rest, .count = SIZE_MAX / 2});
    for (size_t i = 0; ok && i < top * top; i++)
        a[i] = f[i / top * n + order[i % top]];
    for (size_t i = 0; ok && i < rest * rest; i++)
        k2[i] = kernel[order[top + i / rest] * rest + i % rest];
    ok = ok && work_reserve(m->work, (double)vecs_heap_bytes(r, rest * rest)) &&
         combine(out, a, top, r, k2, rest, m);
    free(a);
    vecs_free(kernel, (n + rest) * rest);
    work_release_to(m->work, mark);
    return ok;
}

bool determinant_find(vec_t *out, const vec_t *generator, size_t n, multiplier_t *m)
{
    if (!matrix_announce(m, n * n, 2 * generator->length / (n * n)))
        return false;
    vec_t *f = vecs_new(n * n, m->field);
    block_split(f, n * n, generator);
    size_t total = 0;
    for (size_t j = 0; j < n; j++) {
        vec_trim(&f[j * n + j]);
        const size_t length = f[j * n + j].length;
        for (size_t i = 0; i < n; i++) {
            poly_reverse(&f[i * n + j], &f[i * n + j], length);
            vec_trim(&f[i * n + j]);
        }
        total += length - 1;
    }
    bool ok = halve(out, f, n, m);
    if (ok) {
        poly_normalise(out, 0);
        poly_reverse(out, out, total + 1);
    }
    vecs_free(f, n * n);
    return ok;
}

/* Sets `value` to the sum of each layer of `size` elements times its power of the point. */
static bool evaluate(vec_t *value, const vec_t *layers, size_t size, probe_t *probe)
{
    const field_t *field = probe->field;
    uint64_t power[FIELD_MAX_LIMBS] = {1};
    vec_resize(value, size);
    bool ok = true;
    for (size_t from = 0; ok && from < layers->length; from += size) {
        const size_t mark = probe->work->reserved;
        vec_t layer;
        ok = probe_take(&layer, probe, layers, from, size);
        if (ok)
            field->arithmetic->addmul(value->words, layer.words, size, power, field);
        scalar_multiply(power, power, probe->point, field);
        vec_clear(&layer);
        work_release_to(probe->work, mark);
    }
    return ok;
}

/* A zero pivot is mended by adding a later row, which changes no sign. */
static bool eliminate(uint64_t *product, vec_t *a, size_t n, work_t *work)
{
    const field_t *field = a->field;
    uint64_t one[FIELD_MAX_LIMBS] = {1}, inverse[FIELD_MAX_LIMBS], factor[FIELD_MAX_LIMBS];
    element_copy(product, one, field->limbs);
    for (size_t j = 0; j < n && !scalar_is_zero(product, field); j++) {
        uint64_t *pivot = vec_at(a, j * n + j);
        if (!work_spend(work, (double)(n * n) * field_multiply_ns(field)))
            return false;
        for (size_t i = j + 1; i < n && scalar_is_zero(pivot, field); i++)
            field->arithmetic->addmul(pivot, vec_at(a, i * n + j), n - j, one, field);
        scalar_multiply(product, product, pivot, field);
        if (scalar_is_zero(pivot, field))
            break;
        field->arithmetic->negated_inverse(inverse, pivot, field);
        for (size_t i = j + 1; i < n; i++) {
            scalar_multiply(factor, inverse, vec_at(a, i * n + j), field);
            field->arithmetic->addmul(vec_at(a, i * n + j), pivot, n - j, factor, field);
        }
    }
    return true;
}

bool determinant_check(const vec_t *determinant, const vec_t *generator, size_t n, work_t *work)
{
    probe_t probe;
    probe_open(&probe, generator->field, work);
    vec_t matrix = vec_empty(probe.field), claimed = matrix;
    uint64_t product[FIELD_MAX_LIMBS], value[FIELD_MAX_LIMBS] = {0};
    bool ok = work_reserve(work, field_vector_bytes(probe.field, (double)(n * n))) &&
              evaluate(&matrix, generator, n * n, &probe) && eliminate(product, &matrix, n, work) &&
              probe_take(&claimed, &probe, determinant, 0, determinant->length);
    for (size_t i = claimed.length; ok && i-- > 0;)
        probe_step(value, vec_at(&claimed, i), &probe);
    ok = ok &&
         check_holds(memcmp(value, product, 8 * probe.field->limbs) == 0, "the determinant", work);
    vec_clear(&matrix);
    vec_clear(&claimed);
    probe_close(&probe);
    return ok;
}
