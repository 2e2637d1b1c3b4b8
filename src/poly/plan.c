#include "poly/plan.h"

#include <math.h>

static double plan_ns(const plan_t *plan, const shape_t *s, const field_t *field)
{
    double limbs = (double)field->limbs;
    double pieces = (double)ceil_div(s->a_length, plan->piece);
    double blocks = (double)ceil_div(s->of.count, plan->block);
    double transforms = (double)s->a_entries * (pieces > 1 ? pieces * blocks : 1) +
                        ((double)s->x_entries * pieces + (double)s->out_entries) * blocks;
    double pass = transforms * transform_ns(plan->size, field) +
                  pieces * blocks * pointwise_ns(plan->size, s);
    double combine =
        0.3 * (double)s->of.count * (double)s->out_entries * limbs * (double)plan->primes;
    return (double)size_max(plan->primes, 1) * pass + combine;
}

static plan_t cut_for_size(size_t size, const shape_t *s)
{
    size_t lead = s->of.from - s->x_from, count = s->of.count;
    size_t wrapped = s->a_length + (s->x_length - s->x_from) - 1 - lead;
    if (size >= size_max(size_max(lead + count, wrapped), s->a_length))
        return (plan_t){.size = size, .piece = s->a_length, .block = count, .lead = lead};
    size_t piece = s->a_length;
    if (piece > size / 4 * 3)
        piece = size + 1 - size_min(count, count > size / 4 * 3 ? size / 2 : size);
    return (plan_t){.size = size, .piece = piece, .block = size + 1 - piece, .lead = piece - 1};
}

plan_t plan_product(const crt_t *crt, const shape_t *s)
{
    size_t products = s->of.inner * size_min(s->a_length, s->x_length);
    size_t primes = size_max(crt_primes_needed(crt->field, products), crt->count);
    size_t own_size = crt_own_size(crt->field), least = size_min(s->a_length, s->of.count) / 8;
    plan_t best = {.ns = INFINITY};
    for (size_t size = NTT_TAIL; size <= CRT_MAX_SIZE; size *= 2) {
        if (size < least && size < CRT_MAX_SIZE)
            continue;
        plan_t plan = cut_for_size(size, s);
        plan.primes = size <= own_size ? 0 : primes;
        plan.ns = plan_ns(&plan, s, crt->field);
        if (plan.ns < best.ns)
            best = plan;
        if (plan.piece == s->a_length && plan.block >= s->of.count)
            break;
    }
    return best;
}
