/* Massey's steps one at a time, on the residuals, in any finite field but GF(2). A miss is
 * cancelled by multiplying across, so there is no division, and each row comes out as some multiple
 * of itself. */
#include "base/util.h"
#include "engine/scalar/steps.h"
#include "field/scalar.h"

#define FEW_WORDS 2048 /* for which an aligned block would cost a good part of the steps */

/* A row of the matrix with its residual, which starts at the present step. The two entries are
 * interleaved, and have zeros on both sides, so that moving `entries` down multiplies them by x. */
typedef struct {
    uint64_t *residual, *entries;
    size_t length; /* coefficients of each entry */
    uint64_t *home;
} row_t;

static size_t row_words(size_t count, size_t limbs)
{
    return (5 * count + 4) * limbs;
}

static row_t row_at(uint64_t *home, size_t count, size_t limbs)
{
    return (row_t){home, home + 3 * count * limbs, 1, home};
}

static void start_row(row_t *row, const vec_t *residual, size_t count, size_t index)
{
    size_t limbs = residual->field->limbs;
    words_copy(row->residual, residual->words, size_min(count, residual->length) * limbs);
    row->entries[index * limbs] = 1;
}

static void finish_row(vec_t entries[2], const row_t *row)
{
    const size_t limbs = entries->field->limbs;
    for (size_t column = 0; column < 2; column++) {
        vec_t *entry = &entries[column];
        vec_allot(entry, row->length, limbs); /* room to add x times its neighbour */
        for (size_t i = 0; limbs == 1 && i < row->length; i++)
            entry->words[i] = row->entries[2 * i + column];
        for (size_t i = 0; limbs > 1 && i < row->length; i++)
            element_copy(vec_at(entry, i), row->entries + (2 * i + column) * limbs, limbs);
        vec_trim(entry);
    }
}

/* The factors of c and b that cancel the first coefficient of their residuals. */
static void cross_factors(uint64_t *factors, const row_t *c, const row_t *b, const field_t *field)
{
    element_copy(factors, b->residual, field->limbs);
    if (field->kind == FIELD_WORD)
        factors[1] = field->word.p - *c->residual;
    else
        scalar_negate(factors + field->limbs, c->residual, field);
}

/* A step that is no jump, with `left` coefficients in the residuals. */
static void mend(row_t *c, const row_t *b, size_t left, const field_t *field)
{
    const size_t limbs = field->limbs;
    uint64_t factors[2 * FIELD_MAX_LIMBS];
    cross_factors(factors, c, b, field);
    c->length = size_max(c->length, b->length);
    field->arithmetic->mix(c->residual + limbs,
                           (const uint64_t *[]){c->residual + limbs, b->residual + limbs}, factors,
                           2, left - 1, field);
    field->arithmetic->mix(c->entries, (const uint64_t *[]){c->entries, b->entries}, factors, 2,
                           2 * c->length, field);
}

/* Turns the cross factors (u, v) into those of c, b and xc that cancel two coefficients: uv, vv,
 * and the next miss. Each is over the same constant. */
static void factors_for_two_steps(uint64_t *factors, const row_t *c, const row_t *b,
                                  const field_t *field)
{
    const size_t limbs = field->limbs;
    if (field->kind == FIELD_WORD) {
        const modulus_t *m = &field->word;
        const wide_t u = factors[0], v = factors[1];
        factors[0] = mod_reduce(u * v, m);
        factors[1] = mod_reduce(v * v, m);
        factors[2] =
            mod_add(mod_reduce(u * c->residual[1], m), mod_reduce(v * b->residual[1], m), m->p);
        return;
    }
    uint64_t for_u[3 * FIELD_MAX_LIMBS], cross[2 * FIELD_MAX_LIMBS];
    words_copy(cross, factors, 2 * limbs);
    words_zero(for_u, 2 * limbs);
    element_copy(for_u + 2 * limbs, c->residual + limbs, limbs);
    element_copy(factors + 2 * limbs, b->residual + limbs, limbs);
    field->arithmetic->mix(for_u, (const uint64_t *[]){for_u, factors}, cross, 2, 3, field);
    words_copy(factors, for_u, 3 * limbs);
}

/* Sets `to` to what c is after a jump. The step after one is never a jump, so it is taken in the
 * same pass if there is one left. `to` is no shorter than any row before it, so it hides what its
 * place held. Returns the steps taken. */
static size_t jump(row_t *to, const row_t *c, const row_t *b, size_t left, const field_t *field)
{
    const size_t limbs = field->limbs, steps = size_min(left, 2), ahead = steps * limbs;
    uint64_t factors[3 * FIELD_MAX_LIMBS];
    cross_factors(factors, c, b, field);
    if (steps == 2)
        factors_for_two_steps(factors, c, b, field);
    to->length = size_max(c->length + steps - 1, b->length);
    field->arithmetic->mix(
        to->residual + ahead,
        (const uint64_t *[]){c->residual + ahead, b->residual + ahead, c->residual + limbs},
        factors, steps + 1, left - steps, field);
    field->arithmetic->mix(to->entries,
                           (const uint64_t *[]){c->entries, b->entries, c->entries - 2 * limbs},
                           factors, steps + 1, 2 * to->length, field);
    return steps;
}

bool leaf_generic(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    const size_t limbs = m->field->limbs, each = row_words(count, limbs), mark = m->work->reserved;
    if (!work_spend(m->work,
                    (double)count * (20 + (double)count * field_multiply_ns(m->field) / 4)))
        return false;
    _Alignas(64) uint64_t few[FEW_WORDS];
    uint64_t *words = 3 * each <= FEW_WORDS ? few : multiplier_scratch(m, 3 * each);
    if (!words)
        return false;
    uint64_t *spare = words + 2 * each;
    words_zero(words, 3 * each);
    row_t c = row_at(words, count, limbs), b = row_at(words + each, count, limbs);
    start_row(&c, &residuals[0], count, 0);
    start_row(&b, &residuals[1], count, 1);
    element_copy(b.residual, walk->miss, limbs);
    for (size_t left = count, steps; left > 0; left -= steps, walk->length += steps) {
        const bool misses = !scalar_is_zero(c.residual, m->field);
        steps = 1;
        if (misses && 2 * walk->degree <= walk->length) {
            row_t mended = row_at(spare, count, limbs);
            steps = jump(&mended, &c, &b, left, m->field);
            spare = b.home;
            b = c;
            c = mended;
            walk->degree = walk->length + 1 - walk->degree;
            walk->jumps[walk->length / 64] |= (uint64_t)1 << walk->length % 64;
        } else if (misses) {
            mend(&c, &b, left, m->field);
        }
        c.residual += steps * limbs;
        b.entries -= 2 * steps * limbs;
        b.length += steps;
    }
    element_copy(walk->miss, b.residual, limbs);
    finish_row(matrix, &c);
    finish_row(matrix + 2, &b);
    work_release_to(m->work, mark);
    return true;
}
