#include "field/element.h"

#include <math.h>

#include "base/util.h"

bool element_push(vec_t *v, fmpq_t value, work_t *work)
{
    const field_t *field = v->field;
    if (field->degree > 1) {
        if (!fmpz_is_one(fmpq_denref(value)) || fmpq_sgn(value) < 0 ||
            fmpz_cmp(fmpq_numref(value), field->order) >= 0)
            return fail(work, INVALID_TERM,
                        "not an element of %s: write the integer from 0 to q-1 whose base-p digits "
                        "are its coefficients; the integers modulo q are Z/q",
                        excerpt_string(field->name).text);
    } else if (field_is_finite(field) && !rational_reduce(value, field->characteristic)) {
        return fail(work, INVALID_TERM,
                    field->is_ring ? "the denominator has no inverse in %s"
                                   : "the denominator is zero in %s",
                    excerpt_string(field->name).text);
    }
    vec_resize(v, v->length + 1);
    vec_set(v, v->length - 1, value);
    return true;
}

bool element_push_word(vec_t *v, uint64_t value, work_t *work)
{
    const field_t *field = v->field;
    if (field->kind == FIELD_WORD) {
        value = value < field->word.p ? value : value % field->word.p;
    } else if (field->kind == FIELD_BINARY) {
        value &= 1;
    } else if (field->kind == FIELD_LARGE && field->divisor.size == 1) {
        value %= field->divisor.limbs[0];
    } else if (field->degree > 1 && fmpz_cmp_ui(field->order, value) <= 0) {
        fmpq outside = {-1, 1};
        return element_push(v, &outside, work);
    }
    vec_push_word(v, value);
    return true;
}

bool element_read(vec_t *v, const char *text, size_t size, work_t *work)
{
    uint64_t word;
    if (size <= work->max_digits && numeral_read_word(&word, text, size))
        return element_push_word(v, word, work);
    if (size > 1 && size <= work->max_digits && *text == '-' && v->field->kind == FIELD_WORD &&
        numeral_read_word(&word, text + 1, size - 1))
        return element_push_word(v, v->field->word.p - word % v->field->word.p, work);
    fmpq_t value;
    fmpq_init(value);
    bool ok = numeral_read(value, text, size, work) && element_push(v, value, work);
    fmpq_clear(value);
    return ok;
}

/* A rational's digits take under half a byte each, twice for a decimal; its two mpz take about 100
 * bytes, but only beyond 18 digits. The rest is GMP's scratch for the longest term. */
double element_read_bytes(const field_t *field, size_t count, size_t size)
{
    double slots = 1.5 * field_vector_bytes(field, (double)count);
    double owned = (double)size + 100 * (double)size_min(count, size / 18);
    double scratch = 4 * (double)size_min(size, DEFAULT_MAX_TERM_DIGITS);
    return slots + scratch + (field_is_finite(field) ? 0 : owned);
}

static bool push_reduced(vec_t *v, const fmpq_t value, fmpq_t scratch)
{
    const field_t *field = v->field;
    if (field->kind == FIELD_WORD && fmpz_is_one(fmpq_denref(value))) {
        vec_push_word(v, fmpz_fdiv_ui(fmpq_numref(value), field->word.p));
        return true;
    }
    fmpq_set(scratch, value);
    if (field_is_finite(field) && !rational_reduce(scratch, field->characteristic))
        return false;
    vec_resize(v, v->length + 1);
    vec_set(v, v->length - 1, scratch);
    return true;
}

bool elements_convert(vec_t *v, const vec_t *source, size_t from, size_t count)
{
    fmpq_t value;
    fmpq_init(value);
    bool ok = true;
    for (size_t i = from; ok && i < from + count; i++) {
        if (source->field->limbs == 1) {
            element_push_word(v, vec_word(source, i), NULL);
        } else if (field_is_finite(source->field)) {
            vec_get(value, source, i);
            push_reduced(v, value, value);
        } else {
            ok = push_reduced(v, vec_rational(source, i), value);
        }
    }
    fmpq_clear(value);
    return ok;
}

void element_write(buffer_t *out, const vec_t *v, size_t i)
{
    if (v->field->limbs == 1) {
        buffer_add_number(out, vec_word(v, i));
        return;
    }
    fmpq_t value;
    fmpq_init(value);
    vec_get(value, v, i);
    integer_write(out, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        buffer_add_char(out, '/');
        integer_write(out, fmpq_denref(value));
    }
    fmpq_clear(value);
}

bool elements_announce(const vec_t *v, size_t from, size_t count, work_t *work)
{
    const double digits_per_bit = 0.302, punctuation = 4;
    double bits = field_is_finite(v->field) ? (double)count * (double)fmpz_bits(v->field->order)
                                            : 8 * (double)vec_range_bytes(v, from, count);
    double bytes = bits * digits_per_bit + (double)count * punctuation;
    return work_spend(work, bytes * log2(2 + bytes / (double)(count + 1))) &&
           work_reserve(work, 1.5 * bytes);
}
