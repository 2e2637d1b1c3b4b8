#include "engine/matrix/generator.h"

#include "base/util.h"
#include "engine/matrix/determinant.h"
#include "engine/matrix/popov.h"
#include "poly/poly.h"

#define LEAST_TRANSPOSED_ROWS 3

void generator_init(generator_t *state, const field_t *field, dimensions_t dimensions)
{
    *state = (generator_t){.degrees = mem_zeroed(dimensions.columns, sizeof(size_t))};
    const bool transposed = dimensions.columns == 1 && dimensions.rows >= LEAST_TRANSPOSED_ROWS;
    online_basis_init(&state->basis, field,
                      transposed ? (dimensions_t){1, dimensions.rows} : dimensions);
    state->basis.segments.is_transposed = transposed;
}

void generator_clear(generator_t *state)
{
    online_basis_clear(&state->basis);
    free(state->degrees);
}

/* In order of degree. */
static void choose_columns(size_t *chosen, const online_basis_t *basis)
{
    for (size_t j = 0, count = 0; count < basis->dimensions.columns; j++) {
        size_t at = count;
        for (; !basis->pivots[j] && at > 0 && basis->degrees[chosen[at - 1]] > basis->degrees[j];
             at--)
            chosen[at] = chosen[at - 1];
        chosen[at] = j;
        count += !basis->pivots[j];
    }
}

/* Which row a column's pivot ends in depends only on the leading coefficients. */
static bool find_degrees(generator_t *state, work_t *work)
{
    const online_basis_t *basis = &state->basis;
    const size_t n = basis->dimensions.columns;
    size_t chosen[MAX_DIMENSION];
    choose_columns(chosen, basis);
    vec_t *leading = vecs_new(n, basis->field);
    for (size_t j = 0; j < n; j++)
        poly_set(&leading[j], &basis->constants[chosen[j]]);
    bool ok = popov_reduce(leading, n, false, work);
    for (size_t j = 0; ok && j < n; j++)
        state->degrees[leading[j].length - 1] = basis->degrees[chosen[j]];
    vecs_free(leading, n);
    return ok;
}

bool generator_advance(generator_t *state, const vec_t *columns, work_t *work)
{
    online_basis_t *basis = &state->basis;
    const dimensions_t d = basis->dimensions;
    const bool transposed = basis->segments.is_transposed;
    measure_t measure = {.length = transposed ? columns->length / d.columns : SIZE_MAX};
    for (size_t j = 0; !transposed && j < d.columns; j++)
        measure.length = size_min(measure.length, columns[j].length / d.rows);
    if (measure.length == state->measure.length)
        return true;
    if (!online_basis_advance(basis, columns, measure.length, work) ||
        (!transposed && !find_degrees(state, work)))
        return false;
    for (size_t j = 0; j < d.rows + d.columns; j++) {
        if (basis->pivots[j]) {
            measure.left = size_max(measure.left, measure.length + 1 - basis->degrees[j]);
        } else {
            measure.right = size_max(measure.right, basis->degrees[j]);
            measure.degree += basis->degrees[j];
        }
    }
    state->measure = measure;
    if (transposed) {
        state->measure = (measure_t){measure.length, measure.degree, measure.left, measure.right};
        *state->degrees = measure.degree;
    }
    return true;
}

/* Column j of f, reversed at its degree, as popov.h lays it out. */
static void flatten_column(vec_t *out, const vec_t *f, size_t j, size_t n, size_t degree)
{
    vec_t *reversed = vecs_new(n, out->field);
    for (size_t i = 0; i < n; i++)
        poly_reverse(&reversed[i], &f[i * n + j], degree + 1);
    block_join(out, reversed, n);
    vec_trim(out);
    vecs_free(reversed, n);
}

static bool find_popov_form(vec_t *out, generator_t *state, size_t degree, work_t *work)
{
    const online_basis_t *basis = &state->basis;
    const size_t n = basis->dimensions.columns, height = (degree + 1) * n;
    const double bytes = field_vector_bytes(basis->field, (double)height * (double)n);
    size_t chosen[MAX_DIMENSION] = {0};
    if (!basis->constants && !online_basis_advance(&state->basis, NULL, 0, work))
        return false;
    choose_columns(chosen, basis);
    vec_t *f = vecs_new(n * n + 2 * n, basis->field), *columns = f + n * n, *placed = columns + n;
    bool ok = work_reserve(work, bytes);
    const size_t mark = work->reserved;
    ok = ok && work_reserve(work, 3 * bytes) && online_basis_select(f, basis, chosen, work) &&
         work_spend(work, bytes);
    for (size_t j = 0; ok && j < n; j++)
        flatten_column(&columns[j], f, j, n, basis->degrees[chosen[j]]);
    ok = ok && popov_reduce(columns, n, true, work);
    for (size_t j = 0; ok && j < n; j++) {
        vec_t *place = &placed[(columns[j].length - 1) % n];
        vec_swap(place, &columns[j]);
        vec_resize(place, height);
    }
    vec_resize(out, 0);
    if (ok)
        block_join(out, placed, n);
    vecs_free(f, n * n + 2 * n);
    work_release_to(work, mark);
    return ok;
}

bool generator_coefficients(vec_t *out, generator_t *state, work_t *work)
{
    const online_basis_t *basis = &state->basis;
    if (!basis->segments.is_transposed)
        return find_popov_form(out, state, state->measure.right, work);
    if (!work_reserve(work, field_vector_bytes(basis->field, (double)state->measure.degree)))
        return false;
    const size_t mark = work->reserved;
    vec_t other = vec_empty(basis->field);
    multiplier_t m;
    multiplier_init(&m, basis->field, work);
    bool ok = find_popov_form(&other, state, state->measure.left, work) &&
              determinant_find(out, &other, basis->dimensions.columns, &m);
    multiplier_clear(&m);
    vec_clear(&other);
    work_release_to(work, mark);
    return ok;
}
