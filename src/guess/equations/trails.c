#include "guess/equations/trails.h"

#include "base/util.h"
#include "engine/matrix/approximant_leaf.h"
#include "engine/matrix/stack.h"
#include "field/element.h"
#include "field/scalar.h"

#define EQUATION_KINDS (GUESS_DIFFERENTIAL - GUESS_HOLONOMIC + 1)
#define TRAIL_COUNT ((size_t)EQUATION_KINDS * TRAIL_ORDERS)
#define MOST_STEPS_AT_ONCE 256

static size_t columns_of(size_t index)
{
    return index % TRAIL_ORDERS + 2;
}

static trail_t *trail_at(const trails_t *trails, size_t index)
{
    return &trails->of_kind[index / TRAIL_ORDERS][index % TRAIL_ORDERS];
}

void trails_clear(trails_t *trails)
{
    for (size_t i = 0; trails->of_kind && i < TRAIL_COUNT; i++) {
        vecs_free(trail_at(trails, i)->entries, columns_of(i));
        free(trail_at(trails, i)->degrees);
        free(trail_at(trails, i)->pivot_degrees);
    }
    free((void *)trails->of_kind);
    free((void *)trails->frontiers);
    *trails = (trails_t){0};
}

size_t trails_bytes(const trails_t *trails)
{
    size_t bytes = trails->frontiers ? SCANS * sizeof *trails->frontiers : 0;
    for (size_t i = 0; trails->of_kind && i < TRAIL_COUNT; i++) {
        const trail_t *t = trail_at(trails, i);
        bytes += sizeof *t + sizeof(size_t) * t->steps;
        for (size_t j = 0; t->entries && j < columns_of(i); j++)
            bytes += 64 + 8 * t->entries[j].capacity;
    }
    return bytes;
}

size_t *trails_frontier(trails_t *trails, scan_t scan, size_t i, size_t *unkept)
{
    if (!trails || i >= SCAN_SIZES)
        return unkept;
    if (!trails->frontiers)
        trails->frontiers = mem_zeroed(SCANS, sizeof *trails->frontiers);
    return &trails->frontiers[scan][i];
}

/* Each of these sets `row` to an equation, laid out as a stack and reversed. */

/* Layer t has n^t times the terms from n on. */
static bool row_of_recurrence(vec_t *row, const hermite_t *h, size_t k, size_t layers, size_t n)
{
    const field_t *field = row->field;
    vec_t power = vec_empty(field);
    if (!element_push(&power, &(fmpq){h->first_index + (slong)n, 1}, h->multiplier->work))
        return false;
    const size_t length = layers * k;
    vec_allot(row, length, 0);
    for (size_t i = 0; i < k; i++)
        element_copy(vec_at(row, length - 1 - i), vec_at(h->terms, n + i), field->limbs);
    scalars_extend_down(row->words, length, k, power.words, field);
    vec_clear(&power);
    return true;
}

/* Layer t has coefficient n - t of each column. A row is a window of any longer one. */
static void row_of_series(vec_t *row, const hermite_t *h, size_t k, size_t layers, size_t n)
{
    vec_resize(row, 0);
    vec_resize(row, layers * k);
    for (size_t i = 0; i < k; i++) {
        const vec_t *column = &h->columns[i];
        for (size_t t = size_minus(n + 1, column->length); t < layers && t <= n; t++)
            element_copy(vec_at(row, (layers - t) * k - 1 - i), vec_at(column, n - t),
                         row->field->limbs);
    }
}

static bool find_residuals(vec_t *residuals, const trail_t *t, hermite_t *h, size_t k, size_t count)
{
    const field_t *field = h->terms->field;
    size_t layers = 1;
    for (size_t j = 0; j < k; j++) {
        layers = size_max(layers, t->entries[j].length / k);
        vec_resize(&residuals[j], count);
    }
    const double each_ns = 100 + 0.2 * (double)(k * k * layers) * field_multiply_ns(field);
    vec_t row = vec_empty(field);
    if (h->kind != GUESS_HOLONOMIC)
        row_of_series(&row, h, k, layers + count - 1, t->steps + count - 1);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = work_spend(h->multiplier->work, each_ns) &&
             (h->kind != GUESS_HOLONOMIC || row_of_recurrence(&row, h, k, layers, t->steps + i));
        const size_t end = (layers + (h->kind == GUESS_HOLONOMIC ? 0 : i)) * k;
        for (const vec_t *e = t->entries; ok && e < t->entries + k; e++)
            scalars_dot_reversed(vec_at(&residuals[e - t->entries], i), e->words,
                                 vec_at(&row, end - e->length), e->length, field);
    }
    vec_clear(&row);
    return ok;
}

static bool go_further(trail_t *t, hermite_t *h, size_t k, size_t count)
{
    work_t *work = h->multiplier->work;
    const field_t *field = h->terms->field;
    size_t degrees[TRAIL_ORDERS + 1];
    bool pivots[TRAIL_ORDERS + 1];
    memcpy(degrees, t->degrees, k * sizeof *degrees);
    t->pivot_degrees = mem_resize(t->pivot_degrees, t->steps + count, sizeof(size_t));
    vec_t point = vec_empty(field);
    leaf_columns_t columns = {vecs_new(k, field), t->entries, .left = count};
    bool ok = work_reserve(work, 1.5 * field_vector_bytes(field, (double)(k * count))) &&
              find_residuals(columns.residuals, t, h, k, count) &&
              element_push(&point, &(fmpq){h->first_index + (slong)t->steps, 1}, work) &&
              leaf_take_steps(
                  &columns, count, &(basis_walk_t){1, k, degrees, pivots, h->multiplier},
                  &(leaf_options_t){t->most_degree, h->kind == GUESS_HOLONOMIC ? point.words : NULL,
                                    t->pivot_degrees + t->steps});
    for (size_t j = 0; ok && j < k; j++) {
        t->degrees[j] = degrees[j];
        if (degrees[j] > t->most_degree)
            vec_clear(&t->entries[j]);
    }
    t->steps += ok ? count : 0;
    vecs_free(columns.residuals, k);
    vec_clear(&point);
    return ok;
}

bool trails_solve(relation_t *relation, trails_t *trails, hermite_t *h, shape_t shape,
                  size_t most_degree)
{
    const size_t k = shape.order + 1;
    if (!trails->of_kind)
        trails->of_kind = mem_zeroed(EQUATION_KINDS, sizeof *trails->of_kind);
    trail_t *t = shape.order <= TRAIL_ORDERS
                     ? &trails->of_kind[h->kind - GUESS_HOLONOMIC][shape.order - 1]
                     : NULL;
    if (!t || t->steps > shape.equations)
        return hermite_solve(relation, NULL, h, shape);
    if (!t->entries) {
        t->most_degree = most_degree;
        t->degrees = mem_zeroed(k, sizeof(size_t));
        t->entries = vecs_new(k, h->terms->field);
        stacks_of_identity(t->entries, k);
    }
    for (size_t j = 0; j < k; j++) /* each search has a field of its own, with the same elements */
        t->entries[j].field = h->terms->field;
    bool ok = t->steps == shape.equations || h->kind == GUESS_HOLONOMIC || hermite_columns(h, k);
    while (ok && t->steps < shape.equations)
        ok = go_further(t, h, k, size_min(shape.equations - t->steps, MOST_STEPS_AT_ONCE));
    for (size_t j = 0; j < k; j++)
        t->entries[j].field = &field_of_bits;
    if (ok)
        hermite_read(relation, t->degrees, t->pivot_degrees, shape);
    return ok;
}
