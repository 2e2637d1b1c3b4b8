#include "poly/relay.h"

#include "base/util.h"
#include "poly/product.h"

/* Set on the rows of `make bench PARTS=cores`. With more legs, or shorter ones, this thread waits
 * for the others. A word field's products are the cheapest for their size. */
#define LEAST_LEGS 3
#define MOST_LEGS 8
#define MOST_CLOSE_LEGS 4 /* a close crew shares the middling products instead */
#define LEAST_LEG_BYTES (24 * KIB)
#define LEAST_WORD_LEG_BYTES (96 * KIB)
#define MOST_LEG_BYTES MIB /* beyond which the leaves are worth sharing */
#define LEG_NS 1e6
/* So that what it holds beyond halving is never why a solve is refused. */
#define AMPLE_ROOM (256 * MIB)
/* More threads than a leg has parts do better on tiles of so large a matrix. */
#define LEAST_TILED_SIDE 8

/* While a leg is taken. Each pair is what the leg before left, and what this one makes. */
typedef struct {
    relay_t of;
    multiplier_t *multiplier;
    size_t steps, done, left; /* of a whole leg; before this one; and from its start on */
    const vec_t *residual;    /* at the start of the leg before */
    vec_t *carried, *near;    /* at the start of this one: all that is left, and its own part */
    vec_t *last, *next;       /* the matrices of the two legs */
    vec_t *joined, *longer;   /* of all the legs before each */
    size_t jobs;
} leg_t;

static bool apply(vec_t *out, const leg_t *l, const vec_t *x, size_t width, size_t from,
                  size_t count, multiplier_t *m)
{
    const size_t k = l->of.side;
    return l->of.on_right ? product_compute_left(
                                m, (product_t){out, x, l->last, width, k, k, from, .count = count})
                          : product_compute(
                                m, (product_t){out, l->last, x, k, k, width, from, .count = count});
}

static bool take_leg(const leg_t *l, multiplier_t *m)
{
    const size_t count = size_min(l->steps, l->left);
    return apply(l->near, l, l->residual, l->of.width, l->steps, count, m) &&
           l->of.take(l->next, l->near, count, l->of.walk);
}

static bool carry_rest(const leg_t *l, multiplier_t *m)
{
    return l->left <= l->steps ||
           apply(l->carried, l, l->residual, l->of.width, l->steps, l->left, m);
}

static bool join_last(const leg_t *l, multiplier_t *m)
{
    if (l->done > l->steps)
        return apply(l->longer, l, l->joined, l->of.side, 0, l->done + 1, m);
    for (size_t i = 0; i < l->of.side * l->of.side; i++)
        vec_assign(&l->longer[i], &l->last[i], 0, l->last[i].length);
    return true;
}

static bool (*const parts[])(const leg_t *, multiplier_t *) = {take_leg, carry_rest, join_last};

/* The last job has the parts that are left over. */
static bool run_job(const void *context, size_t job, size_t worker, work_t *work)
{
    const leg_t *l = context;
    multiplier_t *m = multiplier_of_worker(l->multiplier, worker, work);
    bool ok = true;
    for (size_t i = job; ok && i < (job + 1 < l->jobs ? job + 1 : COUNT_OF(parts)); i++)
        ok = parts[i](l, m);
    return ok;
}

static double leg_bytes(relay_t relay, size_t steps, const field_t *field)
{
    return field_vector_bytes(field, (double)(relay.side * relay.side * steps));
}

static size_t leg_steps(relay_t relay, const multiplier_t *m)
{
    const field_t *field = m->field;
    const double least = field->kind == FIELD_WORD && !crew_is_close(&m->crew)
                             ? LEAST_WORD_LEG_BYTES
                             : LEAST_LEG_BYTES;
    size_t steps = 2 * relay.leaf;
    while (leg_bytes(relay, steps, field) < least)
        steps *= 2;
    return steps;
}

bool relay_pays(relay_t relay, size_t count, multiplier_t *m)
{
    const size_t steps = leg_steps(relay, m);
    if (count < LEAST_LEGS * steps ||
        count > (crew_is_close(&m->crew) ? MOST_CLOSE_LEGS : MOST_LEGS) * steps ||
        leg_bytes(relay, steps, m->field) > MOST_LEG_BYTES || field_computes_by_flint(m->field) ||
        work_room(m->work) < AMPLE_ROOM)
        return false;
    const size_t workers = crew_size(&m->crew, LEG_NS, m->work);
    return workers > 1 && (workers <= COUNT_OF(parts) || relay.side < LEAST_TILED_SIDE);
}

static void swap(vec_t **a, vec_t **b)
{
    vec_t *held = *a;
    *a = *b;
    *b = held;
}

bool relay_run(vec_t *matrix, const vec_t *residual, size_t count, relay_t relay, multiplier_t *m)
{
    const size_t square = relay.side * relay.side, flat = relay.side * relay.width;
    const size_t entries = 4 * square + 3 * flat, mark = m->work->reserved;
    if (!matrix_announce(m, 2 * (square + flat), count))
        return false;
    vec_t *held = vecs_new(entries, m->field), *flats = held + 4 * square;
    vec_t *spare = flats + 2 * flat;
    leg_t l = {relay,
               m,
               leg_steps(relay, m),
               .residual = residual,
               .carried = flats,
               .near = flats + flat,
               .last = held,
               .next = held + square,
               .joined = held + 2 * square,
               .longer = held + 3 * square};
    bool ok = relay.take(l.last, residual, l.steps, relay.walk);
    multiplier_expect_workers(m);
    for (l.done = l.steps; ok && l.done < count; l.done += l.steps) {
        l.left = count - l.done;
        l.jobs = size_min(crew_size(&m->crew, LEG_NS, m->work), COUNT_OF(parts));
        ok = crew_run_jobs(&m->crew, l.jobs, l.jobs, run_job, &l, m->work);
        l.residual = l.carried;
        swap(&l.carried, &spare);
        swap(&l.last, &l.next);
        swap(&l.joined, &l.longer);
    }
    vecs_clear(flats, 3 * flat);
    ok = ok && apply(matrix, &l, l.joined, relay.side, 0, count + 1, m);
    vecs_free(held, entries);
    work_release_to(m->work, mark);
    return ok;
}
