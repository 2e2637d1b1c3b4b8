#include "poly/residue.h"

#include <flint/fmpq_poly.h>

#include "base/isolate.h"
#include "base/util.h"
#include "field/packing.h"

#define MOST_SCHOOLBOOK 32

/* Cancels the top of a with a monic b, and does the same to a's companion. */
static bool cancel_top(vec_t *a, const vec_t *b, vec_t *companion, const vec_t *b_companion,
                       work_t *work)
{
    vec_t top = vec_empty(a->field);
    bool ok = true;
    while (ok && a->length >= b->length) {
        size_t power = a->length - b->length;
        vec_assign(&top, a, a->length - 1, 1);
        poly_negate(&top);
        poly_add_multiple(a, b, power, &top, 0);
        if (companion)
            poly_add_multiple(companion, b_companion, power, &top, 0);
        vec_trim(a);
        ok = work_spend(work, 100 + (double)b->length * (field_multiply_ns(a->field) +
                                                         10 * (double)vec_bytes(&top)));
    }
    vec_clear(&top);
    return ok;
}

bool residue_reduce(vec_t *a, const vec_t *f, multiplier_t *m)
{
    if (a->length <= f->length + MOST_SCHOOLBOOK)
        return cancel_top(a, f, NULL, NULL, m->work);
    vec_t quotient = vec_empty(m->field);
    bool ok = poly_divide(&quotient, a, a, f, m);
    vec_clear(&quotient);
    return ok;
}

bool residue_multiply(vec_t *out, const vec_t *a, const vec_t *b, const vec_t *f, multiplier_t *m)
{
    return poly_multiply(out, a, b, m) && residue_reduce(out, f, m);
}

/* Takes a and f. */
static void pack_rational_inverse(buffer_t *result, const char *input)
{
    vec_t operand = vec_empty(&field_of_rationals), inverse = operand;
    fmpq_poly_t p[5]; /* a, f, their gcd, and its two cofactors */
    for (size_t i = 0; i < COUNT_OF(p); i++)
        fmpq_poly_init(p[i]);
    for (size_t i = 0; i < 2; i++) {
        unpack_vec(&operand, &input);
        for (size_t j = operand.length; j-- > 0;)
            fmpq_poly_set_coeff_fmpq(p[i], (slong)j, vec_rational(&operand, j));
    }
    vec_clear(&operand);
    fmpq_poly_xgcd(p[2], p[3], p[4], p[0], p[1]);
    vec_resize(&inverse, (size_t)fmpq_poly_length(p[3]));
    for (size_t j = 0; j < inverse.length; j++)
        fmpq_poly_get_coeff_fmpq(vec_rational(&inverse, j), p[3], (slong)j);
    pack_vec(result, &inverse);
    vec_clear(&inverse);
    for (size_t i = 0; i < COUNT_OF(p); i++)
        fmpq_poly_clear(p[i]);
}

/* Euclid's fractions would swell, so FLINT does it modulo primes. The result has as many
 * coefficients as f, each as long as the two inputs together. */
static bool invert_rational(vec_t *out, const vec_t *a, const vec_t *f, work_t *work)
{
    const double bytes = (double)f->length * (double)(vec_bytes(a) + vec_bytes(f));
    buffer_t input = {0}, packed = {0};
    pack_vec(&input, a);
    pack_vec(&input, f);
    bool ok = work_reserve(work, 6 * bytes) && isolate_run(&packed, pack_rational_inverse, &input,
                                                           bytes * (300 + bytes / 1000), work);
    if (ok)
        unpack_vec(out, &(const char *){packed.data});
    buffer_clear(&input);
    buffer_clear(&packed);
    return ok;
}

/* r = u a modulo f holds for both rows. */
static bool invert_by_euclid(vec_t *out, const vec_t *a, const vec_t *f, work_t *work)
{
    vec_t v[4], *r = v, *u = v + 2;
    vecs_init(v, COUNT_OF(v), a->field);
    poly_set(&r[0], f);
    poly_set(&r[1], a);
    poly_monomial(&u[1], 0);
    bool ok = true;
    for (; ok; vec_swap(&r[0], &r[1]), vec_swap(&u[0], &u[1])) {
        vec_append(&u[1], &r[1], r[1].length - 1, 1); /* to be divided by */
        poly_normalise(&u[1], u[1].length - 1);
        vec_resize(&u[1], u[1].length - 1);
        poly_normalise(&r[1], r[1].length - 1);
        if (r[1].length == 1)
            break;
        ok = cancel_top(&r[0], &r[1], &u[0], &u[1], work);
    }
    vec_trim(&u[1]);
    vec_swap(out, &u[1]);
    vecs_clear(v, COUNT_OF(v));
    return ok;
}

bool residue_invert(vec_t *out, const vec_t *a, const vec_t *f, multiplier_t *m)
{
    if (a->length == 1)
        return poly_invert_series(out, a, 1, m);
    return field_is_finite(m->field) ? invert_by_euclid(out, a, f, m->work)
                                     : invert_rational(out, a, f, m->work);
}
