#include "engine/scalar/steps.h"

#include "base/util.h"
#include "poly/relay.h"

/* The most steps, up to `most`, whose products nearly fill a transform when each coefficient takes
 * a slot of so many points. */
static size_t steps_filling_slots(size_t slot, size_t most)
{
    size_t points = 1;
    while (2 * points <= (most / 2 + 1) * slot)
        points *= 2;
    return 2 * (points / slot - 1);
}

/* k steps give entries of degree about k/2. Leaves just short of a power of two let a product of
 * two such matrices fit its transform with room for the usual unevenness. The dearer a field's
 * multiplication, the sooner transforms pay. */
static size_t leaf_steps(const field_t *field)
{
    switch (field->kind) {
    case FIELD_BINARY:
        return BINARY_LEAF_STEPS;
    case FIELD_LARGE:
        return 30;
    case FIELD_WIDE_BINARY:
        return field->limbs == 1 ? 60 : field->limbs <= 4 ? 30 : 15;
    case FIELD_EXTENSION:
        return steps_filling_slots(2 * field->degree - 1,
                                   field->degree <= PLANAR_MAX_DEGREE && field->limbs == 1 ? 120
                                                                                           : 20);
    case FIELD_WORD:
        return field->word.p >> 63                  ? 62
               : field->word.p >> VECTOR_PRIME_BITS ? 124
                                                    : WORD_LEAF_STEPS;
    default:
        return 120;
    }
}

size_t steps_round_count(const field_t *field, size_t most)
{
    size_t count = leaf_steps(field);
    while (2 * count <= most)
        count *= 2;
    return count;
}

static bool take_leg(vec_t *matrix, const vec_t *residuals, size_t count, void *walk)
{
    return steps_take(matrix, residuals, count, walk);
}

bool steps_take(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    if (count <= leaf_steps(m->field))
        return m->field->kind == FIELD_BINARY ? leaf_binary(matrix, residuals, count, walk)
                                              : leaf_generic(matrix, residuals, count, walk);
    const relay_t relay = {take_leg, walk, 2, 1, false, leaf_steps(m->field)};
    if (relay_pays(relay, count, m))
        return relay_run(matrix, residuals, count, relay, m);
    size_t head = steps_round_count(m->field, count - 1), tail = count - head;
    vec_t held[10], *first = held, *second = held + 4, *carried = held + 8;
    vecs_init(held, COUNT_OF(held), m->field);
    transforms_t of_first = {0}; /* it is a factor of both products */
    const size_t mark = m->work->reserved;
    bool ok = steps_take(first, residuals, head, walk) &&
              product_compute(m, (product_t){.out = carried,
                                             .a = first,
                                             .x = residuals,
                                             .rows = 2,
                                             .inner = 2,
                                             .columns = 1,
                                             .from = head,
                                             .count = tail,
                                             .keep_a = &of_first}) &&
              work_reserve(m->work, (double)of_first.bytes) &&
              steps_take(second, carried, tail, walk);
    vecs_clear(carried, 2);
    ok = ok && product_compute(m, (product_t){.out = matrix,
                                              .a = second,
                                              .x = first,
                                              .rows = 2,
                                              .inner = 2,
                                              .columns = 2,
                                              .count = count + 1,
                                              .kept_x = &of_first});
    free(of_first.words);
    work_release_to(m->work, mark);
    vecs_clear(held, COUNT_OF(held));
    return ok;
}
