/* Massey's steps over GF(2): 63 at a time in registers, then applied to whole rows at once. */
#include "base/util.h"
#include "engine/scalar/steps.h"

#define ROUND_STEPS 63 /* so that the entries of a round's matrix fit a word */
#define PART_WORDS (BINARY_LEAF_STEPS / 64 + 1 + CARRYLESS_PAD)

/* A residual is zero below the present step. */
typedef struct {
    _Alignas(64) uint64_t residuals[2][PART_WORDS];
    uint64_t matrix[4][PART_WORDS];
    size_t residual_words, entry_words; /* in use; the last word of each entry is zero */
} rows_t;

/* Each turn passes over the terms that fit and mends one miss, with no branch on whether it jumps.
 */
static void take_round(uint64_t matrix[4], uint64_t c, uint64_t b, size_t count, walk_t *walk)
{
    uint64_t c0 = 1, c1 = 0, b0 = 0, b1 = 1, jumps = 0;
    uint64_t surplus = walk->length - 2 * walk->degree; /* in two's complement */
    for (uint64_t end = (uint64_t)1 << count, step = 1;;) {
        const int fitting = __builtin_ctzll(c | end);
        c >>= fitting;
        end >>= fitting;
        step <<= fitting;
        b0 <<= fitting;
        b1 <<= fitting;
        surplus += (uint64_t)fitting;
        if (end == 1)
            break;
        const uint64_t jump = (surplus >> 63) - 1;
        c ^= b;
        c0 ^= b0;
        c1 ^= b1;
        b ^= c & jump; /* the old row c, on a jump */
        b0 ^= c0 & jump;
        b1 ^= c1 & jump;
        surplus = (surplus ^ jump) + jump;
        jumps |= step & jump;
    }
    bits_xor(walk->jumps, walk->length, &jumps, 0, count);
    walk->length += count;
    walk->degree = (walk->length - surplus) / 2;
    words_copy(matrix, (uint64_t[]){c0, c1, b0, b1}, 4);
}

static void apply_round(rows_t *rows, const uint64_t round[4], size_t done,
                        const carryless_kernel_t *kernel)
{
    const size_t first = done / 64 / CARRYLESS_PAD * CARRYLESS_PAD;
    kernel->mul_column(rows->residuals[0] + first, rows->residuals[1] + first,
                       rows->residual_words - first, round);
    uint64_t top = 0;
    for (size_t j = 0; j < 2; j++) {
        kernel->mul_column(rows->matrix[j], rows->matrix[j + 2], rows->entry_words, round);
        top |= rows->matrix[j][rows->entry_words - 1] | rows->matrix[j + 2][rows->entry_words - 1];
    }
    rows->entry_words += top != 0;
}

bool leaf_binary(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk)
{
    if (!work_spend(walk->multiplier->work, 3 * (double)count))
        return false;
    rows_t rows = {
        .matrix = {{1}, {0}, {0}, {1}}, .residual_words = ceil_div(count, 64), .entry_words = 2};
    for (size_t r = 0; r < 2; r++)
        bits_xor(rows.residuals[r], 0, residuals[r].words, 0, size_min(count, residuals[r].length));
    rows.residuals[1][0] |= 1;
    for (size_t done = 0; done < count; done += ROUND_STEPS) {
        const size_t steps = size_min(ROUND_STEPS, count - done);
        uint64_t round[4];
        take_round(round, bits_at(rows.residuals[0], done, steps),
                   bits_at(rows.residuals[1], done, steps), steps, walk);
        apply_round(&rows, round, done, walk->multiplier->field->kernel->carryless);
    }
    for (size_t i = 0; i < 4; i++) {
        vec_allot(&matrix[i], 64 * rows.entry_words, 0);
        words_copy(matrix[i].words, rows.matrix[i], rows.entry_words);
        vec_trim(&matrix[i]);
    }
    return true;
}
