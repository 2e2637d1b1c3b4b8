#include "engine/scalar/unapplied.h"

#include "base/util.h"
#include "poly/poly.h"

unapplied_t *unapplied_new(vec_t *c, vec_t *b, size_t shift)
{
    unapplied_t *u = mem_zeroed(1, sizeof *u);
    vecs_init(u->column, 2, c->field);
    vecs_init(u->residuals, 2, c->field);
    vecs_init(u->matrix, 4, c->field);
    vecs_init(u->ahead, 2, c->field);
    vec_swap(&u->column[0], c);
    poly_shift(&u->column[1], b, shift);
    vec_clear(b);
    poly_monomial(&u->matrix[0], 0);
    poly_monomial(&u->matrix[3], 0);
    return u;
}

void unapplied_free(unapplied_t *u)
{
    if (!u)
        return;
    vecs_clear(u->column, 2);
    vecs_clear(u->residuals, 2);
    vecs_clear(u->matrix, 4);
    vecs_clear(u->ahead, 2);
    free(u);
}

size_t unapplied_bytes(const unapplied_t *u)
{
    size_t bytes = 0;
    for (size_t i = 0; u && i < 2; i++)
        bytes += vec_bytes(&u->column[i]) + vec_bytes(&u->residuals[i]) + vec_bytes(&u->matrix[i]) +
                 vec_bytes(&u->matrix[i + 2]) + vec_bytes(&u->ahead[i]);
    return bytes;
}

static bool column_times(vec_t out[2], const unapplied_t *u, const vec_t *terms, size_t from,
                         size_t count, multiplier_t *m)
{
    return product_compute(m, (product_t){.out = out,
                                          .a = u->column,
                                          .x = terms,
                                          .rows = 2,
                                          .inner = 1,
                                          .columns = 1,
                                          .from = from,
                                          .count = count});
}

/* The column's residuals for the next `count` steps. For a few steps of a stream, the share of the
 * old terms is found once, for all the steps until the column is brought up to date. */
static bool find_residuals(vec_t out[2], unapplied_t *u, const vec_t *terms, size_t count,
                           const walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    const size_t end = walk->length + count, spare = walk->degree / UNAPPLIED_SHARE;
    if (end > u->end && 2 * count > spare)
        return column_times(out, u, terms, walk->length, count, m);
    if (end > u->end) {
        u->end = 0;
        if (!column_times(u->ahead, u, terms, walk->length, count + spare, m))
            return false;
        u->from = walk->length;
        u->end = end + spare;
        u->known = terms->length;
    }
    vec_t late = vec_empty(m->field);
    if (end > u->known) {
        vec_resize(&late, u->known - u->from);
        vec_append(&late, terms, u->known, end - u->known);
    }
    const bool ok = column_times(out, u, &late, walk->length - u->from, count, m);
    for (size_t i = 0; ok && i < 2; i++) {
        vec_assign(&late, &u->ahead[i], walk->length - u->from, count);
        poly_add(&out[i], &late);
    }
    vec_clear(&late);
    return ok;
}

/* Takes `count` steps after those that are unapplied, given the column's residuals for them. It may
 * take those over. */
static bool take_steps(unapplied_t *u, vec_t fresh[2], size_t count, walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    vec_t held[10], *carried = held, *latest = held + 2, *joined = held + 6;
    vecs_init(held, COUNT_OF(held), m->field);
    for (size_t i = 0; i < 2; i++) {
        vec_resize(&u->residuals[i], u->steps);
        if (u->steps == 0)
            vec_swap(&u->residuals[i], &fresh[i]);
        else
            vec_append(&u->residuals[i], &fresh[i], 0, count);
    }
    size_t total = u->steps + count;
    bool ok = u->steps == 0 ? steps_take(joined, u->residuals, count, walk)
                            : product_compute(m, (product_t){.out = carried,
                                                             .a = u->matrix,
                                                             .x = u->residuals,
                                                             .rows = 2,
                                                             .inner = 2,
                                                             .columns = 1,
                                                             .from = u->steps,
                                                             .count = count}) &&
                                  steps_take(latest, carried, count, walk) &&
                                  product_compute(m, (product_t){.out = joined,
                                                                 .a = latest,
                                                                 .x = u->matrix,
                                                                 .rows = 2,
                                                                 .inner = 2,
                                                                 .columns = 2,
                                                                 .count = total + 1});
    for (size_t i = 0; ok && i < 4; i++)
        vec_swap(&u->matrix[i], &joined[i]);
    u->steps = ok ? total : u->steps;
    vecs_clear(held, COUNT_OF(held));
    return ok;
}

bool unapplied_extend(unapplied_t *u, const vec_t *terms, size_t count, walk_t *walk)
{
    vec_t fresh[2];
    vecs_init(fresh, 2, terms->field);
    const bool ok =
        find_residuals(fresh, u, terms, count, walk) && take_steps(u, fresh, count, walk);
    vecs_clear(fresh, 2);
    return ok;
}

bool unapplied_apply(vec_t column[2], const unapplied_t *u, multiplier_t *m)
{
    return product_compute(m, (product_t){.out = column,
                                          .a = u->matrix,
                                          .x = u->column,
                                          .rows = 2,
                                          .inner = 2,
                                          .columns = 1,
                                          .count = SIZE_MAX});
}
