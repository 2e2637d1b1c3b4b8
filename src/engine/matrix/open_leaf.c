#include "engine/matrix/open_leaf.h"

#include "base/util.h"
#include "engine/matrix/stack.h"
#include "field/scalar.h"
#include "poly/poly.h"

static leaf_columns_t leaf_new(size_t k, size_t left, const field_t *field)
{
    vec_t *stacks = vecs_new(3 * k, field);
    return (leaf_columns_t){stacks, stacks + k, stacks + 2 * k, left};
}

void open_leaf_clear(leaf_columns_t *leaf, size_t k)
{
    vecs_free(leaf->residuals, 3 * k);
    *leaf = (leaf_columns_t){0};
}

size_t open_leaf_bytes(const leaf_columns_t *leaf, size_t k)
{
    return leaf->residuals ? vecs_heap_bytes(leaf->residuals, 3 * k) : 0;
}

static bool announce(work_t *work, double bytes)
{
    return work_spend(work, bytes / 8) && work_reserve(work, bytes);
}

bool open_leaf_begin(leaf_columns_t *leaf, const vec_t *residual, const vec_t *f, size_t steps,
                     const basis_walk_t *walk)
{
    const field_t *field = walk->multiplier->field;
    const size_t m = walk->rows, k = walk->columns;
    const size_t layer_words = stack_layer_words(field, m) + stack_layer_words(field, k - m);
    if (!announce(walk->multiplier->work, 8 * (double)(k * (steps + 2) * layer_words)))
        return false;
    *leaf = leaf_new(k, steps, field);
    stacks_of_matrix(leaf->residuals, residual, (dimensions_t){m, k}, steps);
    stacks_of_identity(leaf->entries, k);
    stacks_of_matrix(leaf->lows, f, (dimensions_t){k - m, k}, steps + 1);
    return true;
}

typedef struct {
    leaf_columns_t *leaf;
    dimensions_t dimensions;
    const uint64_t *terms[MAX_DIMENSION]; /* a stack for each column of A, times the unit */
    size_t count;
    combiner_t combiner;
} arrival_t;

static void add_terms_to_column(const void *context, size_t j, size_t worker)
{
    (void)worker;
    const arrival_t *a = context;
    const leaf_columns_t *leaf = a->leaf;
    const size_t residual_words = stack_layer_words(a->combiner.field, a->dimensions.rows),
                 low_words = stack_layer_words(a->combiner.field, a->dimensions.columns);
    for (size_t t = 0; t < leaf->left; t++)
        stack_combine(leaf->residuals[j].words + t * residual_words,
                      size_min(a->count, leaf->left - t) * residual_words, a->terms,
                      leaf->lows[j].words + t * low_words, a->dimensions.columns, &a->combiner);
}

static bool add_terms(leaf_columns_t *leaf, const vec_t *terms, size_t count,
                      const basis_walk_t *walk)
{
    multiplier_t *multiplier = walk->multiplier;
    const field_t *field = multiplier->field;
    const size_t k = walk->columns, n = k - walk->rows;
    arrival_t arrival = {leaf, {walk->rows, n}, .count = count};
    combiner_init(&arrival.combiner, field);
    vec_t *stacks = vecs_new(n, field);
    stacks_of_matrix(stacks, terms, arrival.dimensions, count);
    for (size_t i = 0; i < n; i++) {
        if (field->kind != FIELD_BINARY)
            scalars_scale(stacks[i].words, stacks[i].length, arrival.combiner.unit, field);
        arrival.terms[i] = stacks[i].words;
    }
    const double each_ns = 0.5 + (double)stack_words(stacks) * stack_combine_ns(field);
    bool ok =
        crew_run(field_computes_by_flint(field) ? NULL : &multiplier->crew, k, add_terms_to_column,
                 &arrival, (double)(k * leaf->left * n) * each_ns, multiplier->work);
    vecs_free(stacks, n);
    return ok;
}

bool open_leaf_extend(leaf_columns_t *leaf, const leaf_columns_t *old, const vec_t *terms,
                      size_t count, const basis_walk_t *walk)
{
    const size_t k = walk->columns;
    if (!announce(walk->multiplier->work, 1.25 * (double)open_leaf_bytes(old, k)))
        return false;
    *leaf = leaf_new(k, old->left, walk->multiplier->field);
    for (size_t i = 0; i < 3 * k; i++)
        poly_set(&leaf->residuals[i], &old->residuals[i]);
    return add_terms(leaf, terms, count, walk);
}
