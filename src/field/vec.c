#include "field/vec.h"

#include "base/util.h"

static bool is_packed(const vec_t *v)
{
    return v->field->kind == FIELD_BINARY;
}

static size_t words_for(const vec_t *v, size_t length)
{
    return is_packed(v) ? ceil_div(length, 64) : length * v->field->limbs;
}

void bits_xor(uint64_t *to, size_t at, const uint64_t *from, size_t start, size_t count)
{
    size_t head = size_min(count, -at % 64);
    if (head > 0)
        to[at / 64] ^= bits_at(from, start, head) << at % 64;
    if (head == count)
        return;
    to += (at + head) / 64;
    from += (start + head) / 64;
    const size_t shift = (start + head) % 64, words = (count - head) / 64,
                 tail = (count - head) % 64;
    for (size_t i = 0; shift == 0 && i < words; i++)
        to[i] ^= from[i];
    for (size_t i = 0; shift > 0 && i < words; i++)
        to[i] ^= from[i] >> shift | from[i + 1] << (64 - shift);
    if (tail > 0)
        to[words] ^= bits_at(from + words, shift, tail);
}

void vec_clear(vec_t *v)
{
    if (v->length > 0 && !field_is_finite(v->field))
        vec_resize(v, 0);
    if (v->words)
        free(v->words);
    *v = vec_empty(v->field);
}

void vecs_init(vec_t *v, size_t count, const field_t *field)
{
    for (size_t i = 0; i < count; i++)
        v[i] = vec_empty(field);
}

void vecs_clear(vec_t *v, size_t count)
{
    for (size_t i = 0; i < count; i++)
        vec_clear(&v[i]);
}

vec_t *vecs_new(size_t count, const field_t *field)
{
    vec_t *v = mem_resize(NULL, count, sizeof *v);
    vecs_init(v, count, field);
    return v;
}

void vecs_free(vec_t *v, size_t count)
{
    vecs_clear(v, v ? count : 0);
    free(v);
}

void vec_swap(vec_t *a, vec_t *b)
{
    vec_t held = *a;
    *a = *b;
    *b = held;
}

static void make_room(vec_t *v, size_t words)
{
    if (words > v->capacity) {
        v->capacity = size_max(words, v->capacity + v->capacity / 2);
        v->words = mem_resize(v->words, v->capacity, sizeof *v->words);
    }
}

void vec_resize(vec_t *v, size_t length)
{
    size_t held = words_for(v, v->length), wanted = words_for(v, length);
    make_room(v, wanted);
    if (!field_is_finite(v->field)) {
        for (size_t i = length; i < v->length; i++)
            fmpq_clear(vec_rational(v, i));
        for (size_t i = v->length; i < length; i++)
            fmpq_init(vec_rational(v, i));
    } else if (wanted > held) {
        words_zero(v->words + held, wanted - held);
    } else if (is_packed(v) && length % 64) {
        v->words[length / 64] &= low_bits(length % 64);
    }
    v->length = length;
}

void vec_allot(vec_t *v, size_t length, size_t spare)
{
    make_room(v, words_for(v, length) + spare);
    v->length = length;
}

void vec_trim(vec_t *v)
{
    size_t length = v->length;
    if (field_is_finite(v->field)) {
        size_t words = words_for(v, length);
        while (words > 0 && v->words[words - 1] == 0)
            words--;
        length = words && is_packed(v) ? 64 * (words - 1) + bit_length(v->words[words - 1])
                                       : ceil_div(words, v->field->limbs);
    }
    while (length > 0 && vec_is_zero(v, length - 1))
        length--;
    vec_resize(v, length);
}

void vec_append(vec_t *v, const vec_t *source, size_t from, size_t count)
{
    size_t at = v->length, present = size_min(count, size_minus(source->length, from));
    if (present == count && field_is_finite(v->field) && !is_packed(v))
        vec_allot(v, at + count, 0);
    else
        vec_resize(v, at + count);
    if (present == 0)
        return;
    if (is_packed(v)) {
        bits_xor(v->words, at, source->words, from, present);
    } else if (field_is_finite(v->field)) {
        words_copy(vec_at(v, at), vec_at(source, from), words_for(v, present));
    } else {
        for (size_t i = 0; i < present; i++)
            fmpq_set(vec_rational(v, at + i), vec_rational(source, from + i));
    }
}

void vec_assign(vec_t *v, const vec_t *source, size_t from, size_t count)
{
    vec_resize(v, 0);
    vec_append(v, source, from, count);
}

void vec_get(fmpq_t out, const vec_t *v, size_t i)
{
    if (i >= v->length) {
        fmpq_zero(out);
    } else if (!field_is_finite(v->field)) {
        fmpq_set(out, vec_rational(v, i));
    } else if (v->field->limbs == 1) {
        fmpq_set_ui(out, vec_word(v, i), 1);
    } else {
        fmpz_set_ui_array(fmpq_numref(out), vec_at(v, i), (slong)v->field->limbs);
        fmpz_one(fmpq_denref(out));
    }
}

void vec_set(vec_t *v, size_t i, const fmpq_t value)
{
    if (!field_is_finite(v->field))
        fmpq_set(vec_rational(v, i), value);
    else if (is_packed(v))
        v->words[i / 64] ^= (vec_word(v, i) ^ fmpz_get_ui(fmpq_numref(value))) << i % 64;
    else
        fmpz_get_ui_array(vec_at(v, i), (slong)v->field->limbs, fmpq_numref(value));
}

void vec_push_word(vec_t *v, uint64_t value)
{
    size_t i = v->length;
    if (v->field->limbs == 1 && !is_packed(v)) {
        make_room(v, ++v->length);
        v->words[i] = value;
        return;
    }
    vec_resize(v, i + 1);
    if (is_packed(v))
        v->words[i / 64] |= value << i % 64;
    else if (field_is_finite(v->field))
        *vec_at(v, i) = value;
    else
        fmpz_set_ui(fmpq_numref(vec_rational(v, i)), value);
}

bool vec_is_zero(const vec_t *v, size_t i)
{
    if (i >= v->length)
        return true;
    if (!field_is_finite(v->field))
        return fmpq_is_zero(vec_rational(v, i));
    if (v->field->limbs == 1)
        return vec_word(v, i) == 0;
    return mpn_zero_p(vec_at(v, i), (mp_size_t)v->field->limbs);
}

size_t vec_leading_zeros(const vec_t *v)
{
    size_t i = 0;
    while (is_packed(v) && i + 64 <= v->length && v->words[i / 64] == 0)
        i += 64;
    while (i < v->length && vec_is_zero(v, i))
        i++;
    return i;
}

static bool same_element(const vec_t *a, size_t i, const vec_t *b, size_t j)
{
    if (!field_is_finite(a->field))
        return fmpq_equal(vec_rational(a, i), vec_rational(b, j));
    if (a->field->limbs == 1)
        return vec_word(a, i) == vec_word(b, j);
    return mpn_cmp(vec_at(a, i), vec_at(b, j), (mp_size_t)a->field->limbs) == 0;
}

size_t vec_agreement(const vec_t *a, size_t a_from, const vec_t *b, size_t b_from, size_t count)
{
    size_t i = 0;
    for (size_t bits; is_packed(a) && i < count; i += bits) {
        bits = size_min(count - i, 64);
        const uint64_t differing =
            bits_at(a->words, a_from + i, bits) ^ bits_at(b->words, b_from + i, bits);
        if (differing)
            return i + (size_t)__builtin_ctzll(differing);
    }
    while (i < count && same_element(a, a_from + i, b, b_from + i))
        i++;
    return i;
}

bool vec_equal(const vec_t *a, const vec_t *b)
{
    return a->length == b->length && vec_agreement(a, 0, b, 0, a->length) == a->length;
}

/* A small fmpz lives in its word; a large one has an mpz and a block from malloc. */
static size_t owned_bytes(const fmpz *n)
{
    return COEFF_IS_MPZ(*n) ? 48 + sizeof(mp_limb_t) * (size_t)fmpz_size(n) : 0;
}

size_t vec_range_bytes(const vec_t *v, size_t from, size_t count)
{
    size_t bytes = words_for(v, count) * sizeof *v->words;
    for (size_t i = from; !field_is_finite(v->field) && i < from + count; i++)
        bytes += owned_bytes(&vec_rational(v, i)->num) + owned_bytes(&vec_rational(v, i)->den);
    return bytes;
}

size_t vec_bytes(const vec_t *v)
{
    size_t spare = v->capacity - words_for(v, v->length);
    return vec_range_bytes(v, 0, v->length) + spare * sizeof *v->words;
}

size_t vecs_heap_bytes(const vec_t *v, size_t count)
{
    size_t bytes = count * sizeof *v;
    for (size_t i = 0; i < count; i++)
        bytes += v[i].capacity ? 16 + 8 * v[i].capacity : 0;
    return bytes;
}

double field_vector_bytes(const field_t *field, double count)
{
    return count * (field->kind == FIELD_BINARY ? 0.125 : 8.0 * (double)field->limbs);
}

void vec_get_integer(fmpz_t out, const vec_t *v, size_t i)
{
    fmpq_t value;
    fmpq_init(value);
    vec_get(value, v, i);
    fmpz_swap(out, fmpq_numref(value));
    fmpq_clear(value);
}
