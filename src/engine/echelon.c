#include "engine/echelon.h"

#include "base/util.h"
#include "field/scalar.h"

size_t echelon_words(const field_t *field, size_t count)
{
    return field->kind == FIELD_BINARY ? ceil_div(count, 64) : count * field->limbs;
}

size_t echelon_room(const field_t *field, size_t rows, size_t count)
{
    return count * echelon_words(field, rows);
}

/* Each pivot is kept reduced by those before it, beside the set of pivots that it is the sum of. */
static void find_among_bits(echelon_t *e, const uint64_t *const *columns, size_t count)
{
    enum { MOST_WORDS = MAX_DIMENSION / 64 };
    const size_t words = size_min(echelon_words(e->field, e->rows), MOST_WORDS);
    uint64_t reduced[MAX_DIMENSION][2 * MOST_WORDS];
    size_t leads[MAX_DIMENSION];
    for (size_t j = 0; j < count; j++) {
        uint64_t column[2 * MOST_WORDS] = {0};
        words_copy(column, columns[j], words);
        for (size_t i = 0; i < e->rank; i++) {
            uint64_t mask = -(column[leads[i] / 64] >> leads[i] % 64 & 1);
            for (size_t w = 0; w < 2 * words; w++)
                column[w] ^= reduced[i][w] & mask;
        }
        size_t lead = 0;
        while (lead < words && column[lead] == 0)
            lead++;
        words_copy(e->cancelling + j * words, column + words, words);
        if (lead == words)
            continue;
        column[words + e->rank / 64] |= (uint64_t)1 << e->rank % 64;
        words_copy(reduced[e->rank], column, 2 * words);
        leads[e->rank] = 64 * lead + (size_t)__builtin_ctzll(column[lead]);
        e->pivots[e->rank++] = j;
    }
}

/* Makes entry j of the pivot's row -1, and clears it from the other rows. */
static void clear_column(uint64_t *const *rows, size_t j, size_t count, const echelon_t *e)
{
    const field_t *field = e->field;
    uint64_t *pivot = rows[e->rank] + j * field->limbs, factor[FIELD_MAX_LIMBS];
    field->arithmetic->negated_inverse(factor, pivot, field);
    scalars_scale(pivot, count - j, factor, field);
    for (size_t i = 0; i < e->rows; i++) {
        uint64_t *entry = rows[i] + j * field->limbs;
        element_copy(factor, entry, field->limbs);
        if (i != e->rank && !scalar_is_zero(factor, field))
            field->arithmetic->addmul(entry, pivot, count - j, factor, field);
    }
}

/* Gauss and Jordan's elimination on the rows, after which each column shows its own combination. */
static void find_among_elements(echelon_t *e, const uint64_t *const *columns, size_t count)
{
    const field_t *field = e->field;
    const size_t limbs = field->limbs;
    uint64_t *rows[MAX_DIMENSION], unit[FIELD_MAX_LIMBS];
    for (size_t i = 0; i < e->rows; i++) {
        rows[i] = e->scratch + i * count * limbs;
        for (size_t j = 0; j < count; j++)
            element_copy(rows[i] + j * limbs, columns[j] + i * limbs, limbs);
    }
    for (size_t j = 0; j < count && e->rank < e->rows; j++) {
        size_t i = e->rank;
        while (i < e->rows && scalar_is_zero(rows[i] + j * limbs, field))
            i++;
        if (i == e->rows)
            continue;
        uint64_t *found = rows[i];
        rows[i] = rows[e->rank];
        rows[e->rank] = found;
        clear_column(rows, j, count, e);
        e->pivots[e->rank++] = j;
    }
    scalar_mix_unit(unit, field);
    scalar_multiply(unit, unit, unit, field);
    field->arithmetic->mix(e->scratch, (const uint64_t *[]){e->scratch}, unit, 1, e->rows * count,
                           field);
    for (size_t i = 0; i < e->rank; i++) {
        for (size_t j = 0; j < count; j++)
            element_copy(e->cancelling + (j * e->rows + i) * limbs, rows[i] + j * limbs, limbs);
    }
}

void echelon_find(echelon_t *e, const uint64_t *const *columns, size_t count)
{
    e->rank = 0;
    if (e->field->kind == FIELD_BINARY)
        find_among_bits(e, columns, count);
    else
        find_among_elements(e, columns, count);
}
