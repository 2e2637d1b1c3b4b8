#include "poly/poly.h"

#include <math.h>

#include "base/util.h"
#include "field/block.h"

#define MAX_TERMS_WORTH 64

static void replace(vec_t *out, vec_t *fresh)
{
    vec_swap(out, fresh);
    vec_clear(fresh);
}

void poly_set(vec_t *out, const vec_t *a)
{
    if (out != a)
        vec_assign(out, a, 0, a->length);
}

void poly_monomial(vec_t *out, size_t power)
{
    vec_resize(out, 0);
    vec_resize(out, power);
    vec_push_word(out, 1);
}

void poly_shift(vec_t *out, const vec_t *a, size_t power)
{
    vec_t shifted = vec_empty(a->field);
    vec_resize(&shifted, a->length ? power : 0);
    vec_append(&shifted, a, 0, a->length);
    replace(out, &shifted);
}

static void reverse_bits(vec_t *out, const vec_t *a, size_t length)
{
    const size_t words = ceil_div(length, 64);
    vec_t whole = vec_empty(a->field);
    vec_resize(&whole, 64 * words);
    for (size_t i = 0; i < size_min(words, ceil_div(a->length, 64)); i++)
        whole.words[words - 1 - i] = reverse_within_bytes(__builtin_bswap64(a->words[i]));
    vec_assign(out, &whole, whole.length - length, length);
    vec_clear(&whole);
}

void poly_reverse(vec_t *out, const vec_t *a, size_t length)
{
    const field_t *field = a->field;
    vec_t reversed = vec_empty(field);
    const size_t present = size_min(length, a->length);
    if (field->kind == FIELD_BINARY)
        reverse_bits(&reversed, a, length);
    else
        vec_resize(&reversed, length);
    for (size_t i = 0; field->kind != FIELD_BINARY && i < present; i++) {
        if (field_is_finite(field))
            element_copy(vec_at(&reversed, length - 1 - i), vec_at(a, i), field->limbs);
        else
            fmpq_set(vec_rational(&reversed, length - 1 - i), vec_rational(a, i));
    }
    replace(out, &reversed);
}

bool poly_is_one(const vec_t *a)
{
    vec_t one = vec_empty(a->field);
    poly_monomial(&one, 0);
    bool equal = vec_equal(a, &one);
    vec_clear(&one);
    return equal;
}

/* sum += c a, for a constant c. */
static void add_multiple(vec_t *sum, const vec_t *a, const vec_t *c)
{
    const field_t *field = a->field;
    vec_resize(sum, size_max(sum->length, a->length));
    if (field->kind == FIELD_BINARY)
        bits_xor(sum->words, 0, a->words, 0, a->length);
    else if (a->length > 0)
        field->arithmetic->addmul(sum->words, a->words, a->length, c->words, field);
}

/* c becomes -1/c. */
static void negate_and_invert(vec_t *c)
{
    const field_t *field = c->field;
    if (field->kind == FIELD_BINARY)
        return;
    vec_t result = vec_empty(field);
    vec_resize(&result, 1);
    field->arithmetic->negated_inverse(result.words, c->words, field);
    replace(c, &result);
}

static void add_signed(vec_t *sum, const vec_t *a, bool negative)
{
    vec_t sign = vec_empty(a->field);
    poly_monomial(&sign, 0);
    if (negative)
        negate_and_invert(&sign);
    add_multiple(sum, a, &sign);
    vec_clear(&sign);
}

void poly_add(vec_t *sum, const vec_t *a)
{
    add_signed(sum, a, false);
    vec_trim(sum);
}

void poly_subtract(vec_t *difference, const vec_t *a)
{
    add_signed(difference, a, true);
    vec_trim(difference);
}

bool poly_subtract_slowly(vec_t *difference, const vec_t *a, work_t *work)
{
    if (field_is_finite(a->field)) {
        poly_subtract(difference, a);
        return work_spend(work, (double)a->length * field_multiply_ns(a->field));
    }
    vec_resize(difference, size_max(difference->length, a->length));
    bool ok = true;
    for (size_t i = 0; ok && i < a->length; i++) {
        fmpq *c = vec_rational(difference, i);
        fmpq_sub(c, c, vec_rational(a, i));
        ok = work_spend(work, 20 + 20 * (double)fmpz_bits(fmpq_denref(vec_rational(a, i))));
    }
    vec_trim(difference);
    return ok;
}

void poly_negate(vec_t *a)
{
    vec_t negated = vec_empty(a->field);
    add_signed(&negated, a, true);
    replace(a, &negated);
}

void poly_normalise(vec_t *a, size_t index)
{
    vec_t factor = vec_empty(a->field), scaled = vec_empty(a->field);
    vec_assign(&factor, a, index, 1);
    negate_and_invert(&factor);
    poly_negate(&factor);
    add_multiple(&scaled, a, &factor);
    replace(a, &scaled);
    vec_clear(&factor);
}

bool poly_multiply_window(vec_t *out, const vec_t *a, const vec_t *b, size_t from, size_t count,
                          multiplier_t *m)
{
    const vec_t *shorter = a->length <= b->length ? a : b, *longer = shorter == a ? b : a;
    vec_t window = vec_empty(m->field);
    bool ok = product_compute(m, (product_t){.out = &window,
                                             .a = shorter,
                                             .x = longer,
                                             .rows = 1,
                                             .inner = 1,
                                             .columns = 1,
                                             .from = from,
                                             .count = count});
    replace(out, &window);
    return ok;
}

bool poly_multiply(vec_t *out, const vec_t *a, const vec_t *b, multiplier_t *m)
{
    return poly_multiply_window(out, a, b, 0, a->length + b->length, m);
}

/* The first coefficients of 1/a, by long division in a register. */
static void invert_bits(vec_t *inverse, const vec_t *a, size_t count)
{
    const uint64_t divisor = bits_at(a->words, 0, size_min(a->length, 64));
    vec_resize(inverse, count);
    uint64_t rest = 1;
    for (size_t i = 0; i < count; i++, rest = (rest ^ (divisor & -(rest & 1))) >> 1)
        inverse->words[i / 64] |= (rest & 1) << i % 64;
    vec_trim(inverse);
}

/* Newton's iteration: if ag = 1 + x^known e, then g - x^known eg is right to twice as far. */
bool poly_invert_series(vec_t *out, const vec_t *a, size_t count, multiplier_t *m)
{
    vec_t inverse = vec_empty(m->field), error = vec_empty(m->field);
    vec_assign(&inverse, a, 0, 1);
    negate_and_invert(&inverse);
    poly_negate(&inverse);
    size_t known = 1;
    if (m->field->kind == FIELD_BINARY && count > 1)
        invert_bits(&inverse, a, known = size_min(count, a->length <= 64 ? 512 : 64));
    bool ok = true;
    for (; ok && known < count; known *= 2) {
        size_t more = size_min(known, count - known);
        ok = poly_check_growth(&inverse, m->work) &&
             poly_multiply_window(&error, a, &inverse, known, more, m) &&
             poly_multiply_window(&error, &error, &inverse, 0, more, m);
        poly_shift(&error, &error, known);
        ok = ok && poly_subtract_slowly(&inverse, &error, m->work);
    }
    replace(out, &inverse);
    vec_clear(&error);
    return ok;
}

/* The reciprocal of b reversed, far enough for quotients of `count` coefficients. */
static bool prepare_divisor(vec_t *reciprocal, const vec_t *b, size_t count, multiplier_t *m)
{
    poly_reverse(reciprocal, b, b->length);
    return poly_invert_series(reciprocal, reciprocal, count, m);
}

/* Replaces a by its remainder. */
static bool reduce(vec_t *quotient, vec_t *a, const vec_t *b, const vec_t *reciprocal,
                   multiplier_t *m)
{
    size_t count = size_minus(a->length + 1, b->length);
    vec_t multiple = vec_empty(m->field);
    poly_reverse(quotient, a, a->length);
    bool ok = poly_multiply_window(quotient, quotient, reciprocal, 0, count, m);
    poly_reverse(quotient, quotient, count);
    ok = ok && poly_multiply_window(&multiple, quotient, b, 0, b->length - 1, m);
    vec_resize(a, b->length - 1);
    ok = ok && poly_subtract_slowly(a, &multiple, m->work);
    vec_clear(&multiple);
    return ok;
}

bool poly_divide(vec_t *quotient, vec_t *remainder, const vec_t *a, const vec_t *b, multiplier_t *m)
{
    vec_t reciprocal = vec_empty(m->field);
    poly_set(remainder, a);
    bool ok = prepare_divisor(&reciprocal, b, size_minus(a->length + 1, b->length), m) &&
              reduce(quotient, remainder, b, &reciprocal, m);
    vec_clear(&reciprocal);
    return ok;
}

static bool refuse_growth(work_t *work)
{
    return fail(work, LIMIT_EXCEEDED,
                "the numbers grow too large: max-term-digits allows %zu digits each, and %d times "
                "that in all; ask for less, or work in a finite field",
                work->max_digits, MAX_TERMS_WORTH);
}

/* Refuses a if its coefficients, `factor` times as long, would pass the limits. Only those longer
 * than `steady` bits are taken to grow. */
static bool check_growth_by(const vec_t *a, double factor, double steady, work_t *work)
{
    double total = 0, most = (double)work->max_digits / log10(2);
    for (size_t i = 0; !field_is_finite(a->field) && i < a->length; i++) {
        double bits = (double)fmpq_height_bits(vec_rational(a, i));
        bits = bits > steady ? fmax(bits, (bits - steady) * factor) : bits;
        total += bits;
        if (bits > most || total > MAX_TERMS_WORTH * fmax(most, DEFAULT_MAX_TERM_DIGITS))
            return refuse_growth(work);
    }
    return true;
}

bool poly_check_growth(const vec_t *a, work_t *work)
{
    return check_growth_by(a, 1, 0, work);
}

/* Over Q, x^n modulo roots of unity has at most about degree * log n bits. Whatever goes beyond
 * that, and beyond the size of the modulus, doubles with each of the squarings that are left. */
static bool check_power(const vec_t *power, const vec_t *modulus, ulong done, ulong left,
                        work_t *work)
{
    double steady = (double)modulus->length * (double)(done + 8);
    for (size_t i = 0; !field_is_finite(modulus->field) && i < modulus->length; i++)
        steady += (double)fmpq_height_bits(vec_rational(modulus, i));
    return check_growth_by(power, ldexp(0.5, (int)size_min(left, 100)), steady, work);
}

bool poly_power_mod(vec_t *out, const vec_t *base, const fmpz_t exponent, const vec_t *modulus,
                    multiplier_t *m)
{
    enum { POWER, RECIPROCAL, QUOTIENT, COUNT };
    vec_t v[COUNT], *power = &v[POWER];
    vecs_init(v, COUNT, m->field);
    poly_monomial(power, 0);
    size_t mark = m->work->reserved, longest = modulus->length + base->length;
    bool ok = work_reserve(m->work, field_vector_bytes(m->field, 8 * (double)longest)) &&
              prepare_divisor(&v[RECIPROCAL], modulus, longest, m);
    for (ulong bit = fmpz_bits(exponent); ok && bit-- > 0;) {
        ok = poly_multiply(power, power, power, m) &&
             (!fmpz_tstbit(exponent, bit) || poly_multiply(power, power, base, m)) &&
             reduce(&v[QUOTIENT], power, modulus, &v[RECIPROCAL], m) &&
             check_power(power, modulus, fmpz_bits(exponent) - bit, bit, m->work);
    }
    vec_swap(out, power);
    vecs_clear(v, COUNT);
    work_release_to(m->work, mark);
    return ok;
}

bool poly_keep(const vec_t *a, work_t *work)
{
    return work_reserve(work, (double)vec_bytes(a));
}

void poly_add_multiple(vec_t *sum, const vec_t *a, size_t power, const vec_t *c, size_t index)
{
    const field_t *field = a->field;
    if (vec_is_zero(c, index) || a->length == 0)
        return;
    vec_t factor = vec_empty(field);
    uint64_t words[FIELD_MAX_LIMBS];
    if (!field_is_finite(field))
        vec_assign(&factor, c, index, 1);
    else if (field->kind != FIELD_BINARY)
        element_copy(words, vec_at(c, index), field->limbs);
    vec_resize(sum, size_max(sum->length, power + a->length));
    if (field->kind == FIELD_BINARY)
        bits_xor(sum->words, power, a->words, 0, a->length);
    else
        field->arithmetic->addmul(vec_at(sum, power), a->words, a->length,
                                  factor.length ? factor.words : words, field);
    vec_clear(&factor);
}

void poly_derivative(vec_t *out, const vec_t *a)
{
    const field_t *field = a->field;
    const uint64_t p = field_is_finite(field) && fmpz_abs_fits_ui(field->characteristic)
                           ? fmpz_get_ui(field->characteristic)
                           : UINT64_MAX;
    vec_t derivative = vec_empty(field), powers = vec_empty(field);
    for (size_t i = 1; i < a->length; i++)
        vec_push_word(field->kind == FIELD_BINARY ? &derivative : &powers,
                      field->kind == FIELD_BINARY ? i & vec_word(a, i) : i % p);
    vec_resize(&derivative, size_minus(a->length, 1));
    for (size_t i = 0; i < powers.length; i++)
        field->arithmetic->addmul(vec_at(&derivative, i), vec_at(a, i + 1), 1, vec_at(&powers, i),
                                  field);
    vec_trim(&derivative);
    replace(out, &derivative);
    vec_clear(&powers);
}

void poly_split_parity(vec_t halves[2], const vec_t *a)
{
    vec_t even_length = vec_empty(a->field);
    vec_assign(&even_length, a, 0, a->length + a->length % 2);
    vec_resize(&halves[0], 0);
    vec_resize(&halves[1], 0);
    block_split(halves, 2, &even_length);
    vec_trim(&halves[0]);
    vec_trim(&halves[1]);
    vec_clear(&even_length);
}

/* powers[i] is (x + c)^(2^i). The upper half is translated and multiplied by one of them. */
static bool translate_part(vec_t *out, const vec_t *a, size_t from, unsigned bits,
                           const vec_t *powers, multiplier_t *m)
{
    if (bits == 0 || from >= a->length) {
        vec_assign(out, a, from, 1);
        vec_trim(out);
        return true;
    }
    vec_t upper = vec_empty(m->field);
    bool ok = translate_part(out, a, from, bits - 1, powers, m) &&
              translate_part(&upper, a, from + ((size_t)1 << (bits - 1)), bits - 1, powers, m) &&
              poly_multiply(&upper, &upper, &powers[bits - 1], m);
    poly_add(out, &upper);
    vec_clear(&upper);
    return ok;
}

bool poly_translate(vec_t *out, const vec_t *a, const vec_t *c, multiplier_t *m)
{
    const unsigned bits = bit_length(size_minus(a->length, 1));
    vec_t *powers = vecs_new(bits + 1, m->field), result = vec_empty(m->field);
    vec_assign(&powers[0], c, 0, 1);
    vec_push_word(&powers[0], 1);
    bool ok = true;
    for (unsigned i = 1; ok && i < bits; i++)
        ok = poly_multiply(&powers[i], &powers[i - 1], &powers[i - 1], m);
    ok = ok && translate_part(&result, a, 0, bits, powers, m);
    replace(out, &result);
    vecs_free(powers, bits + 1);
    return ok;
}
