#include "engine/online_basis.h"

#include "base/util.h"
#include "poly/poly.h"

/* Steps up to `end`. With P the product of the matrices so far, `residual` has `reach` coefficients
 * of (A | -I) P from `end` on, with the terms from `known` on taken as zero; and `low` has the
 * first `low_reach` coefficients of the rows of P that are f. */
typedef struct segment {
    size_t steps, end;
    vec_t *matrix, *residual, *low;
    size_t reach, known, low_reach;
    bool is_fresh; /* made by the present call, and not yet asked for its residual */
} segment_t;

typedef struct {
    online_basis_t *basis;
    size_t m, n, k;
    const vec_t *columns;
    size_t length;
    multiplier_t multiplier;
} run_t;

void online_basis_init(online_basis_t *basis, const field_t *field, dimensions_t d)
{
    const size_t k = d.rows + d.columns;
    *basis = (online_basis_t){d, field, .degrees = mem_zeroed(2 * k, sizeof(size_t)),
                              .pivots = mem_zeroed(k, sizeof(bool)),
                              .constants = vecs_new(2 * k, field)};
    for (size_t j = 0; j < k; j++) {
        basis->degrees[j] = basis->pivots[j] = j >= d.columns;
        if (j < d.columns)
            poly_monomial(&basis->constants[j], j);
    }
}

static size_t entries_of(dimensions_t d)
{
    return 2 * (d.rows + d.columns) * (d.rows + d.columns);
}

static segment_t segment_new(const online_basis_t *basis, size_t steps, size_t end)
{
    const size_t k = basis->dimensions.rows + basis->dimensions.columns;
    vec_t *matrix = vecs_new(entries_of(basis->dimensions), basis->field);
    return (segment_t){
        steps,           end, matrix, matrix + k * k, matrix + (k + basis->dimensions.rows) * k,
        .is_fresh = true};
}

void online_basis_clear(online_basis_t *basis)
{
    for (size_t i = 0; i < basis->count; i++)
        vecs_free(basis->segments[i].matrix, entries_of(basis->dimensions));
    vecs_free(basis->constants, 2 * (basis->dimensions.rows + basis->dimensions.columns));
    free(basis->segments);
    free(basis->degrees);
    free(basis->pivots);
}

static size_t vectors_bytes(const vec_t *entries, size_t count)
{
    size_t bytes = count * sizeof *entries;
    for (size_t i = 0; i < count; i++)
        bytes += entries[i].capacity ? 16 + 8 * entries[i].capacity : 0;
    return bytes;
}

size_t online_basis_bytes(const online_basis_t *basis)
{
    size_t bytes =
        vectors_bytes(basis->constants, 2 * (basis->dimensions.rows + basis->dimensions.columns));
    for (size_t i = 0; i < basis->count; i++)
        bytes += sizeof(segment_t) +
                 vectors_bytes(basis->segments[i].matrix, entries_of(basis->dimensions));
    return bytes;
}

static bool announce(run_t *r, size_t entries, size_t length)
{
    double bytes = 96 * (double)entries +
                   field_vector_bytes(r->basis->field, (double)entries * (double)length);
    return work_spend(r->multiplier.work, bytes / 4) && work_reserve(r->multiplier.work, bytes);
}

/* Terms from .. from+count-1 as polynomials, entry (i, j) at out[i * stride + j]. */
static void read_terms(vec_t *out, size_t stride, size_t from, size_t count, const run_t *r)
{
    vec_t window = vec_empty(r->basis->field), *rows = vecs_new(r->m, r->basis->field);
    for (size_t j = 0; j < r->n; j++) {
        vec_assign(&window, &r->columns[j], from * r->m, size_min(count, r->length - from) * r->m);
        block_split(rows, r->m, &window);
        for (size_t i = 0; i < r->m; i++) {
            vec_swap(&out[i * stride + j], &rows[i]);
            vec_resize(&rows[i], 0);
        }
    }
    vecs_free(rows, r->m);
    vec_clear(&window);
}

/* For the segment below `depth`, as are the next three. */
static bool extend_low(run_t *r, size_t depth)
{
    segment_t *s = &r->basis->segments[depth - 1];
    if (s->low_reach >= s->reach)
        return true;
    if (!announce(r, r->n * r->k, s->reach))
        return false;
    s->low_reach = 0;
    for (size_t i = 0; depth == 1 && i < r->n * r->k; i++)
        vec_assign(&s->low[i], &s->matrix[i], 0, size_min(s->reach, s->matrix[i].length));
    if (depth > 1 && !(extend_low(r, depth - 1) &&
                       product_compute(&r->multiplier, (product_t){.out = s->low,
                                                                   .a = s[-1].low,
                                                                   .x = s->matrix,
                                                                   .rows = r->n,
                                                                   .inner = r->k,
                                                                   .columns = r->k,
                                                                   .count = s->reach})))
        return false;
    s->low_reach = s->reach;
    return true;
}

/* Adds what the terms that the cache does not know give to the first `count` coefficients. */
static bool add_new_terms(vec_t *out, run_t *r, size_t depth, size_t count)
{
    const segment_t *s = &r->basis->segments[depth - 1];
    if (size_min(r->length, s->end + count) <= s->known)
        return true;
    const size_t span = s->end + count - s->known, entries = r->m * (r->n + r->k);
    if (!announce(r, entries, span))
        return false;
    vec_t *terms = vecs_new(entries, r->basis->field), *share = terms + r->m * r->n,
          one = vec_empty(r->basis->field);
    read_terms(terms, r->n, s->known, span, r);
    poly_monomial(&one, 0);
    bool ok = extend_low(r, depth) && product_compute(&r->multiplier, (product_t){.out = share,
                                                                                  .a = terms,
                                                                                  .x = s->low,
                                                                                  .rows = r->m,
                                                                                  .inner = r->n,
                                                                                  .columns = r->k,
                                                                                  .count = span});
    for (size_t i = 0; ok && i < r->m * r->k; i++)
        poly_add_multiple(&out[i], &share[i], s->known - s->end, &one, 0);
    vec_clear(&one);
    vecs_free(terms, entries);
    return ok;
}

static bool find_residual(vec_t *out, run_t *r, size_t depth, size_t count);

/* A batch needs only what it asks for. A stream will be back, so it gets as much as the segment is
 * long, which is all that can follow before it is merged. */
static bool extend_residual(run_t *r, size_t depth, size_t count)
{
    segment_t *s = &r->basis->segments[depth - 1];
    const size_t reach = s->is_fresh ? count : size_max(count, s->steps);
    s->is_fresh = false;
    s->reach = 0;
    vec_t *before = vecs_new(r->m * r->k, r->basis->field);
    bool ok = announce(r, r->m * r->k, reach) &&
              find_residual(before, r, depth - 1, s->steps + reach) &&
              product_compute_left(&r->multiplier, (product_t){.out = s->residual,
                                                               .a = before,
                                                               .x = s->matrix,
                                                               .rows = r->m,
                                                               .inner = r->k,
                                                               .columns = r->k,
                                                               .from = s->steps,
                                                               .count = reach});
    vecs_free(before, r->m * r->k);
    s->reach = ok ? reach : 0;
    s->known = r->length;
    return ok;
}

/* Into m x k empty vectors. With no segment, the basis is the identity. */
static bool find_residual(vec_t *out, run_t *r, size_t depth, size_t count)
{
    if (!announce(r, r->m * r->k, count))
        return false;
    if (depth == 0) {
        read_terms(out, r->k, 0, count, r);
        for (size_t i = 0; i < r->m; i++) {
            poly_monomial(&out[i * r->k + r->n + i], 0);
            poly_negate(&out[i * r->k + r->n + i]);
        }
        return true;
    }
    const segment_t *s = &r->basis->segments[depth - 1];
    if (s->reach < count && !extend_residual(r, depth, count))
        return false;
    for (size_t i = 0; i < r->m * r->k; i++)
        vec_assign(&out[i], &s->residual[i], 0, size_min(count, s->residual[i].length));
    return add_new_terms(out, r, depth, count);
}

static bool merge_segments(run_t *r)
{
    online_basis_t *basis = r->basis;
    for (; basis->count >= 2; basis->count--) {
        segment_t *first = &basis->segments[basis->count - 2], *second = first + 1;
        if (2 * second->steps <= first->steps)
            break;
        segment_t both = segment_new(basis, first->steps + second->steps, second->end);
        both.is_fresh = second->is_fresh;
        bool ok = product_compute(&r->multiplier, (product_t){.out = both.matrix,
                                                              .a = first->matrix,
                                                              .x = second->matrix,
                                                              .rows = r->k,
                                                              .inner = r->k,
                                                              .columns = r->k,
                                                              .count = both.steps + 1});
        vecs_free(ok ? first->matrix : both.matrix, entries_of(basis->dimensions));
        if (!ok)
            return false;
        vecs_free(second->matrix, entries_of(basis->dimensions));
        *first = both;
    }
    return true;
}

/* Only the columns that were no pivots have a constant term, before the steps and after. */
static bool carry_constants(vec_t *next, const run_t *r, const vec_t *matrix, const bool *pivots)
{
    for (size_t j = 0; j < r->k; j++) {
        if (!pivots[j] &&
            !work_spend(r->multiplier.work,
                        (double)r->n * (20 + (double)r->n * field_multiply_ns(r->basis->field))))
            return false;
        for (size_t i = 0; !pivots[j] && i < r->k; i++)
            poly_add_multiple(&next[j], &r->basis->constants[i], 0, &matrix[i * r->k + j], 0);
        vec_trim(&next[j]);
    }
    return true;
}

/* Swaps the present degrees and constants with those from before the last segment. */
static void swap_states(online_basis_t *basis, size_t k)
{
    for (size_t j = 0; j < k; j++) {
        const size_t degree = basis->degrees[j];
        basis->degrees[j] = basis->degrees[k + j];
        basis->degrees[k + j] = degree;
        vec_swap(&basis->constants[j], &basis->constants[k + j]);
    }
}

static void reopen(online_basis_t *basis, size_t k)
{
    const segment_t *last = &basis->segments[--basis->count];
    basis->length -= last->steps;
    basis->may_reopen = false;
    vecs_free(last->matrix, entries_of(basis->dimensions));
    swap_states(basis, k);
}

/* Chunks grow with the length, so that little is lost to a timeout. */
static bool take_chunk(run_t *r)
{
    online_basis_t *basis = r->basis;
    size_t degrees[2 * MAX_DIMENSION];
    bool pivots[2 * MAX_DIMENSION];
    memcpy(degrees, basis->degrees, r->k * sizeof *degrees);
    basis_walk_t walk = {r->m, r->k, degrees, pivots, &r->multiplier};
    const size_t count =
        size_min(r->length - basis->length, approximant_round_count(&walk, basis->length));
    if (!announce(r, entries_of(basis->dimensions), count / 2) || !merge_segments(r))
        return false;
    segment_t next = segment_new(basis, count, basis->length + count);
    vec_t *residual = vecs_new((r->m + 1) * r->k, basis->field),
          *constants = residual + r->m * r->k;
    bool ok = find_residual(residual, r, basis->count, count) &&
              approximant_steps(next.matrix, residual, count, &walk) &&
              carry_constants(constants, r, next.matrix, pivots);
    if (ok)
        swap_states(basis, r->k);
    for (size_t j = 0; ok && j < r->k; j++) {
        vec_swap(&basis->constants[j], &constants[j]);
        basis->degrees[j] = degrees[j];
        basis->pivots[j] = pivots[j];
    }
    vecs_free(residual, (r->m + 1) * r->k);
    if (!ok) {
        vecs_free(next.matrix, entries_of(basis->dimensions));
        return false;
    }
    basis->segments = mem_resize(basis->segments, basis->count + 1, sizeof next);
    basis->segments[basis->count++] = next;
    basis->length = next.end;
    basis->may_reopen = 2 * count < approximant_round_count(&walk, 0);
    return true;
}

bool online_basis_advance(online_basis_t *basis, const vec_t *columns, size_t length, work_t *work)
{
    const dimensions_t d = basis->dimensions;
    run_t r = {basis, d.rows, d.columns, d.rows + d.columns, columns, .length = length};
    multiplier_init(&r.multiplier, basis->field, work);
    if (basis->may_reopen && basis->length < length)
        reopen(basis, r.k);
    const size_t mark = work->reserved, before = online_basis_bytes(basis), start = basis->length;
    bool ok = true;
    while (ok && basis->length < length) {
        const size_t grown =
            basis->length > start ? size_minus(online_basis_bytes(basis), before) : 0;
        ok = work_reserve(work, (double)grown) && take_chunk(&r);
        work_release_to(work, mark);
    }
    for (size_t i = 0; i < basis->count; i++)
        basis->segments[i].is_fresh = false;
    multiplier_clear(&r.multiplier);
    return ok;
}

/* From the last segment back, so that only n columns are ever multiplied. */
bool online_basis_select(vec_t *out, const online_basis_t *basis, const size_t *chosen,
                         work_t *work)
{
    const size_t n = basis->dimensions.columns, k = n + basis->dimensions.rows;
    if (!work_reserve(work, (double)(k * n) *
                                (200 + field_vector_bytes(basis->field, (double)basis->length))))
        return false;
    vec_t *held = vecs_new(2 * k * n, basis->field), *columns = held, *next = held + k * n;
    for (size_t i = 0; i < k * n; i++) {
        if (basis->count > 0)
            poly_set(&columns[i],
                     &basis->segments[basis->count - 1].matrix[i / n * k + chosen[i % n]]);
        else if (i / n == chosen[i % n])
            poly_monomial(&columns[i], 0);
    }
    multiplier_t m;
    multiplier_init(&m, basis->field, work);
    bool ok = true;
    for (size_t depth = size_minus(basis->count, 1); ok && depth-- > 0;) {
        ok = product_compute_left(&m, (product_t){.out = next,
                                                  .a = basis->segments[depth].matrix,
                                                  .x = columns,
                                                  .rows = depth ? k : n,
                                                  .inner = k,
                                                  .columns = n,
                                                  .count = basis->length + 1});
        next = columns;
        columns = columns == held ? held + k * n : held;
    }
    for (size_t i = 0; i < n * n; i++)
        vec_swap(&out[i], &columns[i]);
    multiplier_clear(&m);
    vecs_free(held, 2 * k * n);
    return ok;
}
