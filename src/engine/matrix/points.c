#include "engine/matrix/points.h"

#include "base/util.h"
#include "field/scalar.h"

#define FEW_POINTS 126 /* so that products of two such polynomials fill a transform */

void point_advance(uint64_t *point, size_t steps, const field_t *field)
{
    const uint64_t distance[FIELD_MAX_LIMBS] = {steps}, one[FIELD_MAX_LIMBS] = {1};
    scalar_add_product(point, distance, one, field);
}

/* Ends in 1, and goes up by a factor of the point to the left. */
static void list_powers(vec_t *powers, size_t length, const uint64_t *point)
{
    const field_t *field = powers->field;
    uint64_t factor[FIELD_MAX_LIMBS], one[FIELD_MAX_LIMBS] = {1};
    vec_allot(powers, length, 0);
    element_copy(vec_at(powers, length - 1), one, field->limbs);
    element_copy(factor, point, field->limbs);
    scalars_extend_down(powers->words, length, 1, factor, field);
}

/* The product of x less each point. */
static bool vanish(vec_t *out, points_t points, multiplier_t *m)
{
    const field_t *field = m->field;
    uint64_t point[FIELD_MAX_LIMBS], negated[FIELD_MAX_LIMBS];
    element_copy(point, points.first, field->limbs);
    vec_t other = vec_empty(field);
    bool ok = work_spend(m->work, 200 * (double)points.count * field_multiply_ns(field));
    if (points.count > FEW_POINTS) {
        point_advance(point, points.count / 2, field);
        ok = ok && vanish(out, (points_t){points.first, points.count / 2}, m) &&
             vanish(&other, (points_t){point, points.count - points.count / 2}, m) &&
             poly_multiply(out, out, &other, m);
    } else {
        poly_monomial(out, points.count);
        for (size_t done = 0; done < points.count; done++, point_advance(point, 1, field)) {
            vec_assign(&other, out, points.count - done, done + 1);
            scalar_negate(negated, point, field);
            field->arithmetic->addmul(vec_at(out, points.count - done - 1), other.words, done + 1,
                                      negated, field);
        }
    }
    vec_clear(&other);
    return ok;
}

/* The sum of v / (x - p) is a series in 1/x whose coefficients are sums of v times powers of p. */
static bool gather_few(vec_t *out, vec_t *vanishing, const vec_t *values, size_t count, size_t from,
                       points_t points, multiplier_t *m)
{
    const field_t *field = m->field;
    const size_t n = points.count;
    uint64_t point[FIELD_MAX_LIMBS];
    element_copy(point, points.first, field->limbs);
    vec_t powers = vec_empty(field);
    bool ok = work_spend(m->work, (double)(count * n * n) * field_multiply_ns(field)) &&
              vanish(vanishing, points, m);
    for (size_t i = 0; i < count; i++)
        vec_resize(&out[i], n);
    for (size_t t = from; ok && t < from + n; t++, point_advance(point, 1, field)) {
        list_powers(&powers, n, point);
        for (size_t i = 0; i < count; i++) {
            if (t < values[i].length)
                field->arithmetic->addmul(out[i].words, powers.words, n, vec_at(&values[i], t),
                                          field);
        }
    }
    for (size_t i = 0; ok && i < count; i++) {
        vec_trim(&out[i]);
        ok = poly_multiply_window(&out[i], &out[i], vanishing, n, n, m);
    }
    vec_clear(&powers);
    return ok;
}

/* The numerators of those sums, and after them the denominator. */
static bool gather(vec_t *out, const vec_t *values, size_t count, size_t from, points_t points,
                   multiplier_t *m)
{
    if (points.count <= FEW_POINTS)
        return gather_few(out, out + count, values, count, from, points, m);
    const size_t head = points.count / 2, width = count + 1;
    uint64_t middle[FIELD_MAX_LIMBS];
    element_copy(middle, points.first, m->field->limbs);
    point_advance(middle, head, m->field);
    vec_t *halves = vecs_new(2 * width, m->field), denominators[2];
    bool ok = gather(halves, values, count, from, (points_t){points.first, head}, m) &&
              gather(halves + width, values, count, from + head,
                     (points_t){middle, points.count - head}, m);
    denominators[0] = halves[width + count];
    denominators[1] = halves[count];
    halves[width + count] = vec_empty(m->field); /* so that the last sum is one product */
    ok = ok &&
         product_compute(m, (product_t){out, denominators, halves, 1, 2, width, .count = SIZE_MAX});
    vec_clear(&denominators[0]);
    vecs_free(halves, 2 * width);
    return ok;
}

bool points_gather(vec_t *out, const vec_t *values, size_t count, points_t points, multiplier_t *m)
{
    vec_t *all = vecs_new(count + 1, m->field);
    bool ok = matrix_announce(m, 2 * (count + 1), points.count) &&
              gather(all, values, count, 0, points, m);
    for (size_t i = 0; i < count; i++)
        vec_swap(&out[i], &all[i]);
    vecs_free(all, count + 1);
    return ok;
}

/* Each quotient is the top of its dividend times one reciprocal, which is transformed once. */
bool points_reduce(vec_t *out, const vec_t *polynomials, size_t count, points_t points,
                   multiplier_t *m)
{
    const size_t n = points.count;
    size_t spare = 1;
    for (size_t i = 0; i < count; i++)
        spare = size_max(spare, size_minus(polynomials[i].length, n));
    vec_t *held = vecs_new(2 * count + 2, m->field), *quotients = held + count,
          *divisor = quotients + count, *reciprocal = divisor + 1;
    bool ok = vanish(divisor, points, m);
    poly_reverse(reciprocal, divisor, n + 1);
    vec_trim(reciprocal);
    ok = ok && poly_invert_series(reciprocal, reciprocal, spare, m);
    poly_reverse(reciprocal, reciprocal, spare);
    for (size_t i = 0; i < count; i++)
        vec_assign(&held[i], &polynomials[i], n, size_minus(polynomials[i].length, n));
    ok = ok &&
         product_compute(
             m, (product_t){quotients, reciprocal, held, 1, 1, count, spare - 1, .count = spare}) &&
         product_compute(m, (product_t){held, divisor, quotients, 1, 1, count, .count = n});
    for (size_t i = 0; ok && i < count; i++) {
        vec_assign(&quotients[i], &polynomials[i], 0, n);
        poly_subtract(&quotients[i], &held[i]);
        vec_swap(&out[i], &quotients[i]);
    }
    vecs_free(held, 2 * count + 2);
    return ok;
}

bool points_evaluate(vec_t *out, const vec_t *polynomials, size_t count, points_t points,
                     multiplier_t *m)
{
    const field_t *field = m->field;
    const size_t n = points.count;
    uint64_t point[FIELD_MAX_LIMBS] = {0};
    element_copy(point, points.first, field->limbs);
    if (!work_spend(m->work, (double)(count * n * n) * field_multiply_ns(field) / 4))
        return false;
    vec_t powers = vec_empty(field);
    for (size_t i = 0; i < count; i++)
        vec_resize(&out[i], n);
    for (size_t t = 0; t < n; t++, point_advance(point, 1, field)) {
        list_powers(&powers, n, point);
        for (const vec_t *p = polynomials; p < polynomials + count; p++)
            scalars_dot_reversed(vec_at(&out[p - polynomials], t), p->words,
                                 vec_at(&powers, n - p->length), p->length, field);
    }
    vec_clear(&powers);
    return true;
}
