#include "field/block.h"

#include "base/util.h"

/* Swaps the off-diagonal halves, then quarters, and so on. */
void bits_transpose(uint64_t square[64])
{
    uint64_t mask = UINT32_MAX;
    for (unsigned half = 32; half > 0; half /= 2, mask ^= mask << half) {
        for (unsigned i = 0; i < 64; i = (i + half + 1) & ~half) {
            uint64_t differ = (square[i] >> half ^ square[i + half]) & mask;
            square[i] ^= differ << half;
            square[i + half] ^= differ;
        }
    }
}

static void split_bits(vec_t *columns, size_t width, const vec_t *entries, size_t row, size_t rows)
{
    for (size_t first = 0; first < width; first += 64) {
        uint64_t square[64] = {0};
        size_t count = size_min(64, width - first);
        for (size_t i = 0; i < rows; i++)
            square[i] = bits_at(entries->words, (row + i) * width + first, count);
        bits_transpose(square);
        for (size_t j = 0; j < count; j++)
            columns[first + j].words[row / 64] = square[j];
    }
}

void block_split(vec_t *columns, size_t width, const vec_t *entries)
{
    const size_t height = entries->length / width, limbs = entries->field->limbs;
    for (size_t j = 0; j < width; j++)
        vec_resize(&columns[j], height);
    for (size_t row = 0; row < height; row += 64) {
        size_t rows = size_min(64, height - row);
        if (entries->field->kind == FIELD_BINARY) {
            split_bits(columns, width, entries, row, rows);
            continue;
        }
        for (size_t j = 0; j < width; j++) {
            for (size_t i = row; i < row + rows; i++)
                element_copy(vec_at(&columns[j], i), vec_at(entries, i * width + j), limbs);
        }
    }
}

static void join_bits(vec_t *entries, size_t at, const vec_t *columns, size_t width, size_t row)
{
    for (size_t first = 0; first < width; first += 64) {
        uint64_t square[64] = {0};
        size_t count = size_min(64, width - first);
        for (size_t j = 0; j < count; j++)
            square[j] = columns[first + j].words[row / 64];
        bits_transpose(square);
        for (size_t i = 0; i < size_min(64, columns->length - row); i++)
            bits_xor(entries->words, at + (row + i) * width + first, &square[i], 0, count);
    }
}

void block_join(vec_t *entries, const vec_t *columns, size_t width)
{
    const size_t at = entries->length, height = columns->length, limbs = entries->field->limbs;
    vec_resize(entries, at + height * width);
    for (size_t row = 0; row < height; row += 64) {
        if (entries->field->kind == FIELD_BINARY) {
            join_bits(entries, at, columns, width, row);
            continue;
        }
        for (size_t j = 0; j < width; j++) {
            for (size_t i = row; i < size_min(row + 64, height); i++)
                element_copy(vec_at(entries, at + i * width + j), vec_at(&columns[j], i), limbs);
        }
    }
}
