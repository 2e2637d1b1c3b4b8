#include "engine/matrix/approximant.h"

/* As in steps.c, 15 times a power of two lets products fit their transforms. */
static size_t leaf_steps(const basis_walk_t *walk)
{
    const field_t *field = walk->multiplier->field;
    if (field->kind == FIELD_BINARY)
        return walk->columns > 256 ? 120 : 240;
    bool vectors = field->kind == FIELD_WORD && field->word.p >> VECTOR_PRIME_BITS == 0;
    return vectors ? (walk->columns > 128 ? 30 : 60) : field->limbs == 1 ? 30 : 15;
}

size_t approximant_round_count(const basis_walk_t *walk, size_t most)
{
    size_t count = leaf_steps(walk);
    while (2 * count <= most)
        count *= 2;
    return count;
}

bool approximant_steps(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk)
{
    if (count <= leaf_steps(walk))
        return approximant_leaf(matrix, residual, count, walk, NULL);
    multiplier_t *m = walk->multiplier;
    const size_t k = walk->columns, entries = (2 * k + walk->rows) * k, mark = m->work->reserved;
    const size_t head = approximant_round_count(walk, count - 1), tail = count - head;
    const double coefficients = (double)(walk->rows * k) * (double)(count + tail);
    if (!work_reserve(m->work, 96 * (double)entries + field_vector_bytes(m->field, coefficients)))
        return false;
    vec_t *first = vecs_new(entries, m->field), *second = first + k * k, *carried = second + k * k;
    bool ok = approximant_steps(first, residual, head, walk) &&
              product_compute_left(m, (product_t){.out = carried,
                                                  .a = residual,
                                                  .x = first,
                                                  .rows = walk->rows,
                                                  .inner = k,
                                                  .columns = k,
                                                  .from = head,
                                                  .count = tail}) &&
              approximant_steps(second, carried, tail, walk) &&
              product_compute(m, (product_t){.out = matrix,
                                             .a = first,
                                             .x = second,
                                             .rows = k,
                                             .inner = k,
                                             .columns = k,
                                             .count = count + 1});
    vecs_free(first, entries);
    work_release_to(m->work, mark);
    return ok;
}
