#include "engine/matrix/approximant_leaf.h"

#include "base/util.h"
#include "engine/matrix/echelon.h"
#include "field/scalar.h"

/* One strip of all the pivots stays in the first-level cache, while it is added to each column. */
#define STRIP_WORDS 3072
#define LEAST_STRIP 32

enum { RESIDUAL, ENTRIES, LOW, STACKS };

/* The stacks of a column. The residual starts at the present step. The other two have zeros below
 * them, so that moving them down multiplies by x, and the entries have zeros above as well. */
typedef struct {
    uint64_t *residual, *entries, *low;
    size_t length; /* of the entries, in layers */
} column_t;

/* The pivots of a step. The first i of them have at most lengths[i] layers of entries. */
typedef struct {
    const uint64_t *stacks[STACKS][MAX_DIMENSION];
    size_t lengths[MAX_DIMENSION + 1];
} pivots_t;

typedef struct {
    basis_walk_t *walk;
    const field_t *field;
    leaf_options_t options;
    size_t residual_words, entry_words, low_words; /* of a layer, or 0 for a stack that is absent */
    size_t step, left;
    column_t *columns;
    size_t *order, live; /* the columns that are not given up, by degree and then by place */
    const uint64_t **heads;
    echelon_t echelon;
    pivots_t *pivots;
    combiner_t combiner;
    uint64_t *distances; /* 0, 1, 2, ... with a point, in the form that `multiply_at_point` takes */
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

static void list_pivots(leaf_t *l)
{
    pivots_t *p = l->pivots;
    memset(l->walk->pivots, 0, l->walk->columns * sizeof *l->walk->pivots);
    p->lengths[0] = 0;
    for (size_t i = 0; i < l->echelon.rank; i++) {
        const size_t j = l->order[l->echelon.pivots[i]];
        l->walk->pivots[j] = true;
        p->stacks[RESIDUAL][i] = l->columns[j].residual + l->residual_words;
        p->stacks[ENTRIES][i] = l->columns[j].entries;
        p->stacks[LOW][i] = l->columns[j].low;
        p->lengths[i + 1] = size_max(p->lengths[i], l->columns[j].length);
    }
}

/* The words of each stack that a step changes, which are cut into strips. */
typedef struct {
    const leaf_t *leaf;
    size_t words[STACKS], strip;
} strips_t;

static size_t pivots_before(const leaf_t *l, size_t place)
{
    size_t before = l->echelon.rank;
    while (before > 0 && l->echelon.pivots[before - 1] > place)
        before--;
    return before;
}

/* Adds to one strip of each column that is no pivot what cancels its residual. */
static void reduce_strip(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const strips_t *s = context;
    const leaf_t *l = s->leaf;
    const pivots_t *p = l->pivots;
    size_t stack = 0;
    for (; i >= ceil_div(s->words[stack], s->strip); stack++)
        i -= ceil_div(s->words[stack], s->strip);
    const size_t at = i * s->strip;
    const uint64_t *from[MAX_DIMENSION];
    for (size_t j = 0; j < l->echelon.rank; j++)
        from[j] = p->stacks[stack][j] + at;
    for (size_t place = 0; place < l->live; place++) {
        const column_t *column = &l->columns[l->order[place]];
        if (l->walk->pivots[l->order[place]])
            continue;
        const size_t before = pivots_before(l, place);
        const size_t end = stack == ENTRIES ? p->lengths[before] * l->entry_words : s->words[stack];
        uint64_t *const stacks[] = {column->residual, column->entries, column->low};
        stack_combine(stacks[stack] + at, size_min(size_minus(end, at), s->strip), from,
                      l->echelon.cancelling + place * l->residual_words, before, &l->combiner);
    }
}

static bool reduce_columns(leaf_t *l)
{
    multiplier_t *m = l->walk->multiplier;
    const size_t rank = l->echelon.rank, limbs = l->field->limbs;
    for (size_t place = 0; place < l->live; place++) {
        column_t *column = &l->columns[l->order[place]];
        if (l->walk->pivots[l->order[place]])
            continue;
        column->residual += l->residual_words;
        column->length = size_max(column->length, l->pivots->lengths[pivots_before(l, place)]);
    }
    const strips_t s = {
        l,
        {(l->left - 1) * l->residual_words, l->pivots->lengths[rank] * l->entry_words,
         l->left * l->low_words},
        size_max(STRIP_WORDS / (rank + 1) / limbs / LEAST_STRIP, limbs > 1 ? 1 : 4) * LEAST_STRIP *
            limbs};
    size_t count = 0, words = 0;
    for (size_t stack = 0; stack < STACKS; stack++) {
        count += ceil_div(s.words[stack], s.strip);
        words += s.words[stack];
    }
    const double each_ns = 20 + (double)((rank + 1) * words) * stack_combine_ns(l->field);
    /* With one pivot a step is bound by memory, and more threads only move it about. */
    const bool shared = (rank > 1 || limbs > 1) && !field_computes_by_flint(l->field);
    return crew_run(shared ? &m->crew : NULL, count, reduce_strip, &s,
                    (double)(l->live - rank) * each_ns, m->work);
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
    list_pivots(l);
    if (l->options.pivot_degrees)
        l->options.pivot_degrees[l->step] =
            e->rank ? walk->degrees[l->order[e->pivots[0]]] : NO_PIVOT;
    if (!reduce_columns(l))
        return false;
    for (size_t i = 0; i < e->rank; i++) {
        size_t j = l->order[e->pivots[i]];
        walk->degrees[j]++;
        l->columns[j].entries -= l->entry_words;
        l->columns[j].low -= l->low_words;
        l->columns[j].length++;
        if (l->options.first_point)
            multiply_at_point(&l->columns[j], l);
    }
    return true;
}

/* The words of a column's stacks, and the zeros below the entries and the low rows. */
typedef struct {
    size_t residual, entries, low, below_entries, below_low;
} room_t;

static room_t room_for(const leaf_t *l, const leaf_columns_t *from, size_t count)
{
    const size_t shifts = size_min(count, size_min(l->options.most_degree, count) + 1);
    size_t longest = 0;
    for (size_t j = 0; from->entries && j < l->walk->columns; j++)
        longest = size_max(longest, stack_words(&from->entries[j]));
    return (room_t){l->left * l->residual_words, longest + shifts * l->entry_words,
                    (l->left + 1) * l->low_words, shifts * l->entry_words, shifts * l->low_words};
}

static void load_columns(leaf_t *l, const leaf_columns_t *from, uint64_t *words, room_t room)
{
    for (size_t j = 0; j < l->walk->columns; j++) {
        column_t *column = &l->columns[j];
        *column = (column_t){words, words + room.residual + room.below_entries, .length = 1};
        column->low = column->entries + room.entries + room.below_low;
        words_copy(words, from->residuals[j].words, room.residual);
        words_zero(words + room.residual, room.below_entries + room.entries + room.below_low);
        if (from->entries) {
            column->length = stack_words(&from->entries[j]) / l->entry_words;
            words_copy(column->entries, from->entries[j].words, stack_words(&from->entries[j]));
        }
        if (from->lows)
            words_copy(column->low, from->lows[j].words, room.low);
        l->order[j] = j;
        words = column->low + room.low;
    }
}

static void store_columns(leaf_columns_t *to, const leaf_t *l)
{
    to->left = l->left;
    for (size_t j = 0; j < l->walk->columns; j++) {
        const column_t *column = &l->columns[j];
        stack_set(&to->residuals[j], column->residual, l->left * l->residual_words);
        if (to->entries)
            stack_set(&to->entries[j], column->entries, column->length * l->entry_words);
        if (to->lows)
            stack_set(&to->lows[j], column->low, (l->left + 1) * l->low_words);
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

static bool run_leaf(leaf_t *l, leaf_columns_t *columns, size_t count)
{
    multiplier_t *m = l->walk->multiplier;
    const size_t k = l->walk->columns, echelon_words = echelon_room(l->field, l->walk->rows, k);
    const room_t room = room_for(l, columns, count);
    const size_t column_words =
        room.residual + room.below_entries + room.entries + room.below_low + room.low;
    const size_t distance_words = l->options.first_point ? (count + 1) * l->field->limbs : 0;
    uint64_t *words = multiplier_scratch(m, k * column_words + 2 * echelon_words + distance_words);
    if (!words || !work_spend(m->work, (double)(k * column_words)) ||
        !work_reserve(m->work, (double)(8 * k * room.entries)))
        return false;
    l->echelon.cancelling = words + k * column_words;
    l->echelon.scratch = l->echelon.cancelling + echelon_words;
    l->distances = l->echelon.scratch + echelon_words;
    if (l->options.first_point)
        list_distances(l->distances, count + 1, l->field);
    combiner_init(&l->combiner, l->field);
    load_columns(l, columns, words, room);
    for (; l->step < count; l->step++, l->left--) {
        if (!take_step(l))
            return false;
    }
    store_columns(columns, l);
    return true;
}

bool leaf_take_steps(leaf_columns_t *columns, size_t count, basis_walk_t *walk,
                     const leaf_options_t *options)
{
    const field_t *field = walk->multiplier->field;
    const size_t k = walk->columns, mark = walk->multiplier->work->reserved;
    pivots_t pivots;
    leaf_t l = {.walk = walk,
                .field = field,
                .options = options ? *options : (leaf_options_t){.most_degree = SIZE_MAX},
                .residual_words = stack_layer_words(field, walk->rows),
                .entry_words = columns->entries ? stack_layer_words(field, k) : 0,
                .low_words = columns->lows ? stack_layer_words(field, k - walk->rows) : 0,
                .left = columns->left,
                .columns = mem_resize(NULL, k, sizeof(column_t)),
                .order = mem_resize(NULL, k, sizeof(size_t)),
                .live = k,
                .heads = (const uint64_t **)mem_resize(NULL, k, sizeof(uint64_t *)),
                .echelon = {.field = field, .rows = walk->rows},
                .pivots = &pivots};
    bool ok = run_leaf(&l, columns, count);
    free(l.columns);
    free(l.order);
    free((void *)l.heads);
    work_release_to(walk->multiplier->work, mark);
    return ok;
}

bool approximant_leaf(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                      const leaf_options_t *options)
{
    const field_t *field = walk->multiplier->field;
    work_t *work = walk->multiplier->work;
    const size_t k = walk->columns, mark = work->reserved;
    const double words = (double)k * (double)(count * stack_layer_words(field, walk->rows));
    if (!work_spend(work, words) || !work_reserve(work, 8 * words + 96 * (double)(k * k)))
        return false;
    vec_t *stacks = vecs_new(2 * k, field);
    leaf_columns_t columns = {stacks, matrix ? stacks + k : NULL, .left = count};
    stacks_of_matrix(stacks, residual, (dimensions_t){walk->rows, k}, count);
    if (matrix)
        stacks_of_identity(columns.entries, k);
    bool ok = leaf_take_steps(&columns, count, walk, options);
    for (size_t j = 0; ok && matrix && j < k; j++) {
        stack_to_column(matrix + j, k, &columns.entries[j], k);
        vec_clear(&columns.entries[j]);
    }
    vecs_free(stacks, 2 * k);
    work_release_to(work, mark);
    return ok;
}
