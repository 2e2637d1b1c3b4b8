#include "analysis/closed_text.h"

#include <flint/ulong_extras.h>
#include <inttypes.h>

#include "base/util.h"
#include "field/element.h"

/* Up to this multiplicity, binomials over Q are multiplied out into powers of n. */
#define MOST_EXPANDED 64
#define MOST_ABSORBED_INDEX 16
#define TRIAL_SQUARES 10000

static bool is_expanded(const closed_part_t *part)
{
    return !field_is_finite(part->factor->field) && part->multiplicity <= MOST_EXPANDED &&
           part->factor->length <= 3;
}

/* The sum over k of binomial(n, k) times coefficient `index` of weight k, by Horner's rule. */
static void expand(vec_t *out, const closed_part_t *part, size_t index)
{
    vec_t next = vec_empty(out->field), step = vec_empty(out->field);
    vec_resize(&step, 2);
    for (size_t k = part->multiplicity; k-- > 0; vec_swap(out, &next)) {
        fmpq_set_si(vec_rational(&step, 0), -(slong)k, k + 1);
        fmpq_set_si(vec_rational(&step, 1), 1, k + 1);
        vec_assign(&next, &part->weights[k], index, 1);
        poly_add_multiple(&next, out, 0, &step, 0);
        poly_add_multiple(&next, out, 1, &step, 1);
        vec_trim(&next);
    }
    vec_clear(&next);
    vec_clear(&step);
}

/* A number beside a number needs its dot. */
static void put_dot(const sum_t *sum)
{
    const buffer_t *out = sum->out;
    if (out->size >= 2 && out->data[out->size - 1] == ' ' &&
        (is_digit(out->data[out->size - 2]) || out->data[out->size - 2] == '}'))
        sum_put(sum, "", "\\cdot ");
}

static void put_root_power(const sum_t *sum, const vec_t *root)
{
    fmpq_t r;
    fmpq_init(r);
    vec_get(r, root, 0);
    bool plain = fmpq_sgn(r) > 0 && fmpz_is_one(fmpq_denref(r));
    if (plain)
        put_dot(sum);
    else
        sum_put(sum, "(", "\\left(");
    sum_element(&(sum_t){sum->out, sum->notation, 0}, root, 0, false);
    sum_put(sum, plain ? "^n" : ")^n", plain ? "^{n}" : "\\right)^{n}");
    fmpq_clear(r);
}

static void put_binomial(const sum_t *sum, size_t k)
{
    if (k == 1)
        sum_put(sum, "n*", "n ");
    else if (k > 1)
        buffer_printf(sum->out, is_latex(sum) ? "\\binom{n}{%zu} " : "binomial(n, %zu)*", k);
}

/* Takes back the sign of multiplication that was written last, or writes the 1 that was left out.
 */
static void end_product(const sum_t *sum, size_t start)
{
    buffer_t *out = sum->out;
    bool bare = out->size == start || out->data[out->size - 1] == '-' ||
                (out->size >= start + 2 && is_one_of(out->data[out->size - 2], "+-"));
    if (bare)
        buffer_add_char(out, '1');
    else
        out->size--;
}

/* 2*2^n is 2^(n + 1). False, with nothing written, unless the weight is such a power. */
static bool add_shifted_power(sum_t *sum, const vec_t *weight, const vec_t *root)
{
    const fmpq *r = vec_rational(root, 0), *c = vec_rational(weight, 0);
    if (weight->length != 1 || !fmpz_is_one(fmpq_denref(r)) || fmpq_cmp_ui(r, 1) <= 0)
        return false;
    fmpz_t top, bottom;
    fmpz_init(top);
    fmpz_init(bottom);
    const slong shift = fmpz_remove(top, fmpq_numref(c), fmpq_numref(r)) -
                        fmpz_remove(bottom, fmpq_denref(c), fmpq_numref(r));
    const bool is_power = shift != 0 && fmpz_is_pm1(top) && fmpz_is_one(bottom);
    if (is_power) {
        sum_sign(sum, fmpq_sgn(c) < 0);
        integer_write(sum->out, fmpq_numref(r));
        sum_put(sum, "^(", "^{");
        sum_index(sum, 1, 'n', shift);
        sum_put(sum, ")", "}");
    }
    fmpz_clear(top);
    fmpz_clear(bottom);
    return is_power;
}

static bool add_linear(sum_t *sum, const closed_part_t *part, work_t *work)
{
    vec_t root = vec_empty(part->factor->field), in_n = vec_empty(root.field);
    vec_assign(&root, part->factor, 0, 1);
    poly_negate(&root);
    bool ok = true, unit = poly_is_one(&root);
    if (is_expanded(part))
        expand(&in_n, part, 0);
    if (in_n.length > 0 && add_shifted_power(sum, &in_n, &root))
        vec_resize(&in_n, 0);
    if (in_n.length > 0)
        ok = unit ? sum_polynomial(sum, &in_n, "n", work) : sum_factor(sum, &in_n, "n", work);
    if (in_n.length > 0 && !unit)
        put_root_power(sum, &root);
    for (size_t k = part->multiplicity; ok && !is_expanded(part) && k-- > 0;) {
        const size_t start = sum->out->size;
        if (part->weights[k].length == 0)
            continue;
        ok = sum_factor(sum, &part->weights[k], "r", work);
        put_binomial(sum, k);
        if (unit)
            end_product(sum, start);
        else
            put_root_power(sum, &root);
    }
    vec_clear(&root);
    vec_clear(&in_n);
    return ok;
}

/* The roots are middle + scale sqrt(radicand) and its conjugate. */
typedef struct {
    fmpq_t middle, scale;
    fmpz_t radicand;
    buffer_t radical; /* as it is written */
} surd_t;

static void find_surd(surd_t *s, const vec_t *f, notation_t notation)
{
    fmpq_div_2exp(s->middle, vec_rational(f, 1), 1);
    fmpq_neg(s->middle, s->middle);
    fmpq_mul(s->scale, s->middle, s->middle);
    fmpq_sub(s->scale, s->scale, vec_rational(f, 0));
    fmpz_mul(s->radicand, fmpq_numref(s->scale), fmpq_denref(s->scale));
    fmpz_one(fmpq_numref(s->scale));
    for (ulong p = 2; p < TRIAL_SQUARES && fmpz_bits(s->radicand) + 2 >= 2 * (ulong)bit_length(p);
         p = n_nextprime(p, 1)) {
        for (; fmpz_fdiv_ui(s->radicand, p * p) == 0; fmpq_mul_ui(s->scale, s->scale, p))
            fmpz_divexact_ui(s->radicand, s->radicand, p * p);
    }
    const sum_t radical = {&s->radical, notation, 0};
    if (fmpz_equal_si(s->radicand, -1)) {
        sum_put(&radical, "I", "i");
        return;
    }
    sum_put(&radical, "sqrt(", "\\sqrt{");
    integer_write(&s->radical, s->radicand);
    sum_put(&radical, ")", "}");
}

/* (1 + sqrt(5))/2 and the like. */
static void put_surd_power(const sum_t *sum, surd_t *s)
{
    vec_t top = vec_empty(&field_of_rationals);
    fmpz_t bottom;
    fmpz_init(bottom);
    fmpz_lcm(bottom, fmpq_denref(s->middle), fmpq_denref(s->scale));
    vec_resize(&top, 2);
    fmpq_mul_fmpz(vec_rational(&top, 0), s->middle, bottom);
    fmpq_mul_fmpz(vec_rational(&top, 1), s->scale, bottom);
    bool over = !fmpz_is_one(bottom);
    sum_t inner = {sum->out, sum->notation, 0};
    sum_put(sum, over ? "((" : "(", over ? "\\left(\\frac{" : "\\left(");
    if (!vec_is_zero(&top, 0))
        sum_coefficient(&inner, vec_rational(&top, 0), false);
    sum_coefficient(&inner, vec_rational(&top, 1), true);
    buffer_add(sum->out, s->radical.data, s->radical.size);
    if (over) {
        sum_put(sum, ")/", "}{");
        integer_write(sum->out, bottom);
        sum_put(sum, "", "}");
    }
    sum_put(sum, ")^n", "\\right)^{n}");
    fmpz_clear(bottom);
    vec_clear(&top);
}

/* (u + v radical) times the root's power, where u and v are polynomials in n. */
static bool add_conjugate(sum_t *sum, const vec_t *u, const vec_t *v, surd_t *s, work_t *work)
{
    bool ok = true, both = u->length > 0 && v->length > 0;
    sum_t inner = {sum->out, sum->notation, 0};
    if (both) {
        sum_sign(sum, false);
        sum_put(sum, "(", "\\left(");
        ok = sum_polynomial(&inner, u, "n", work);
    }
    ok = ok && sum_factor(both ? &inner : sum, v->length ? v : u, "n", work);
    if (v->length > 0) {
        buffer_add(sum->out, s->radical.data, s->radical.size);
        sum_put(sum, both ? ")*" : "*", both ? "\\right) " : " ");
    }
    put_surd_power(sum, s);
    return ok;
}

static bool add_quadratic(sum_t *sum, const closed_part_t *part, work_t *work)
{
    const field_t *field = part->factor->field;
    vec_t v[4], *u = &v[0], *slope = &v[1], *of_radical = &v[2], *numbers = &v[3];
    vecs_init(v, COUNT_OF(v), field);
    surd_t s = {.middle = {{0, 1}}, .scale = {{0, 1}}};
    find_surd(&s, part->factor, sum->notation);
    expand(u, part, 0);
    expand(slope, part, 1);
    vec_resize(numbers, 2);
    vec_set(numbers, 0, s.middle);
    vec_set(numbers, 1, s.scale);
    poly_add_multiple(u, slope, 0, numbers, 0);
    poly_add_multiple(of_radical, slope, 0, numbers, 1);
    vec_trim(u);
    bool ok = true;
    for (size_t side = 0; ok && side < 2 && u->length + of_radical->length > 0; side++) {
        ok = add_conjugate(sum, u, of_radical, &s, work);
        poly_negate(of_radical);
        fmpq_neg(s.scale, s.scale);
    }
    vecs_clear(v, COUNT_OF(v));
    fmpq_clear(s.middle);
    fmpq_clear(s.scale);
    fmpz_clear(s.radicand);
    buffer_clear(&s.radical);
    return ok;
}

static bool add_sum_over_roots(sum_t *sum, const closed_part_t *part, work_t *work)
{
    bool ok = true;
    for (size_t k = part->multiplicity; ok && k-- > 0;) {
        sum_t inner = {sum->out, sum->notation, 0}, equation = inner;
        if (part->weights[k].length == 0)
            continue;
        sum_sign(sum, false);
        sum_put(sum, "sum(", "\\sum_{");
        ok = !is_latex(sum) || sum_polynomial(&equation, part->factor, "r", work);
        sum_put(sum, "", " = 0} \\left(");
        ok = ok && sum_factor(&inner, &part->weights[k], "r", work);
        put_binomial(sum, k);
        sum_put(sum, "r^n, r = RootOf(", "r^{n}\\right)");
        ok = ok && (is_latex(sum) || sum_polynomial(&equation, part->factor, "x", work));
        sum_put(sum, "))", "");
    }
    return ok;
}

/* Over Q the higher degrees come first, and then the roots that are largest in size. */
static int compare_parts(const void *left, const void *right)
{
    const vec_t *a = ((const closed_part_t *)left)->factor,
                *b = ((const closed_part_t *)right)->factor;
    if (a->length != b->length)
        return a->length > b->length ? -1 : 1;
    fmpq_t x, y;
    fmpq_init(x);
    fmpq_init(y);
    fmpq_abs(x, vec_rational(a, 0));
    fmpq_abs(y, vec_rational(b, 0));
    int order = fmpq_cmp(y, x);
    for (size_t i = 0; order == 0 && i < a->length; i++)
        order = fmpq_cmp(vec_rational(b, i), vec_rational(a, i));
    fmpq_clear(x);
    fmpq_clear(y);
    return order;
}

static bool write_parts(buffer_t *out, const closed_form_t *form, notation_t notation, work_t *work)
{
    closed_part_t *parts = mem_resize(NULL, form->count, sizeof *parts);
    for (size_t i = 0; i < form->count; i++)
        parts[i] = form->parts[i];
    if (form->count > 0 && !field_is_finite(parts->factor->field))
        qsort(parts, form->count, sizeof *parts, compare_parts);
    sum_t sum = {out, notation, 0};
    bool ok = true;
    for (const closed_part_t *part = parts; ok && part != END_OF(parts, form->count); part++) {
        const size_t before = out->size;
        ok = part->factor->length == 2 ? add_linear(&sum, part, work)
             : is_expanded(part)       ? add_quadratic(&sum, part, work)
                                       : add_sum_over_roots(&sum, part, work);
        ok = ok && work_spend(work, 10 * (double)(out->size - before)) &&
             work_reserve(work, 4 * (double)(out->size - before));
    }
    sum_end(&sum);
    free(parts);
    return ok;
}

bool closed_form_write(buffer_t *out, const closed_form_t *form, int64_t origin,
                       const field_t *field, notation_t notation, work_t *work)
{
    buffer_t plain = {0};
    bool ok = write_parts(&plain, form, notation, work) &&
              work_reserve(work, origin ? 4 * (double)plain.size : 0);
    if (notation == NOTATION_EXPRESSION)
        expression_open(out, field);
    for (const char *start = buffer_string(&plain), *at = start; ok && *at;) {
        const size_t size = origin ? size_max(strcspn(at, "n"), 1) : plain.size;
        if (origin && *at == 'n' && (at == start || !is_letter(at[-1])))
            buffer_printf(out, "(n %c %jd)", origin > 0 ? '-' : '+', imaxabs(origin));
        else
            buffer_add(out, at, size);
        at += size;
    }
    if (notation == NOTATION_EXPRESSION)
        expression_close(out, field);
    buffer_clear(&plain);
    return ok;
}

/* Over Q, r^-first_index would make a long coefficient. In a finite field, a negative power may be
 * evaluated as a fraction. */
int64_t closed_form_origin(const factors_t *factors, const field_t *field, int64_t first_index)
{
    if (field_is_finite(field))
        return first_index < 0 ? first_index : 0;
    bool small = true;
    for (const factor_t *f = factors->all; f != END_OF(factors->all, factors->count); f++)
        small &=
            f->polynomial.length == 2 && fmpq_height_bits(vec_rational(&f->polynomial, 0)) <= 1;
    return small || imaxabs(first_index) <= MOST_ABSORBED_INDEX ? 0 : first_index;
}
