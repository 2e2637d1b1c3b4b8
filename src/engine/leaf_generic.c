/* Massey's steps one at a time, on the residuals, in any finite field but GF(2). */
#include "base/util.h"
#include "engine/steps.h"

/* A row of the matrix with its residual. The two entries are interleaved, so that one addmul
 * serves both. The residual starts at the present step. */
typedef struct {
    uint64_t *residual, *entries;
    size_t length; /* coefficients of each entry */
    size_t shift;  /* the entries are still to be multiplied by x^shift */
} row_t;

static row_t row_at(uint64_t *words, size_t count, size_t limbs)
{
    return (row_t){.residual = words, .entries = words + count * limbs, .length = 1};
}

static void start_row(row_t *row, const vec_t *residual, size_t count, size_t index)
{
    size_t limbs = residual->field->limbs;
    words_copy(row->residual, residual->words, size_min(count, residual->length) * limbs);
    row->entries[index * limbs] = 1;
}

static void finish_row(vec_t entries[2], const row_t *row)
{
    size_t limbs = entries->field->limbs;
    for (size_t column = 0; column < 2; column++) {
        vec_t *entry = &entries[column];
        vec_resize(entry, 0);
        vec_resize(entry, row->shift + row->length);
        uint64_t *to = vec_at(entry, row->shift);
        for (size_t i = 0; i < row->length; i++) {
            for (size_t j = 0; j < limbs; j++)
                to[i * limbs + j] = row->entries[(2 * i + column) * limbs + j];
        }
        vec_trim(entry);
    }
}

/* Cancels the first of the `left` coefficients of c's residual with a multiple of b. */
static void mend(row_t *c, const row_t *b, size_t left, const walk_t *walk)
{
    const field_t *field = walk->multiplier->field;
    const arithmetic_t *arithmetic = field->arithmetic;
    size_t limbs = field->limbs;
    uint64_t factor[FIELD_MAX_LIMBS];
    words_zero(factor, limbs);
    arithmetic->addmul(factor, c->residual, 1, walk->pivot, field);
    arithmetic->addmul(c->residual + limbs, b->residual + limbs, left - 1, factor, field);
    arithmetic->addmul(c->entries + 2 * b->shift * limbs, b->entries, 2 * b->length, factor, field);
    c->length = size_max(c->length, b->shift + b->length);
}

static void mend_and_jump(row_t *c, row_t *b, row_t *spare, size_t left, walk_t *walk)
{
    const field_t *field = walk->multiplier->field;
    row_t old = {spare->residual, spare->entries, c->length, 0};
    words_copy(old.residual, c->residual, left * field->limbs);
    words_copy(old.entries, c->entries, 2 * c->length * field->limbs);
    mend(c, b, left, walk);
    *spare = *b;
    *b = old;
    field->arithmetic->negated_inverse(walk->pivot, old.residual, field);
    walk->degree = walk->length + 1 - walk->degree;
    walk->jumps[walk->length / 64] |= (uint64_t)1 << walk->length % 64;
}

bool leaf_generic(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk)
{
    multiplier_t *m = walk->multiplier;
    size_t limbs = m->field->limbs, row_words = (3 * count + 2) * limbs, mark = m->work->reserved;
    if (!work_spend(m->work, (double)count * (60 + (double)count * field_multiply_ns(m->field))))
        return false;
    uint64_t *words = multiplier_scratch(m, 3 * row_words);
    if (!words)
        return false;
    words_zero(words, 2 * row_words);
    row_t c = row_at(words, count, limbs), b = row_at(words + row_words, count, limbs);
    row_t spare = row_at(words + 2 * row_words, count, limbs);
    start_row(&c, &residuals[0], count, 0);
    start_row(&b, &residuals[1], count, 1);
    for (size_t left = count; left > 0; left--, walk->length++, b.shift++, c.residual += limbs) {
        if (mpn_zero_p(c.residual, (mp_size_t)limbs))
            continue;
        if (2 * walk->degree <= walk->length)
            mend_and_jump(&c, &b, &spare, left, walk);
        else
            mend(&c, &b, left, walk);
    }
    finish_row(matrix, &c);
    finish_row(matrix + 2, &b);
    work_release_to(m->work, mark);
    return true;
}
