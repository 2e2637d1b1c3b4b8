#include "engine/matrix/echelon.h"

#include "base/util.h"
#include "field/scalar.h"

size_t echelon_room(const field_t *field, size_t rows, size_t count)
{
    return count * stack_layer_words(field, rows);
}

/* Each pivot is added to the later columns that have its first bit. Beside each column is the set
 * of pivots that were added to it. */
static inline __attribute__((always_inline)) void
find_among_bits(echelon_t *e, const uint64_t *const *columns, size_t count, size_t words)
{
    uint64_t *restrict reduced = e->scratch, *restrict added = e->cancelling;
    words_zero(added, count * words);
    for (size_t j = 0; j < count; j++)
        element_copy(reduced + j * words, columns[j], words);
    for (size_t j = 0; j < count; j++) {
        uint64_t pivot[MAX_DIMENSION / 64], set[MAX_DIMENSION / 64];
        size_t lead = 0;
        while (lead < words && reduced[j * words + lead] == 0)
            lead++;
        if (lead == words)
            continue;
        element_copy(pivot, reduced + j * words, words);
        element_copy(set, added + j * words, words);
        set[e->rank / 64] |= (uint64_t)1 << e->rank % 64;
        const int bit = __builtin_ctzll(pivot[lead]);
        for (size_t later = (j + 1) * words; later < count * words; later += words) {
            const uint64_t mask = -(reduced[later + lead] >> bit & 1);
            for (size_t w = 0; w < words; w++) {
                reduced[later + w] ^= pivot[w] & mask;
                added[later + w] ^= set[w] & mask;
            }
        }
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
    if (e->field->kind == FIELD_BINARY && e->rows <= 64)
        find_among_bits(e, columns, count, 1);
    else if (e->field->kind == FIELD_BINARY)
        find_among_bits(e, columns, count, size_min(ceil_div(e->rows, 64), MAX_DIMENSION / 64));
    else
        find_among_elements(e, columns, count);
}
