/* A growable vector of one field's elements: a run of terms, or a polynomial in ascending order.
 * The field must outlive it. In GF(2) the bits of the last word beyond `length` are zero. */
#ifndef FIELD_VEC_H
#define FIELD_VEC_H

#include "field/field.h"

typedef struct {
    const field_t *field;
    uint64_t *words;
    size_t length;
    size_t capacity; /* in words */
} vec_t;

static inline vec_t vec_empty(const field_t *field)
{
    return (vec_t){.field = field};
}

/* Frees the elements and leaves the vector empty. A zeroed vec_t may be cleared too. */
void vec_clear(vec_t *v);
void vecs_init(vec_t *v, size_t count, const field_t *field);
void vecs_clear(vec_t *v, size_t count);
/* `count` empty vectors on the heap, and their end. vecs_free takes NULL too. */
vec_t *vecs_new(size_t count, const field_t *field);
void vecs_free(vec_t *v, size_t count);
void vec_swap(vec_t *a, vec_t *b);

/* Cuts, or extends with zeros. */
void vec_resize(vec_t *v, size_t length);
/* In a finite field: sets the length and leaves the elements undefined, with `spare` words after.
 */
void vec_allot(vec_t *v, size_t length, size_t spare);
/* Cuts trailing zeros. */
void vec_trim(vec_t *v);

/* Appends source[from .. from+count), which reads as zero beyond its end. source is not v. */
void vec_append(vec_t *v, const vec_t *source, size_t from, size_t count);
/* Replaces v by the same. */
void vec_assign(vec_t *v, const vec_t *source, size_t from, size_t count);

/* Element i as the number that clients see; zero beyond the end. */
void vec_get(fmpq_t out, const vec_t *v, size_t i);
/* The same, for an element that is an integer. */
void vec_get_integer(fmpz_t out, const vec_t *v, size_t i);
/* `value` is already an element: in a finite field, an integer below the order. */
void vec_set(vec_t *v, size_t i, const fmpq_t value);
void vec_push_word(vec_t *v, uint64_t value);

bool vec_is_zero(const vec_t *v, size_t i);
size_t vec_leading_zeros(const vec_t *v);
/* How many of a[a_from ..] and b[b_from ..] agree before the first difference, up to `count`. */
size_t vec_agreement(const vec_t *a, size_t a_from, const vec_t *b, size_t b_from, size_t count);
bool vec_equal(const vec_t *a, const vec_t *b);

/* The memory of v[from .. from+count), and of all of v with its spare room. Linear over Q. */
size_t vec_range_bytes(const vec_t *v, size_t from, size_t count);
size_t vec_bytes(const vec_t *v);
/* All that vecs_new's vectors of a finite field take from malloc. */
size_t vecs_heap_bytes(const vec_t *v, size_t count);
/* The memory of `count` elements, not counting what rationals own. */
double field_vector_bytes(const field_t *field, double count);

/* to[at ..] ^= from[start .. start+count), counted in bits. */
void bits_xor(uint64_t *to, size_t at, const uint64_t *from, size_t start, size_t count);

static inline uint64_t low_bits(size_t count)
{
    return count >= 64 ? UINT64_MAX : ((uint64_t)1 << count) - 1;
}

/* 1 <= count <= 64 */
static inline uint64_t bits_at(const uint64_t *words, size_t start, size_t count)
{
    size_t shift = start % 64;
    uint64_t bits = words[start / 64] >> shift;
    if (shift + count > 64)
        bits |= words[start / 64 + 1] << (64 - shift);
    return bits & low_bits(count);
}

static inline uint64_t reverse_within_bytes(uint64_t x)
{
    x = (x & 0x5555555555555555U) << 1 | (x >> 1 & 0x5555555555555555U);
    x = (x & 0x3333333333333333U) << 2 | (x >> 2 & 0x3333333333333333U);
    return (x & 0x0F0F0F0F0F0F0F0FU) << 4 | (x >> 4 & 0x0F0F0F0F0F0F0F0FU);
}

static inline void element_copy(uint64_t *to, const uint64_t *from, size_t limbs)
{
    to[0] = from[0];
    for (size_t i = 1; i < limbs; i++)
        to[i] = from[i];
}

/* Not for GF(2). */
static inline uint64_t *vec_at(const vec_t *v, size_t i)
{
    return v->words + i * v->field->limbs;
}

/* Only for Q. */
static inline fmpq *vec_rational(const vec_t *v, size_t i)
{
    return (fmpq *)v->words + i;
}

/* Only for a finite field whose elements fit a word. */
static inline uint64_t vec_word(const vec_t *v, size_t i)
{
    return v->field->kind == FIELD_BINARY ? v->words[i / 64] >> i % 64 & 1 : v->words[i];
}

#endif
