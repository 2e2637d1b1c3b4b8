/* Neiger and Pernet's halving. If the columns (K1, K2) span the kernel of the top half (A B) of F,
 * and the bottom half takes them to R, then det F det K2 = det A det R. Constant factors are left
 * to the end. Every matrix here is invertible at 0, which the first is once it is reversed. */
#include "engine/matrix/determinant.h"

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
             approximant_steps(basis, f, order, &(basis_walk_t){top, n, degrees, pivots, m}, NULL);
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

/* A row of degree 0 has nothing but its 1, so it goes, with its column. Each other column is
 * reversed. Returns how many are left. */
static size_t reverse_columns(size_t *degree, vec_t *f, size_t n)
{
    size_t kept[MAX_DIMENSION], lengths[MAX_DIMENSION], count = 0;
    for (size_t j = *degree = 0; j < n; j++) {
        vec_trim(&f[j * n + j]);
        kept[count] = j;
        lengths[count] = f[j * n + j].length;
        *degree += lengths[count] - 1;
        count += lengths[count] > 1;
    }
    for (size_t i = 0; i < count * count; i++) {
        poly_reverse(&f[i], &f[kept[i / count] * n + kept[i % count]], lengths[i % count]);
        vec_trim(&f[i]);
    }
    return count;
}

bool determinant_find(vec_t *out, const vec_t *generator, size_t n, multiplier_t *m)
{
    if (!matrix_announce(m, n * n, 2 * generator->length / (n * n)))
        return false;
    vec_t *f = vecs_new(n * n, m->field);
    block_split(f, n * n, generator);
    size_t degree;
    const size_t size = reverse_columns(&degree, f, n);
    poly_monomial(out, 0);
    bool ok = size == 0 || halve(out, f, size, m);
    if (ok) {
        poly_normalise(out, 0);
        poly_reverse(out, out, degree + 1);
    }
    vecs_free(f, n * n);
    return ok;
}
