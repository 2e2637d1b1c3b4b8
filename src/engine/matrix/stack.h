/* A column of polynomials as one vector, so that a column operation is one pass over it. Layer t
 * holds coefficient t of every row. In GF(2) a layer is padded to whole words. */
#ifndef ENGINE_MATRIX_STACK_H
#define ENGINE_MATRIX_STACK_H

#include "field/block.h"

size_t stack_layer_words(const field_t *field, size_t rows);
size_t stack_words(const vec_t *stack);
void stack_set(vec_t *stack, const uint64_t *words, size_t count);

/* These fill an empty vector for each column. The matrix is stored by rows. */
void stacks_of_matrix(vec_t *stacks, const vec_t *matrix, dimensions_t d, size_t layers);
void stacks_of_identity(vec_t *stacks, size_t size);
/* The way back, into column[0], column[stride], ... */
void stack_to_column(vec_t *column, size_t stride, const vec_t *stack, size_t rows);

typedef struct {
    const field_t *field;
    uint64_t unit[FIELD_MAX_LIMBS]; /* of the field's mix */
} combiner_t;

void combiner_init(combiner_t *combiner, const field_t *field);
/* Adds to `words` words the sum of c[i] from[i] over the unit, where c is a layer of `count` rows.
 */
void stack_combine(uint64_t *to, size_t words, const uint64_t *const *from, const uint64_t *c,
                   size_t count, const combiner_t *combiner);
/* About what each word of each from[i] costs there. */
double stack_combine_ns(const field_t *field);

#endif
