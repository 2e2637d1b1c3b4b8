/* With S(k, x) the span of k steps from x, and v a power of two, the values S(k, first + i v) for i
 * up to k D determine all others, D being the degree. Interpolation gives those that double k. */
#include "guess/far/steps.h"

#include "analysis/probe.h"
#include "base/util.h"
#include "field/element.h"
#include "field/scalar.h"

#define LEAST_STRIDE 16
#define MOST_VALUES (1 << 23) /* in all the entries together */
#define MOST_STEP_BITS 50

typedef struct {
    const equation_t *e;
    const field_t *field;
    size_t order, entries;
    uint64_t point[FIELD_MAX_LIMBS]; /* the n of the next step */
    vec_t span, step, scratch;
    multiplier_t *m;
} walker_t;

static void set_word(uint64_t *out, uint64_t value, const field_t *field)
{
    words_zero(out, field->limbs);
    *out = fmpz_cmp_ui(field->order, value) > 0 ? value : value % fmpz_get_ui(field->order);
}

static void add_word(uint64_t *sum, uint64_t value, const field_t *field)
{
    uint64_t one[FIELD_MAX_LIMBS], addend[FIELD_MAX_LIMBS];
    set_word(one, 1, field);
    set_word(addend, value, field);
    scalar_add_product(sum, addend, one, field);
}

static inline void multiply(uint64_t *out, const uint64_t *a, const uint64_t *b,
                            const field_t *field)
{
    if (field->kind == FIELD_WORD)
        *out = mod_mul(*a, *b, &field->word);
    else
        scalar_multiply(out, a, b, field);
}

/* out = later earlier. Entry j of each is `stride` elements after entry j - 1. */
static void compose(uint64_t *out, const uint64_t *later, const uint64_t *earlier, size_t stride,
                    const walker_t *w)
{
    const size_t r = w->order, words = stride * w->field->limbs;
    for (size_t i = 0; i < r; i++) {
        for (size_t j = 0; j < r; j++) {
            uint64_t *sum = out + (i * r + j) * words;
            multiply(sum, later + i * r * words, earlier + j * words, w->field);
            for (size_t k = 1; k < r; k++)
                scalar_add_product(sum, later + (i * r + k) * words, earlier + (k * r + j) * words,
                                   w->field);
        }
    }
    multiply(out + r * r * words, later + r * r * words, earlier + r * r * words, w->field);
}

static void evaluate(uint64_t *out, const vec_t *row, const uint64_t *point, const field_t *field)
{
    uint64_t next[FIELD_MAX_LIMBS];
    words_zero(out, field->limbs);
    for (size_t j = row->length; j-- > 0; element_copy(out, next, field->limbs)) {
        element_copy(next, vec_at(row, j), field->limbs);
        scalar_add_product(next, out, point, field);
    }
}

static void find_step(walker_t *w, const uint64_t *point)
{
    const size_t r = w->order;
    uint64_t *lead = vec_at(&w->step, r * r);
    evaluate(lead, &w->e->rows[r], point, w->field);
    for (size_t j = 0; j < r; j++) {
        uint64_t *last = vec_at(&w->step, (r - 1) * r + j);
        evaluate(last, &w->e->rows[j], point, w->field);
        scalar_negate(last, last, w->field);
        if (j > 0)
            element_copy(vec_at(&w->step, (j - 1) * r + j), lead, w->field->limbs);
    }
}

static void set_identity(vec_t *span, const walker_t *w)
{
    vec_resize(span, 0);
    vec_resize(span, w->entries);
    for (size_t i = 0; i < w->order; i++)
        *vec_at(span, i * (w->order + 1)) = 1;
    *vec_at(span, w->entries - 1) = 1;
}

static bool extend_span(vec_t *span, const vec_t *later, walker_t *w)
{
    compose(w->scratch.words, later->words, span->words, 1, w);
    vec_swap(span, &w->scratch);
    return work_spend(w->m->work, (double)(w->entries * (w->order + w->e->degree)) * 3 *
                                      field_multiply_ns(w->field));
}

static bool walk(vec_t *span, uint64_t *point, uint64_t count, walker_t *w)
{
    bool ok = true;
    for (; ok && count > 0; count--, add_word(point, 1, w->field)) {
        find_step(w, point);
        ok = extend_span(span, &w->step, w);
    }
    return ok;
}

/* For x = start, start + 1, ...: the products of the first so many, and the inverses of those. */
static void running_products(vec_t *products, vec_t *inverses, const uint64_t *start, size_t count,
                             const field_t *field)
{
    const size_t limbs = field->limbs;
    uint64_t x[FIELD_MAX_LIMBS], one[FIELD_MAX_LIMBS], minus_one[FIELD_MAX_LIMBS];
    set_word(one, 1, field);
    scalar_negate(minus_one, one, field);
    vec_allot(products, count + 1, 0);
    vec_allot(inverses, count + 1, 0);
    element_copy(products->words, one, limbs);
    element_copy(x, start, limbs);
    for (size_t i = 0; i < count; i++, scalar_add_product(x, one, one, field))
        multiply(vec_at(products, i + 1), vec_at(products, i), x, field);
    scalar_invert(vec_at(inverses, count), vec_at(products, count), field);
    for (size_t i = count; i-- > 0;) {
        scalar_add_product(x, minus_one, one, field);
        multiply(vec_at(inverses, i), vec_at(inverses, i + 1), x, field);
    }
}

/* The values at 0 .. d of each entry, times Lagrange's weights. */
static void weigh_values(vec_t *weighted, const vec_t *values, size_t stride, size_t d,
                         const walker_t *w)
{
    vec_t v[2], *weights = v, *inverses = &v[1];
    vecs_init(v, COUNT_OF(v), w->field);
    uint64_t one[FIELD_MAX_LIMBS];
    set_word(one, 1, w->field);
    running_products(weights, inverses, one, d, w->field);
    for (size_t i = 0; i <= d; i++) {
        multiply(vec_at(weights, i), vec_at(inverses, i), vec_at(inverses, d - i), w->field);
        if ((d - i) % 2)
            scalar_negate(vec_at(weights, i), vec_at(weights, i), w->field);
    }
    for (size_t j = 0; j < w->entries; j++) {
        vec_allot(&weighted[j], d + 1, 0);
        for (size_t i = 0; i <= d; i++)
            multiply(vec_at(&weighted[j], i), vec_at(values, j * stride + i), vec_at(weights, i),
                     w->field);
        vec_trim(&weighted[j]);
    }
    vecs_clear(v, COUNT_OF(v));
}

typedef struct {
    vec_t *into; /* entry j's values go from j stride + at */
    size_t stride, at, count;
} target_t;

/* The values at start, start + 1, ..., none of which is one of 0 .. d. */
static bool interpolate(target_t to, const vec_t *weighted, size_t d, const uint64_t *start,
                        walker_t *w)
{
    const field_t *field = w->field;
    vec_t *sums = vecs_new(w->entries + 3, field), *products = sums + w->entries,
          *inverses = products + 1, *reciprocals = products + 2;
    uint64_t lowest[FIELD_MAX_LIMBS];
    scalar_negate(lowest, start, field);
    add_word(lowest, d, field);
    scalar_negate(lowest, lowest, field);
    running_products(products, inverses, lowest, d + to.count, field);
    vec_allot(reciprocals, d + to.count, 0);
    for (size_t i = 0; i < d + to.count; i++)
        multiply(vec_at(reciprocals, i), vec_at(products, i), vec_at(inverses, i + 1), field);
    bool ok = work_spend(w->m->work, (double)((d + to.count) * (6 + w->entries)) * 3 *
                                         field_multiply_ns(field));
    for (size_t j = 0; ok && j < w->entries; j++) {
        ok = poly_multiply_window(&sums[j], &weighted[j], reciprocals, d, to.count, w->m);
        vec_resize(&sums[j], to.count);
    }
    for (size_t i = 0; ok && i < to.count; i++) {
        multiply(lowest, vec_at(products, i + d + 1), vec_at(inverses, i), field);
        for (size_t j = 0; j < w->entries; j++)
            multiply(vec_at(to.into, j * to.stride + to.at + i), vec_at(&sums[j], i), lowest,
                     field);
    }
    vecs_free(sums, w->entries + 3);
    return ok;
}

/* values[j (v D + 1) + i] becomes entry j of S(v, point + i v). */
static bool find_strides(vec_t *values, vec_t *weighted, size_t v, walker_t *w)
{
    const size_t degree = w->e->degree, stride = v * degree + 1;
    vec_t shifted = vec_empty(w->field), doubled = vec_empty(w->field);
    vec_resize(values, w->entries * stride);
    vec_resize(&shifted, values->length);
    vec_resize(&doubled, values->length);
    uint64_t x[FIELD_MAX_LIMBS], inverse[FIELD_MAX_LIMBS];
    element_copy(x, w->point, w->field->limbs);
    for (size_t i = 0; i <= degree; i++, add_word(x, v, w->field)) {
        find_step(w, x);
        for (size_t j = 0; j < w->entries; j++)
            element_copy(vec_at(values, j * stride + i), vec_at(&w->step, j), w->field->limbs);
    }
    bool ok = true;
    for (size_t k = 1, d = degree; ok && k < v; k *= 2, d *= 2, vec_swap(values, &doubled)) {
        weigh_values(weighted, values, stride, d, w);
        set_word(x, d + 1, w->field);
        set_word(inverse, v / k, w->field);
        scalar_invert(inverse, inverse, w->field);
        ok = interpolate((target_t){values, stride, d + 1, d}, weighted, d, x, w) &&
             interpolate((target_t){&shifted, stride, 0, 2 * d + 1}, weighted, d, inverse, w);
        for (size_t i = 0; ok && i <= 2 * d; i++) {
            compose(vec_at(&doubled, i), vec_at(&shifted, i), vec_at(values, i), stride, w);
            ok = work_tick(w->m->work);
        }
    }
    vec_clear(&shifted);
    vec_clear(&doubled);
    return ok;
}

/* The last stride rests on every value before it, so it is checked by single steps. */
static bool check_stride(const vec_t *stride, const uint64_t *point, size_t v, walker_t *w)
{
    uint64_t x[FIELD_MAX_LIMBS];
    element_copy(x, point, w->field->limbs);
    vec_t plain = vec_empty(w->field);
    set_identity(&plain, w);
    bool ok =
        walk(&plain, x, v, w) && check_holds(vec_equal(&plain, stride), "a far term", w->m->work);
    vec_clear(&plain);
    return ok;
}

static bool take_strides(uint64_t count, size_t v, walker_t *w)
{
    const size_t d = v * w->e->degree, mark = w->m->work->reserved;
    vec_t *weighted = vecs_new(w->entries + 2, w->field), *values = weighted + w->entries,
          *one = values + 1;
    bool ok = work_reserve(w->m->work, field_vector_bytes(w->field, (double)(6 * w->entries + 8) *
                                                                        (double)d)) &&
              find_strides(values, weighted, v, w);
    if (ok && count > d + 1)
        weigh_values(weighted, values, d + 1, d, w);
    vec_resize(one, w->entries);
    for (uint64_t i = 0; ok && i < count; i++, add_word(w->point, v, w->field)) {
        uint64_t start[FIELD_MAX_LIMBS];
        set_word(start, i, w->field);
        if (i > 0 && i % (d + 1) == 0)
            ok = interpolate((target_t){values, d + 1, 0, size_min(d + 1, count - i)}, weighted, d,
                             start, w);
        for (size_t j = 0; j < w->entries; j++)
            element_copy(vec_at(one, j), vec_at(values, j * (d + 1) + i % (d + 1)),
                         w->field->limbs);
        ok = ok && extend_span(&w->span, one, w) &&
             (i + 1 < count || check_stride(one, w->point, v, w));
    }
    vecs_free(weighted, w->entries + 2);
    work_release_to(w->m->work, mark);
    return ok;
}

/* At most p steps. The points of interpolation are distinct as long as v (v D + 1) is below that.
 */
static bool take_steps(uint64_t count, walker_t *w)
{
    size_t v = 1;
    while (2 * v * (2 * v * w->e->degree + 1) < count &&
           2 * v * w->e->degree * w->entries <= MOST_VALUES)
        v *= 2;
    const uint64_t strides = v >= LEAST_STRIDE ? count / v : 0;
    return (strides == 0 || take_strides(strides, v, w)) &&
           walk(&w->span, w->point, count - strides * v, w);
}

/* The steps come round after p. */
static bool take_rounds(const fmpz_t rounds, walker_t *w)
{
    vec_t round = vec_empty(w->field), same = vec_empty(w->field);
    bool ok = take_steps(fmpz_get_ui(w->field->order), w);
    vec_swap(&round, &w->span);
    set_identity(&w->span, w);
    for (ulong bit = fmpz_bits(rounds); ok && bit-- > 0;) {
        poly_set(&same, &w->span);
        ok = extend_span(&w->span, &same, w) &&
             (!fmpz_tstbit(rounds, bit) || extend_span(&w->span, &round, w));
    }
    vec_clear(&round);
    vec_clear(&same);
    return ok;
}

bool span_modular(vec_t *span, const equation_t *e, const fmpz_t first, const fmpz_t count,
                  multiplier_t *m)
{
    const field_t *field = m->field;
    equation_t linear_at_least = *e;
    linear_at_least.degree = size_max(e->degree, 1);
    walker_t w = {&linear_at_least, field, e->order, e->order * e->order + 1, .m = m};
    w.span = w.step = w.scratch = vec_empty(field);
    fmpz_t rounds, rest;
    fmpz_init(rounds);
    fmpz_init(rest);
    fmpz_mod(rest, first, field->order);
    fmpz_get_ui_array(w.point, (slong)field->limbs, rest);
    fmpz_fdiv_qr(rounds, rest, count, field->order);
    bool ok = (fmpz_bits(fmpz_is_zero(rounds) ? rest : field->order) <= MOST_STEP_BITS ||
               fail(m->work, LIMIT_EXCEEDED,
                    "an equation is followed for at most 2^%d steps; ask for a nearer term",
                    MOST_STEP_BITS)) &&
              work_reserve(m->work, field_vector_bytes(field, 6 * (double)w.entries));
    if (ok) {
        set_identity(&w.span, &w);
        vec_resize(&w.step, w.entries);
        vec_resize(&w.scratch, w.entries);
    }
    ok = ok && (fmpz_is_zero(rounds) || take_rounds(rounds, &w)) &&
         take_steps(fmpz_get_ui(rest), &w);
    vec_swap(span, &w.span);
    vec_clear(&w.span);
    vec_clear(&w.step);
    vec_clear(&w.scratch);
    fmpz_clear(rounds);
    fmpz_clear(rest);
    return ok;
}
