#include "engine/approximant_leaf.h"

#include "base/util.h"
#include "engine/echelon.h"
#include "field/scalar.h"

/* A column's residual and its entries, each as coefficients that are whole vectors. The residual
 * starts at the present step. The entries have zeros on both sides, so that moving them down
 * multiplies by x. */
typedef struct {
    uint64_t *residual, *entries;
    size_t length;
} column_t;

typedef struct {
    basis_walk_t *walk;
    const field_t *field;
    leaf_options_t options;
    size_t residual_words, entry_words; /* of one coefficient; the second is 0 for degrees only */
    size_t step, left;
    column_t *columns;
    size_t *order, live; /* the columns that are not given up, by degree and then by place */
    const uint64_t **heads;
    echelon_t echelon;
    uint64_t *distances; /* 0, 1, 2, ... with a point, in the form that `scale_by_distance` takes */
    uint64_t unit[FIELD_MAX_LIMBS];
} leaf_t;

/* The degrees change little at a step, so insertion is quick. */
static void sort_columns(leaf_t *l)
{
    const size_t *degrees = l->walk->degrees;
    for (size_t i = 1; i < l->live; i++) {
        size_t column = l->order[i], at = i;
        for (; at > 0 &&
               (degrees[l->order[at - 1]] > degrees[column] ||
                (degrees[l->order[at - 1]] == degrees[column] && l->order[at - 1] > column));
             at--)
            l->order[at] = l->order[at - 1];
        l->order[at] = column;
    }
    while (l->live > 0 && degrees[l->order[l->live - 1]] > l->options.most_degree)
        l->live--;
}

static void add_rows(uint64_t *to, const uint64_t **from, const uint64_t *c, size_t terms,
                     size_t words, const field_t *field)
{
    from[0] = to;
    if (field->kind == FIELD_BINARY)
        field->kernel->bitwise->add_all(to, from + 1, terms - 1, words);
    else
        field->arithmetic->mix(to, from, c, terms, words / field->limbs, field);
}

/* Adds to the column at that place in the order what cancels its residual, unless it is a pivot. */
static void reduce_column(const void *context, size_t place, size_t worker)
{
    (void)worker;
    const leaf_t *l = context;
    const field_t *field = l->field;
    column_t *column = &l->columns[l->order[place]];
    if (l->walk->pivots[l->order[place]])
        return;
    const uint64_t *residuals[MAX_DIMENSION + 1], *entries[MAX_DIMENSION + 1];
    const uint64_t *c = l->echelon.cancelling + place * l->residual_words;
    uint64_t factors[(MAX_DIMENSION + 1) * FIELD_MAX_LIMBS];
    size_t terms = 1, length = 0;
    element_copy(factors, l->unit, field->limbs);
    for (size_t i = 0; i < l->echelon.rank && l->echelon.pivots[i] < place; i++) {
        const column_t *pivot = &l->columns[l->order[l->echelon.pivots[i]]];
        bool used = field->kind == FIELD_BINARY ? bits_at(c, i, 1)
                                                : !scalar_is_zero(c + i * field->limbs, field);
        if (field->kind != FIELD_BINARY)
            element_copy(factors + terms * field->limbs, c + i * field->limbs, field->limbs);
        residuals[terms] = pivot->residual + l->residual_words;
        entries[terms] = pivot->entries;
        length = size_max(length, used ? pivot->length : 0);
        terms += used;
    }
    column->residual += l->residual_words;
    column->length = size_max(column->length, length);
    if (terms > 1) {
        add_rows(column->residual, residuals, factors, terms, (l->left - 1) * l->residual_words,
                 field);
        add_rows(column->entries, entries, factors, terms, length * l->entry_words, field);
    }
}

/* At the points to come, x less the present point is 1, 2, 3, ... */
static void multiply_at_point(column_t *pivot, const leaf_t *l)
{
    const field_t *field = l->field;
    const size_t limbs = field->limbs, k = l->walk->columns;
    uint64_t *value = pivot->residual += limbs, point[FIELD_MAX_LIMBS], one[FIELD_MAX_LIMBS] = {1};
    if (field->kind == FIELD_WORD) {
        const modulus_t m = field->word;
        for (size_t i = 1; i < l->left; i++)
            value[i - 1] = mod_reduce((wide_t)value[i - 1] * l->distances[i], &m);
    }
    for (size_t i = 1; field->kind != FIELD_WORD && i < l->left; i++, value += limbs)
        scalar_multiply(value, value, l->distances + i * limbs, field);
    element_copy(point, l->options.first_point, limbs);
    one[0] = field->kind == FIELD_WORD ? mod_reduce(1, &field->word) : 1;
    field->arithmetic->addmul(point, l->distances + l->step * limbs, 1, one, field);
    scalar_negate(point, point, field);
    for (size_t t = 0; l->entry_words > 0 && t + 1 < pivot->length; t++)
        field->arithmetic->addmul(pivot->entries + t * l->entry_words,
                                  pivot->entries + (t + 1) * l->entry_words, k, point, field);
}

static bool take_step(leaf_t *l)
{
    basis_walk_t *walk = l->walk;
    const echelon_t *e = &l->echelon;
    sort_columns(l);
    for (size_t i = 0; i < l->live; i++)
        l->heads[i] = l->columns[l->order[i]].residual;
    echelon_find(&l->echelon, l->heads, l->live);
    memset(walk->pivots, 0, walk->columns * sizeof *walk->pivots);
    for (size_t i = 0; i < e->rank; i++)
        walk->pivots[l->order[e->pivots[i]]] = true;
    if (l->options.pivot_degrees)
        l->options.pivot_degrees[l->step] =
            e->rank ? walk->degrees[l->order[e->pivots[0]]] : NO_PIVOT;
    double words =
        (double)(l->left * l->residual_words +
                 (e->rank ? l->columns[l->order[e->pivots[0]]].length : 0) * l->entry_words);
    double each_ns = l->field->kind == FIELD_BINARY ? 0.03 : 0.1 * field_multiply_ns(l->field);
    double ns = (double)(l->live - e->rank) * (20 + (double)(e->rank + 1) * words * each_ns);
    /* With one pivot a step is bound by memory, and a second thread only moves it about. */
    crew_t *crew = e->rank > 1 || l->field->limbs > 1 ? &walk->multiplier->crew : NULL;
    if (!crew_run(crew, l->live, reduce_column, l, ns, walk->multiplier->work))
        return false;
    for (size_t i = 0; i < e->rank; i++) {
        size_t j = l->order[e->pivots[i]];
        walk->degrees[j]++;
        l->columns[j].entries -= l->entry_words;
        l->columns[j].length++;
        if (l->options.first_point)
            multiply_at_point(&l->columns[j], l);
    }
    return true;
}

/* A run of whole coefficients as a vector that does not own its words. */
static vec_t view_of(uint64_t *words, size_t count, const field_t *field)
{
    size_t length = field->kind == FIELD_BINARY ? 64 * count : count / field->limbs;
    return (vec_t){field, words, length, count};
}

static size_t padded(size_t count, const field_t *field)
{
    return field->kind == FIELD_BINARY ? 64 * ceil_div(count, 64) : count;
}

static void load_columns(leaf_t *l, const vec_t *residual, uint64_t *words, size_t most_length)
{
    const size_t k = l->walk->columns, height = padded(l->walk->rows, l->field);
    vec_t *parts = vecs_new(height, l->field);
    for (size_t j = 0; j < k; j++) {
        for (size_t i = 0; i < height; i++)
            vec_assign(&parts[i],
                       i < l->walk->rows ? &residual[i * k + j] : &(vec_t){l->field, NULL, 0, 0}, 0,
                       l->left);
        vec_t joined = view_of(words, l->left * l->residual_words, l->field);
        joined.length = 0;
        block_join(&joined, parts, height);
        uint64_t *entries = words + joined.capacity;
        words_zero(entries, 2 * most_length * l->entry_words);
        l->columns[j] = (column_t){words, entries + most_length * l->entry_words, 1};
        if (l->entry_words > 0 && l->field->kind == FIELD_BINARY)
            l->columns[j].entries[j / 64] = (uint64_t)1 << j % 64;
        else if (l->entry_words > 0)
            l->columns[j].entries[j * l->field->limbs] = 1;
        l->order[j] = j;
        words = entries + 2 * most_length * l->entry_words;
    }
    vecs_free(parts, height);
}

static void store_columns(vec_t *matrix, const leaf_t *l)
{
    const size_t k = l->walk->columns, height = padded(k, l->field);
    for (size_t j = 0; j < k; j++) {
        vec_t *parts = vecs_new(height, l->field);
        const vec_t entries =
            view_of(l->columns[j].entries, l->columns[j].length * l->entry_words, l->field);
        block_split(parts, height, &entries);
        for (size_t i = 0; i < k; i++) {
            vec_trim(&parts[i]);
            vec_swap(&matrix[i * k + j], &parts[i]);
        }
        vecs_free(parts, height);
    }
}

static void list_distances(uint64_t *distances, size_t count, const field_t *field)
{
    uint64_t one[FIELD_MAX_LIMBS] = {1}, step[FIELD_MAX_LIMBS] = {1};
    if (field->kind == FIELD_WORD)
        *step = mod_scale_up(1, &field->word);
    words_zero(distances, field->limbs);
    for (uint64_t *at = distances + field->limbs; at < distances + count * field->limbs;
         at += field->limbs) {
        element_copy(at, at - field->limbs, field->limbs);
        field->arithmetic->addmul(at, step, 1, one, field);
    }
}

static bool run_leaf(leaf_t *l, vec_t *matrix, const vec_t *residual, size_t count)
{
    multiplier_t *m = l->walk->multiplier;
    const size_t k = l->walk->columns, room = echelon_room(l->field, l->walk->rows, k);
    const size_t most_length = size_min(count, size_min(l->options.most_degree, count) + 1) + 1;
    const size_t column_words = count * l->residual_words + 2 * most_length * l->entry_words;
    const size_t distance_words = l->options.first_point ? (count + 1) * l->field->limbs : 0;
    uint64_t *words = multiplier_scratch(m, k * column_words + 2 * room + distance_words);
    if (!words || !work_spend(m->work, (double)(k * column_words)) ||
        !work_reserve(m->work, (double)(k * (96 * k + 8 * most_length * l->entry_words))))
        return false;
    l->echelon.cancelling = words + k * column_words;
    l->echelon.scratch = l->echelon.cancelling + room;
    l->distances = l->echelon.scratch + room;
    if (l->options.first_point)
        list_distances(l->distances, count + 1, l->field);
    if (l->field->kind != FIELD_BINARY)
        scalar_mix_unit(l->unit, l->field);
    load_columns(l, residual, words, most_length);
    for (; l->left > 0; l->left--, l->step++) {
        if (!take_step(l))
            return false;
    }
    if (matrix)
        store_columns(matrix, l);
    return true;
}

bool approximant_leaf(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                      const leaf_options_t *options)
{
    const field_t *field = walk->multiplier->field;
    const size_t k = walk->columns, mark = walk->multiplier->work->reserved;
    leaf_t l = {.walk = walk,
                .field = field,
                .options = options ? *options : (leaf_options_t){.most_degree = SIZE_MAX},
                .residual_words = echelon_words(field, walk->rows),
                .entry_words = matrix ? echelon_words(field, k) : 0,
                .left = count,
                .columns = mem_resize(NULL, k, sizeof(column_t)),
                .order = mem_resize(NULL, k, sizeof(size_t)),
                .live = k,
                .heads = (const uint64_t **)mem_resize(NULL, k, sizeof(uint64_t *)),
                .echelon = {.field = field, .rows = walk->rows}};
    bool ok = run_leaf(&l, matrix, residual, count);
    free(l.columns);
    free(l.order);
    free((void *)l.heads);
    work_release_to(walk->multiplier->work, mark);
    return ok;
}
