#include "engine/matrix/online_basis.h"

#include "base/util.h"
#include "engine/matrix/open_leaf.h"
#include "engine/matrix/stack.h"
#include "poly/poly.h"

/* Steps that are being tried. The basis takes on their outcome only if they all succeed. */
typedef struct {
    basis_walk_t walk;
    size_t count;
    size_t degrees[2 * MAX_DIMENSION];
    bool pivots[2 * MAX_DIMENSION];
    vec_t *constants;
} trial_t;

void online_basis_init(online_basis_t *basis, const field_t *field, dimensions_t d)
{
    *basis = (online_basis_t){d, field, .length = 0};
    segments_init(&basis->segments, field, d);
}

static double constants_bytes(const online_basis_t *basis)
{
    const double n = (double)basis->dimensions.columns;
    return 128.0 * (double)basis->segments.k + field_vector_bytes(basis->field, n * n);
}

/* The identity. It is large, so a session holds none until it is asked for something. */
static bool begin_basis(online_basis_t *basis, work_t *work)
{
    const size_t k = basis->segments.k, n = basis->dimensions.columns;
    if (!work_spend(work, constants_bytes(basis)) || !work_reserve(work, constants_bytes(basis)))
        return false;
    basis->degrees = mem_zeroed(k, sizeof(size_t));
    basis->pivots = mem_zeroed(k, sizeof(bool));
    basis->constants = vecs_new(k, basis->field);
    for (size_t j = 0; j < k; j++) {
        basis->degrees[j] = basis->pivots[j] = j >= n;
        if (j < n)
            poly_monomial(&basis->constants[j], j);
    }
    return true;
}

void online_basis_clear(online_basis_t *basis)
{
    open_leaf_clear(&basis->leaf, basis->segments.k);
    vecs_free(basis->constants, basis->segments.k);
    segments_clear(&basis->segments);
    free(basis->degrees);
    free(basis->pivots);
}

size_t online_basis_bytes(const online_basis_t *basis)
{
    const size_t k = basis->segments.k;
    return basis->segment_bytes + open_leaf_bytes(&basis->leaf, k) +
           (basis->constants ? vecs_heap_bytes(basis->constants, k) : 0);
}

/* Only the columns that were no pivots have a constant term, before the steps and after. */
static bool carry_constants(trial_t *trial, const online_basis_t *basis, const vec_t *matrix)
{
    const size_t k = basis->segments.k;
    const double n = (double)basis->dimensions.columns;
    for (size_t j = 0; j < k; j++) {
        if (trial->pivots[j])
            continue;
        if (!work_spend(trial->walk.multiplier->work,
                        n * (20 + n * field_multiply_ns(basis->field))))
            return false;
        for (size_t i = 0; i < k; i++)
            poly_add_multiple(&trial->constants[j], &basis->constants[i], 0, &matrix[i * k + j], 0);
    }
    return true;
}

/* Chunks grow with the length, so that little is lost to a timeout. */
static bool try_chunk(trial_t *trial, online_basis_t *basis, const source_t *source)
{
    segments_t *segments = &basis->segments;
    const size_t k = segments->k, entries = (k + segments->m) * k;
    trial->count = size_min(source->length - basis->length,
                            approximant_round_count(&trial->walk, basis->length));
    if (!matrix_announce(source->multiplier, 2 * k * k, trial->count / 2) ||
        !segments_merge(segments, source->multiplier))
        return false;
    vec_t *matrix = vecs_new(entries, basis->field), *residual = matrix + k * k;
    bool ok = segments_residual(residual, segments, trial->count, source) &&
              approximant_steps(matrix, residual, trial->count, &trial->walk, NULL) &&
              carry_constants(trial, basis, matrix);
    if (ok)
        segments_push(segments, matrix, trial->count, false);
    vecs_free(matrix, entries);
    return ok;
}

static bool begin_leaf(leaf_columns_t *leaf, trial_t *trial, segments_t *segments,
                       const source_t *source)
{
    const size_t steps = approximant_round_count(&trial->walk, 0);
    trial->count = source->length - segments_end(segments);
    if (!matrix_announce(source->multiplier, 2 * segments->k * segments->k, 1) ||
        !segments_merge(segments, source->multiplier))
        return false;
    vec_t *residual = vecs_new(segments->m * segments->k, segments->field);
    const vec_t *f = segments_residual(residual, segments, steps, source)
                         ? segments_low(segments, source)
                         : NULL;
    bool ok = f && open_leaf_begin(leaf, residual, f, steps, &trial->walk);
    vecs_free(residual, segments->m * segments->k);
    return ok;
}

static bool extend_leaf(leaf_columns_t *leaf, trial_t *trial, const online_basis_t *basis,
                        const source_t *source)
{
    const dimensions_t d = basis->dimensions;
    trial->count = size_min(source->length - basis->length, basis->leaf.left);
    if (!matrix_announce(source->multiplier, d.rows * d.columns, 2 * trial->count))
        return false;
    vec_t *terms = vecs_new(d.rows * d.columns, basis->field);
    segments_read_terms(terms, d.columns, basis->length, trial->count, &basis->segments, source);
    bool ok = open_leaf_extend(leaf, &basis->leaf, terms, trial->count, &trial->walk);
    vecs_free(terms, d.rows * d.columns);
    return ok;
}

static bool close_leaf(leaf_columns_t *leaf, segments_t *segments, size_t end,
                       multiplier_t *multiplier)
{
    const size_t k = segments->k, steps = end - segments_end(segments);
    if (!matrix_announce(multiplier, 2 * k * k, steps / 2))
        return false;
    vec_t *matrix = vecs_new(k * k, segments->field);
    for (size_t j = 0; j < k; j++)
        stack_to_column(matrix + j, k, &leaf->entries[j], k);
    segments_push(segments, matrix, steps, true);
    vecs_free(matrix, k * k);
    open_leaf_clear(leaf, k);
    return true;
}

static bool try_leaf(trial_t *trial, online_basis_t *basis, const source_t *source)
{
    segments_t *segments = &basis->segments;
    leaf_columns_t leaf = {0};
    bool ok = (basis->leaf.left ? extend_leaf(&leaf, trial, basis, source)
                                : begin_leaf(&leaf, trial, segments, source)) &&
              leaf_take_steps(&leaf, trial->count, &trial->walk, NULL);
    for (size_t j = 0; ok && j < segments->k; j++)
        vec_assign(&trial->constants[j], &leaf.lows[j], 0, segments->n);
    ok = ok && (leaf.left > 0 ||
                close_leaf(&leaf, segments, basis->length + trial->count, source->multiplier));
    open_leaf_clear(ok ? &basis->leaf : &leaf, segments->k);
    if (ok)
        basis->leaf = leaf;
    return ok;
}

/* `is_stream` says that earlier calls brought most of the terms, so that a later one is likely. */
static bool advance_once(online_basis_t *basis, const source_t *source, bool is_stream)
{
    const size_t k = basis->segments.k, left = source->length - basis->length;
    trial_t trial = {
        .walk = {basis->dimensions.rows, k, trial.degrees, trial.pivots, source->multiplier},
        .constants = vecs_new(k, basis->field)};
    memcpy(trial.degrees, basis->degrees, k * sizeof *trial.degrees);
    const bool keeps_segments = basis->leaf.left > left;
    const bool few = is_stream && 2 * left < approximant_round_count(&trial.walk, 0);
    const bool ok = (basis->leaf.left || few ? try_leaf : try_chunk)(&trial, basis, source);
    for (size_t j = 0; ok && j < k; j++) {
        vec_trim(&trial.constants[j]);
        vec_swap(&basis->constants[j], &trial.constants[j]);
        basis->degrees[j] = trial.degrees[j];
        basis->pivots[j] = trial.pivots[j];
    }
    basis->length += ok ? trial.count : 0;
    if (!keeps_segments)
        basis->segment_bytes = segments_bytes(&basis->segments);
    vecs_free(trial.constants, k);
    return ok;
}

bool online_basis_advance(online_basis_t *basis, const vec_t *columns, size_t length, work_t *work)
{
    if (!basis->constants && !begin_basis(basis, work))
        return false;
    multiplier_t multiplier;
    multiplier_init(&multiplier, basis->field, work);
    const source_t source = {columns, length, &multiplier};
    const size_t mark = work->reserved, before = online_basis_bytes(basis), start = basis->length;
    bool ok = true;
    while (ok && basis->length < length) {
        ok = work_reserve(work, constants_bytes(basis) +
                                    (double)size_minus(online_basis_bytes(basis), before)) &&
             advance_once(basis, &source, start >= length - start);
        work_release_to(work, mark);
    }
    segments_expect_more(&basis->segments);
    multiplier_clear(&multiplier);
    return ok;
}

bool online_basis_select(vec_t *out, const online_basis_t *basis, const size_t *chosen,
                         work_t *work)
{
    const size_t n = basis->segments.n, k = basis->segments.k;
    if (!work_reserve(work, (double)(k * n) *
                                (200 + field_vector_bytes(basis->field, (double)basis->length))))
        return false;
    const vec_t *last = basis->leaf.left ? NULL : segments_last_matrix(&basis->segments);
    vec_t *columns = vecs_new(k * n, basis->field);
    for (size_t j = 0; j < n; j++) {
        for (size_t i = 0; last && i < k; i++)
            poly_set(&columns[i * n + j], &last[i * k + chosen[j]]);
        if (basis->leaf.left)
            stack_to_column(columns + j, n, &basis->leaf.entries[chosen[j]], k);
        else if (!last)
            poly_monomial(&columns[chosen[j] * n + j], 0);
    }
    bool ok =
        segments_apply(columns, &basis->segments, basis->segments.count - (last != NULL), work);
    for (size_t i = 0; i < n * n; i++)
        vec_swap(&out[i], &columns[i]);
    vecs_free(columns, k * n);
    return ok;
}
