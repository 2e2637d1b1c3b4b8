/* Massey's steps over GF(2): 63 at a time in registers, then applied to whole rows at once. */
#include "base/util.h"
#include "engine/steps.h"

#define ROUND_STEPS 63 /* so that the entries of a round's matrix fit a word */
#define PART_WORDS (BINARY_LEAF_STEPS / 64 + 1)
#define ROW_WORDS ((size_t)3 * PART_WORDS)

/* The residual and the two entries end to end, each with a word of room for a product. */
typedef struct {
    uint64_t before[CARRYLESS_PAD], words[ROW_WORDS], after[CARRYLESS_PAD];
} row_t;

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

static void apply_round(row_t rows[2], const uint64_t matrix[4], const carryless_kernel_t *kernel)
{
    uint64_t sums[2][ROW_WORDS + CARRYLESS_PAD] = {{0}};
    for (size_t i = 0; i < 4; i++)
        kernel->mul_window(sums[i / 2], 0, ROW_WORDS, &matrix[i], 1, rows[i % 2].words, ROW_WORDS);
    for (size_t r = 0; r < 2; r++) {
        for (size_t i = 0; i + 1 < PART_WORDS; i++)
            rows[r].words[i] = sums[r][i] >> ROUND_STEPS | sums[r][i + 1] << (64 - ROUND_STEPS);
        words_copy(rows[r].words + PART_WORDS, sums[r] + PART_WORDS, ROW_WORDS - PART_WORDS);
    }
}

bool leaf_binary(vec_t matrix[4], const vec_t residuals[2], size_t count, walk_t *walk)
{
    if (!work_spend(walk->multiplier->work, 6 * (double)count))
        return false;
    row_t rows[2] = {0};
    for (size_t r = 0; r < 2; r++) {
        bits_xor(rows[r].words, 0, residuals[r].words, 0, size_min(count, residuals[r].length));
        rows[r].words[(r + 1) * PART_WORDS] = 1;
    }
    for (size_t done = 0; done < count; done += ROUND_STEPS) {
        uint64_t round[4];
        take_round(round, rows[0].words[0], rows[1].words[0] | 1,
                   size_min(ROUND_STEPS, count - done), walk);
        apply_round(rows, round, walk->multiplier->field->kernel->carryless);
    }
    for (size_t i = 0; i < 4; i++) {
        vec_resize(&matrix[i], (size_t)64 * PART_WORDS);
        words_copy(matrix[i].words, rows[i / 2].words + (i % 2 + 1) * PART_WORDS, PART_WORDS);
        vec_trim(&matrix[i]);
    }
    return true;
}
