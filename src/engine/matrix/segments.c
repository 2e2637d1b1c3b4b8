#include "engine/matrix/segments.h"

#include "base/util.h"
#include "poly/poly.h"

/* Steps up to `end`. With P the product of the matrices so far, `residual` has `reach` coefficients
 * of (A | -I) P from `end` on, with the terms from `known` on taken as zero; and `low` has the
 * first `low_reach` coefficients of f. */
typedef struct segment {
    size_t steps, end;
    vec_t *matrix, *residual, *low;
    size_t reach, known, low_reach;
    bool for_stream;
} segment_t;

void segments_init(segments_t *all, const field_t *field, dimensions_t d)
{
    *all = (segments_t){field, d.rows, d.columns, .k = d.rows + d.columns};
}

static size_t entries_of(const segments_t *all)
{
    return 2 * all->k * all->k;
}

static segment_t segment_new(const segments_t *all, size_t steps, size_t end, bool for_stream)
{
    vec_t *matrix = vecs_new(entries_of(all), all->field), *residual = matrix + all->k * all->k;
    return (segment_t){
        steps, end, matrix, residual, residual + all->m * all->k, .for_stream = for_stream};
}

void segments_clear(segments_t *all)
{
    for (size_t i = 0; i < all->count; i++)
        vecs_free(all->items[i].matrix, entries_of(all));
    free(all->items);
}

size_t segments_bytes(const segments_t *all)
{
    size_t bytes = all->count * sizeof(segment_t);
    for (size_t i = 0; i < all->count; i++)
        bytes += vecs_heap_bytes(all->items[i].matrix, entries_of(all));
    return bytes;
}

size_t segments_end(const segments_t *all)
{
    return all->count ? all->items[all->count - 1].end : 0;
}

const vec_t *segments_last_matrix(const segments_t *all)
{
    return all->count ? all->items[all->count - 1].matrix : NULL;
}

void segments_push(segments_t *all, vec_t *matrix, size_t steps, bool for_stream)
{
    const segment_t next = segment_new(all, steps, segments_end(all) + steps, for_stream);
    for (size_t i = 0; i < all->k * all->k; i++)
        vec_swap(&next.matrix[i], &matrix[i]);
    all->items = mem_resize(all->items, all->count + 1, sizeof next);
    all->items[all->count++] = next;
}

void segments_expect_more(segments_t *all)
{
    for (size_t i = 0; i < all->count; i++)
        all->items[i].for_stream = true;
}

bool segments_merge(segments_t *all, multiplier_t *multiplier)
{
    for (; all->count >= 2; all->count--) {
        segment_t *first = &all->items[all->count - 2], *second = first + 1;
        if (2 * second->steps <= first->steps)
            break;
        segment_t both =
            segment_new(all, first->steps + second->steps, second->end, second->for_stream);
        bool ok = product_compute(multiplier, (product_t){.out = both.matrix,
                                                          .a = first->matrix,
                                                          .x = second->matrix,
                                                          .rows = all->k,
                                                          .inner = all->k,
                                                          .columns = all->k,
                                                          .count = both.steps + 1});
        vecs_free(ok ? first->matrix : both.matrix, entries_of(all));
        if (!ok)
            return false;
        vecs_free(second->matrix, entries_of(all));
        *first = both;
    }
    return true;
}

void segments_read_terms(vec_t *out, size_t stride, size_t from, size_t count,
                         const segments_t *all, const source_t *source)
{
    const size_t m = all->is_transposed ? all->n : all->m, step = all->is_transposed ? 1 : stride;
    vec_t window = vec_empty(all->field), *rows = vecs_new(m, all->field);
    for (size_t j = 0; j < (all->is_transposed ? 1 : all->n); j++) {
        vec_assign(&window, &source->columns[j], from * m,
                   size_min(count, source->length - from) * m);
        block_split(rows, m, &window);
        for (size_t i = 0; i < m; i++) {
            vec_swap(&out[i * step + j], &rows[i]);
            vec_resize(&rows[i], 0);
        }
    }
    vecs_free(rows, m);
    vec_clear(&window);
}

/* For the segment below `depth`, as are the next three. */
static bool extend_low(segments_t *all, size_t depth, const source_t *source)
{
    segment_t *s = &all->items[depth - 1];
    if (s->low_reach >= s->reach)
        return true;
    if (!matrix_announce(source->multiplier, all->n * all->k, s->reach))
        return false;
    s->low_reach = 0;
    for (size_t i = 0; depth == 1 && i < all->n * all->k; i++)
        vec_assign(&s->low[i], &s->matrix[i], 0, size_min(s->reach, s->matrix[i].length));
    if (depth > 1 && !(extend_low(all, depth - 1, source) &&
                       product_compute(source->multiplier, (product_t){.out = s->low,
                                                                       .a = s[-1].low,
                                                                       .x = s->matrix,
                                                                       .rows = all->n,
                                                                       .inner = all->k,
                                                                       .columns = all->k,
                                                                       .count = s->reach})))
        return false;
    s->low_reach = s->reach;
    return true;
}

/* Adds what the terms that the cache does not know give to the first `count` coefficients. */
static bool add_new_terms(vec_t *out, segments_t *all, size_t depth, size_t count,
                          const source_t *source)
{
    const segment_t *s = &all->items[depth - 1];
    if (size_min(source->length, s->end + count) <= s->known)
        return true;
    const size_t span = s->end + count - s->known, entries = all->m * (all->n + all->k);
    if (!matrix_announce(source->multiplier, entries, span))
        return false;
    vec_t *terms = vecs_new(entries, all->field), *share = terms + all->m * all->n,
          one = vec_empty(all->field);
    segments_read_terms(terms, all->n, s->known, span, all, source);
    poly_monomial(&one, 0);
    bool ok = extend_low(all, depth, source) &&
              product_compute(source->multiplier, (product_t){.out = share,
                                                              .a = terms,
                                                              .x = s->low,
                                                              .rows = all->m,
                                                              .inner = all->n,
                                                              .columns = all->k,
                                                              .count = span});
    for (size_t i = 0; ok && i < all->m * all->k; i++)
        poly_add_multiple(&out[i], &share[i], s->known - s->end, &one, 0);
    vec_clear(&one);
    vecs_free(terms, entries);
    return ok;
}

static bool find_residual(vec_t *out, segments_t *all, size_t depth, size_t count,
                          const source_t *source);

/* A batch needs only what it asks for. A stream will be back, so it gets as much as the segment is
 * long, which is all that can follow before it is merged. */
static bool extend_residual(segments_t *all, size_t depth, size_t count, const source_t *source)
{
    segment_t *s = &all->items[depth - 1];
    const size_t reach = s->for_stream ? size_max(count, s->steps) : count,
                 entries = all->m * all->k;
    s->for_stream = true;
    s->reach = 0;
    vec_t *before = vecs_new(entries, all->field);
    bool ok = matrix_announce(source->multiplier, entries, reach) &&
              find_residual(before, all, depth - 1, s->steps + reach, source) &&
              product_compute_left(source->multiplier, (product_t){.out = s->residual,
                                                                   .a = before,
                                                                   .x = s->matrix,
                                                                   .rows = all->m,
                                                                   .inner = all->k,
                                                                   .columns = all->k,
                                                                   .from = s->steps,
                                                                   .count = reach});
    vecs_free(before, entries);
    s->reach = ok ? reach : 0;
    s->known = source->length;
    return ok;
}

/* With no segment, the basis is the identity. */
static bool find_residual(vec_t *out, segments_t *all, size_t depth, size_t count,
                          const source_t *source)
{
    if (!matrix_announce(source->multiplier, all->m * all->k, count))
        return false;
    if (depth == 0) {
        segments_read_terms(out, all->k, 0, count, all, source);
        for (size_t i = 0; i < all->m; i++) {
            poly_monomial(&out[i * all->k + all->n + i], 0);
            poly_negate(&out[i * all->k + all->n + i]);
        }
        return true;
    }
    const segment_t *s = &all->items[depth - 1];
    if (s->reach < count && !extend_residual(all, depth, count, source))
        return false;
    for (size_t i = 0; i < all->m * all->k; i++)
        vec_assign(&out[i], &s->residual[i], 0, size_min(count, s->residual[i].length));
    return add_new_terms(out, all, depth, count, source);
}

bool segments_residual(vec_t *out, segments_t *all, size_t count, const source_t *source)
{
    return find_residual(out, all, all->count, count, source);
}

const vec_t *segments_low(segments_t *all, const source_t *source)
{
    return extend_low(all, all->count, source) ? all->items[all->count - 1].low : NULL;
}

/* From the last back, so that only n columns are ever multiplied. */
bool segments_apply(vec_t *columns, const segments_t *all, size_t depth, work_t *work)
{
    const size_t entries = all->k * all->n;
    vec_t *next = vecs_new(entries, all->field);
    multiplier_t multiplier;
    multiplier_init(&multiplier, all->field, work);
    bool ok = true;
    while (ok && depth-- > 0) {
        ok = product_compute_left(&multiplier, (product_t){.out = next,
                                                           .a = all->items[depth].matrix,
                                                           .x = columns,
                                                           .rows = depth ? all->k : all->n,
                                                           .inner = all->k,
                                                           .columns = all->n,
                                                           .count = SIZE_MAX});
        for (size_t i = 0; i < entries; i++)
            vec_swap(&columns[i], &next[i]);
    }
    multiplier_clear(&multiplier);
    vecs_free(next, entries);
    return ok;
}
