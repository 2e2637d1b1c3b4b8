#include "engine/matrix/stack.h"

#include "base/util.h"
#include "field/scalar.h"

size_t stack_layer_words(const field_t *field, size_t rows)
{
    return field->kind == FIELD_BINARY ? ceil_div(rows, 64) : rows * field->limbs;
}

static size_t elements_in(size_t words, const field_t *field)
{
    return field->kind == FIELD_BINARY ? 64 * words : words / field->limbs;
}

static size_t padded_rows(size_t rows, const field_t *field)
{
    return elements_in(stack_layer_words(field, rows), field);
}

size_t stack_words(const vec_t *stack)
{
    return stack_layer_words(stack->field, stack->length);
}

void stack_set(vec_t *stack, const uint64_t *words, size_t count)
{
    vec_allot(stack, elements_in(count, stack->field), 0);
    words_copy(stack->words, words, count);
}

void stacks_of_matrix(vec_t *stacks, const vec_t *matrix, dimensions_t d, size_t layers)
{
    const size_t height = padded_rows(d.rows, matrix->field);
    vec_t *rows = vecs_new(height, matrix->field);
    for (size_t i = d.rows; i < height; i++)
        vec_resize(&rows[i], layers);
    for (size_t j = 0; j < d.columns; j++) {
        for (size_t i = 0; i < d.rows; i++)
            vec_assign(&rows[i], &matrix[i * d.columns + j], 0, layers);
        block_join(&stacks[j], rows, height);
    }
    vecs_free(rows, height);
}

void stacks_of_identity(vec_t *stacks, size_t size)
{
    for (size_t j = 0; j < size; j++) {
        vec_resize(&stacks[j], j);
        vec_push_word(&stacks[j], 1);
        vec_resize(&stacks[j], padded_rows(size, stacks->field));
    }
}

void stack_to_column(vec_t *column, size_t stride, const vec_t *stack, size_t rows)
{
    const size_t height = padded_rows(rows, stack->field);
    vec_t *parts = vecs_new(height, stack->field);
    block_split(parts, height, stack);
    for (size_t i = 0; i < rows; i++) {
        vec_trim(&parts[i]);
        vec_swap(&column[i * stride], &parts[i]);
    }
    vecs_free(parts, height);
}

void combiner_init(combiner_t *combiner, const field_t *field)
{
    combiner->field = field;
    scalar_mix_unit(combiner->unit, field);
}

static void combine_bits(uint64_t *to, size_t words, const uint64_t *const *from, const uint64_t *c,
                         size_t count, const field_t *field)
{
    const uint64_t *used[MAX_DIMENSION];
    size_t terms = 0;
    for (size_t first = 0; first < count; first += 64) {
        for (uint64_t bits = c[first / 64] & low_bits(count - first); bits; bits &= bits - 1)
            used[terms++] = from[first + (size_t)__builtin_ctzll(bits)];
    }
    if (terms > 0)
        field->kernel->bitwise->add_all(to, used, terms, words);
}

static void combine_elements(uint64_t *to, size_t words, const uint64_t *const *from,
                             const uint64_t *c, size_t count, const combiner_t *combiner)
{
    const field_t *field = combiner->field;
    const uint64_t *used[MAX_DIMENSION + 1];
    uint64_t factors[(MAX_DIMENSION + 1) * FIELD_MAX_LIMBS];
    size_t terms = 1;
    used[0] = to;
    element_copy(factors, combiner->unit, field->limbs);
    for (size_t i = 0; i < count; i++, c += field->limbs) {
        element_copy(factors + terms * field->limbs, c, field->limbs);
        used[terms] = from[i];
        terms += !scalar_is_zero(c, field);
    }
    if (terms > 1)
        field->arithmetic->mix(to, used, factors, terms, words / field->limbs, field);
}

void stack_combine(uint64_t *to, size_t words, const uint64_t *const *from, const uint64_t *c,
                   size_t count, const combiner_t *combiner)
{
    if (words > 0 && combiner->field->kind == FIELD_BINARY)
        combine_bits(to, words, from, c, count, combiner->field);
    else if (words > 0)
        combine_elements(to, words, from, c, count, combiner);
}

double stack_combine_ns(const field_t *field)
{
    return field->kind == FIELD_BINARY ? 0.03 : 0.1 * field_multiply_ns(field);
}
