#include "engine/matrix/approximant.h"

#include "base/util.h"
#include "engine/matrix/points.h"
#include "field/scalar.h"
#include "poly/relay.h"

/* A leaf takes memory for the square of its columns, times its steps. */
#define MOST_WIDE_LEAF_COLUMNS 64

/* As in steps.c, 15 times a power of two lets products fit their transforms. A step raises the
 * degree of only `rows` columns, so few rows take more steps to fill one. */
static size_t leaf_steps(const basis_walk_t *walk)
{
    const field_t *field = walk->multiplier->field;
    if (field->kind == FIELD_BINARY)
        return walk->columns > 256 ? 120 : 240;
    const bool vectors = field->kind == FIELD_WORD && field->word.p >> VECTOR_PRIME_BITS == 0;
    const size_t usual = vectors ? (walk->columns > 128 ? 30 : 60) : field->limbs == 1 ? 30 : 15;
    const size_t filling = usual * walk->columns / (4 * walk->rows);
    return walk->columns > MOST_WIDE_LEAF_COLUMNS ? usual
                                                  : size_max(usual, size_min(filling, 8 * usual));
}

size_t approximant_round_count(const basis_walk_t *walk, size_t most)
{
    size_t count = leaf_steps(walk);
    while (2 * count <= most)
        count *= 2;
    return count;
}

/* Afterwards a search's options are those of the steps that follow. */
static bool take_leaf(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                      leaf_options_t *search)
{
    const bool at_points = search && search->first_point;
    vec_t *values = at_points ? vecs_new(walk->columns, residual->field) : NULL;
    bool ok =
        (!at_points || points_evaluate(values, residual, walk->columns,
                                       (points_t){search->first_point, count}, walk->multiplier)) &&
        approximant_leaf(matrix, at_points ? values : residual, count, walk, search);
    vecs_free(values, walk->columns);
    if (search)
        search->pivot_degrees += count;
    if (at_points)
        point_advance(search->first_point, count, residual->field);
    return ok;
}

/* The residual of the `tail` steps that follow those of `first`. */
static bool carry(vec_t *carried, const vec_t *residual, const vec_t *first, size_t head,
                  size_t tail, const basis_walk_t *walk, const uint64_t *point)
{
    const size_t k = walk->columns;
    return product_compute_left(walk->multiplier, (product_t){carried, residual, first, walk->rows,
                                                              k, k, .from = point ? 0 : head,
                                                              .count = point ? SIZE_MAX : tail}) &&
           (!point ||
            points_reduce(carried, carried, k, (points_t){point, tail}, walk->multiplier));
}

static bool take_leg(vec_t *matrix, const vec_t *residual, size_t count, void *walk)
{
    return approximant_steps(matrix, residual, count, walk, NULL);
}

bool approximant_steps(vec_t *matrix, const vec_t *residual, size_t count, basis_walk_t *walk,
                       leaf_options_t *search)
{
    if (count <= leaf_steps(walk))
        return take_leaf(matrix, residual, count, walk, search);
    multiplier_t *m = walk->multiplier;
    const relay_t relay = {take_leg, walk, walk->columns, walk->rows, true, leaf_steps(walk)};
    if (matrix && !search && relay_pays(relay, count, m))
        return relay_run(matrix, residual, count, relay, m);
    const uint64_t *point = search ? search->first_point : NULL;
    const size_t k = walk->columns, entries = (2 * k + walk->rows) * k, mark = m->work->reserved;
    const size_t head = approximant_round_count(walk, count - 1), tail = count - head;
    const double coefficients = (double)(walk->rows * k) * (double)((point ? 3 : 1) * count + tail);
    if (!work_reserve(m->work, 96 * (double)entries + field_vector_bytes(m->field, coefficients)))
        return false;
    vec_t *first = vecs_new(entries, m->field), *second = first + k * k, *carried = second + k * k;
    bool ok = (!point || points_reduce(carried, residual, k, (points_t){point, head}, m)) &&
              approximant_steps(first, point ? carried : residual, head, walk, search) &&
              carry(carried, residual, first, head, tail, walk, point) &&
              approximant_steps(matrix ? second : NULL, carried, tail, walk, search) &&
              (!matrix ||
               product_compute(m, (product_t){matrix, first, second, k, k, k, .count = count + 1}));
    vecs_free(first, entries);
    work_release_to(m->work, mark);
    return ok;
}
