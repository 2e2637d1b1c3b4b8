#include "field/packing.h"

#include "base/util.h"

void pack_word(buffer_t *out, uint64_t word)
{
    buffer_add(out, &word, sizeof word);
}

uint64_t unpack_word(const char **at)
{
    uint64_t word;
    memcpy(&word, *at, sizeof word);
    *at += sizeof word;
    return word;
}

/* Everything is whole words, so the limbs are aligned. */
void pack_integer(buffer_t *out, const fmpz_t n)
{
    size_t limbs = (size_t)fmpz_size(n) + 1; /* with room for the sign */
    pack_word(out, limbs);
    fmpz_get_signed_ui_array((ulong *)buffer_room(out, 8 * limbs), (slong)limbs, n);
    out->size += 8 * limbs;
}

void unpack_integer(fmpz_t n, const char **at)
{
    size_t limbs = unpack_word(at);
    fmpz_set_signed_ui_array(n, (const ulong *)*at, (slong)limbs);
    *at += 8 * limbs;
}

void pack_vec(buffer_t *out, const vec_t *v)
{
    pack_word(out, v->length);
    if (field_is_finite(v->field))
        buffer_add(out, v->words, vec_range_bytes(v, 0, v->length));
    for (size_t i = 0; !field_is_finite(v->field) && i < v->length; i++) {
        pack_integer(out, fmpq_numref(vec_rational(v, i)));
        pack_integer(out, fmpq_denref(vec_rational(v, i)));
    }
}

void unpack_vec(vec_t *v, const char **at)
{
    vec_resize(v, unpack_word(at));
    if (field_is_finite(v->field)) {
        size_t bytes = vec_range_bytes(v, 0, v->length);
        words_copy(v->words, (const uint64_t *)*at, bytes / 8);
        *at += bytes;
    }
    for (size_t i = 0; !field_is_finite(v->field) && i < v->length; i++) {
        unpack_integer(fmpq_numref(vec_rational(v, i)), at);
        unpack_integer(fmpq_denref(vec_rational(v, i)), at);
    }
}
