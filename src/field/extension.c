#include "field/extension.h"

#include "base/util.h"
#include "field/arithmetic.h"

#define PLANE_LENGTH 64
#define PLANAR_MAX_TERMS 3
#define MAX_FERMAT_LIMBS 2

static void flint_addmul(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                         const field_t *field)
{
    const fq_default_ctx_struct *ctx = field->fq->ctx;
    fq_default_t factor, term, sum;
    fq_default_init(factor, ctx);
    fq_default_init(term, ctx);
    fq_default_init(sum, ctx);
    flint_fq_export(factor, c, field);
    for (; n--; to += field->limbs, from += field->limbs) {
        flint_fq_export(term, from, field);
        flint_fq_export(sum, to, field);
        fq_default_mul(term, term, factor, ctx);
        fq_default_add(sum, sum, term, ctx);
        flint_fq_import(to, sum, field);
    }
    fq_default_clear(factor, ctx);
    fq_default_clear(term, ctx);
    fq_default_clear(sum, ctx);
}

static void flint_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    const fq_default_ctx_struct *ctx = field->fq->ctx;
    fq_default_t value;
    fq_default_init(value, ctx);
    flint_fq_export(value, a, field);
    fq_default_inv(value, value, ctx);
    fq_default_neg(value, value, ctx);
    flint_fq_import(out, value, field);
    fq_default_clear(value, ctx);
}

static const arithmetic_t arithmetic_flint = {flint_addmul, flint_negated_inverse, mix_by_addmul};

/* An addmul in terms of a mix whose unit is 1. */
static void addmul_by_mix(uint64_t *to, const uint64_t *from, size_t n, const uint64_t *c,
                          const field_t *field)
{
    uint64_t both[2 * FIELD_MAX_LIMBS];
    words_zero(both, field->limbs);
    both[0] = 1;
    words_copy(both + field->limbs, c, field->limbs);
    field->arithmetic->mix(to, (const uint64_t *[]){to, from}, both, 2, n, field);
}

static void wide_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                     size_t n, const field_t *field)
{
    field->kernel->carryless->mix(to, from, c, terms, n, &field->wide);
}

/* a^(q-2) is the product of the squares a^2, a^4, ... */
static void wide_negated_inverse(uint64_t *out, const uint64_t *a, const field_t *field)
{
    if (field->limbs > MAX_FERMAT_LIMBS) {
        flint_negated_inverse(out, a, field);
        return;
    }
    uint64_t square[MAX_FERMAT_LIMBS], product[MAX_FERMAT_LIMBS] = {1};
    words_copy(square, a, field->limbs);
    for (unsigned i = 1; i < field->degree; i++) {
        wide_mix(square, (const uint64_t *[]){square}, square, 1, 1, field);
        wide_mix(product, (const uint64_t *[]){product}, square, 1, 1, field);
    }
    words_copy(out, product, field->limbs);
}

static const arithmetic_t arithmetic_wide = {addmul_by_mix, wide_negated_inverse, wide_mix};

static void open_wide(field_t *field, const fmpz_mod_poly_t modulus)
{
    const size_t limbs = field->limbs, top = 64 * limbs;
    uint64_t *words = mem_zeroed(2 * limbs, sizeof *words), rest[2 * FIELD_MAX_LIMBS] = {0};
    field->wide = (wide_modulus_t){limbs, (unsigned)top - field->degree, words, words + limbs};
    for (size_t i = 0, at = field->wide.shift; at < top; i++, at++)
        words[at / 64] |= fmpz_get_ui(modulus->coeffs + i) << at % 64;
    bits_xor(rest, top, words, 0, top);
    for (size_t i = top; i-- > 0;) {
        if (bits_at(rest, top + i, 1)) {
            bits_xor(rest, i, words, 0, top);
            field->wide.reciprocal[i / 64] |= (uint64_t)1 << i % 64;
        }
    }
    field->kind = FIELD_WIDE_BINARY;
    field->arithmetic = &arithmetic_wide;
}

static void spread_words(planes_t out, const uint64_t *elements, size_t n, const field_t *field)
{
    const uint64_t p = field->digits->prime.word.p, reciprocal = field->digits->reciprocal;
    const size_t degree = field->degree;
    const bool small = field->digits->radix.base != 0; /* then the rounded-up reciprocal is exact */
    for (size_t i = 0; i < n; i++) {
        uint64_t rest = elements[i], *digit = out.words + i * out.step;
        for (size_t d = 1; d < degree; d++, digit += out.plane_step) {
            uint64_t quotient = mul_high(rest, reciprocal + small);
            if (!small)
                quotient += rest - quotient * p >= p;
            *digit = rest - quotient * p;
            rest = quotient;
        }
        *digit = rest;
    }
}

void extension_spread(planes_t out, const uint64_t *elements, size_t n, const field_t *field)
{
    const field_t *prime = &field->digits->prime;
    const uint64_t *p = prime->kind == FIELD_WORD ? &prime->word.p : prime->divisor.limbs;
    if (field->limbs == 1) {
        spread_words(out, elements, n, field);
        return;
    }
    for (size_t i = 0; i < n; i++) {
        uint64_t numbers[2][FIELD_MAX_LIMBS];
        size_t size = field->limbs;
        words_copy(numbers[0], elements + i * field->limbs, size);
        for (size_t d = 0; d < field->degree; d++) {
            uint64_t *digit = out.words + (d * out.plane_step + i * out.step) * prime->limbs;
            uint64_t *rest = numbers[d % 2], *quotient = numbers[1 - d % 2];
            while (size > prime->limbs && rest[size - 1] == 0)
                size--;
            words_zero(quotient, size);
            mpn_tdiv_qr(quotient, digit, 0, rest, (mp_size_t)size, p, (mp_size_t)prime->limbs);
        }
    }
}

/* By Horner's rule. */
static void gather(uint64_t *elements, planes_t planes, size_t n, const field_t *field)
{
    const field_t *prime = &field->digits->prime;
    const uint64_t *p = prime->kind == FIELD_WORD ? &prime->word.p : prime->divisor.limbs;
    const size_t limbs = field->limbs, width = prime->limbs, degree = field->degree;
    for (size_t i = 0; limbs == 1 && i < n; i++) {
        uint64_t sum = 0;
        for (size_t d = degree; d-- > 0;)
            sum = sum * *p + planes.words[d * planes.plane_step + i];
        elements[i] = sum;
    }
    for (size_t i = 0; limbs > 1 && i < n; i++, elements += limbs) {
        uint64_t product[2 * FIELD_MAX_LIMBS];
        words_zero(elements, limbs);
        for (size_t d = degree; d-- > 0;) {
            mpn_mul(product, elements, (mp_size_t)limbs, p, (mp_size_t)width);
            mpn_add(elements, product, (mp_size_t)limbs,
                    planes.words + (d * planes.plane_step + i) * width, (mp_size_t)width);
        }
    }
}

void extension_reduce(uint64_t *elements, planes_t product, size_t n, const field_t *field)
{
    const digits_t *digits = field->digits;
    const field_t *prime = &digits->prime;
    const size_t degree = field->degree, step = product.plane_step * prime->limbs;
    for (size_t high = 2 * degree - 2; high >= degree; high--) {
        for (size_t j = 0; j < degree; j++) {
            if (!vec_is_zero(&digits->minus_modulus, j))
                prime->arithmetic->addmul(product.words + (high - degree + j) * step,
                                          product.words + high * step, n,
                                          vec_at(&digits->minus_modulus, j), prime);
        }
    }
    gather(elements, product, n, field);
}

void extension_negate(uint64_t *out, const uint64_t *a, const field_t *field)
{
    const field_t *prime = &field->digits->prime;
    const uint64_t *p = prime->kind == FIELD_WORD ? &prime->word.p : prime->divisor.limbs;
    uint64_t digits[FIELD_MAX_BITS];
    const planes_t planes = {digits, 1, 1};
    extension_spread(planes, a, 1, field);
    for (uint64_t *digit = digits; digit < digits + field->degree * prime->limbs;
         digit += prime->limbs) {
        if (!mpn_zero_p(digit, (mp_size_t)prime->limbs))
            mpn_sub_n(digit, p, digit, (mp_size_t)prime->limbs);
    }
    gather(out, planes, 1, field);
}

/* The matrix of multiplication by c, with its columns among those of `terms` such matrices, in the
 * form that the prime field's mix takes. Digit e of c adds the table of powers from column e on. */
static void write_matrix(uint64_t *matrix, size_t terms, const uint64_t *c, const field_t *field)
{
    const size_t degree = field->degree, width = 2 * degree - 1;
    uint64_t digits[PLANAR_MAX_DEGREE], rows[2 * PLANAR_MAX_DEGREE * PLANAR_MAX_DEGREE];
    const uint64_t *shifted[PLANAR_MAX_DEGREE];
    extension_spread((planes_t){digits, 1, 1}, c, 1, field);
    for (size_t e = 0; e < degree; e++)
        shifted[e] = field->digits->powers + e;
    field->kernel->residue->mix_reduced(rows, shifted, digits, degree,
                                        (degree - 1) * width + degree, &field->digits->prime.word);
    for (size_t d = 0; d < degree; d++)
        element_copy(matrix + d * terms * degree, rows + d * width, degree);
}

typedef uint64_t plane_t[PLANE_LENGTH];

static void to_planes(plane_t *planes, const uint64_t *elements, size_t n, const field_t *field)
{
    if (!field->digits->radix.base) {
        extension_spread((planes_t){*planes, PLANE_LENGTH, 1}, elements, n, field);
        return;
    }
    words_copy(planes[field->degree - 1], elements, n);
    field->kernel->digit->to_digits((uint64_t *)planes, n, &field->digits->radix);
}

static void from_planes(uint64_t *elements, plane_t *planes, size_t n, const field_t *field)
{
    if (!field->digits->radix.base) {
        gather(elements, (planes_t){*planes, PLANE_LENGTH, 1}, n, field);
        return;
    }
    field->kernel->digit->from_digits((uint64_t *)planes, n, &field->digits->radix);
    words_copy(elements, planes[field->degree - 1], n);
}

static void planar_mix(uint64_t *to, const uint64_t *const *from, const uint64_t *c, size_t terms,
                       size_t n, const field_t *field)
{
    if (terms > PLANAR_MAX_TERMS) {
        mix_by_addmul(to, from, c, terms, n, field);
        return;
    }
    const size_t degree = field->degree, limbs = field->limbs, row = terms * degree;
    uint64_t matrix[PLANAR_MAX_TERMS * PLANAR_MAX_DEGREE * PLANAR_MAX_DEGREE];
    _Alignas(64) plane_t in[PLANAR_MAX_TERMS * PLANAR_MAX_DEGREE], out[PLANAR_MAX_DEGREE];
    const uint64_t *planes[PLANAR_MAX_TERMS * PLANAR_MAX_DEGREE];
    for (size_t t = 0; t < terms; t++)
        write_matrix(matrix + t * degree, terms, c + t * limbs, field);
    for (size_t i = 0; i < row; i++)
        planes[i] = in[i];
    for (size_t done = 0; done < n; done += PLANE_LENGTH) {
        size_t count = size_min(PLANE_LENGTH, n - done);
        for (size_t t = 0; t < terms; t++)
            to_planes(in + t * degree, from[t] + done * limbs, count, field);
        for (size_t d = 0; d < degree; d++)
            field->kernel->residue->mix_reduced(out[d], planes, matrix + d * row, row, count,
                                                &field->digits->prime.word);
        from_planes(to + done * limbs, out, count, field);
    }
}

static const arithmetic_t arithmetic_planar = {addmul_by_mix, flint_negated_inverse, planar_mix};

static uint64_t *table_of_powers(const digits_t *digits, size_t degree)
{
    const modulus_t *m = &digits->prime.word;
    const size_t width = 2 * degree - 1;
    const uint64_t unit = digits->prime.kernel->residue->unit(m);
    uint64_t *powers = mem_zeroed(degree * width, sizeof *powers);
    powers[0] = mod_mul(unit, unit, m);
    for (uint64_t *column = powers; column + 1 < powers + width; column++) {
        for (size_t d = 0; d < degree; d++)
            column[d * width + 1] = mod_add(
                d ? column[(d - 1) * width] : 0,
                mod_mul(column[(degree - 1) * width], digits->minus_modulus.words[d], m), m->p);
    }
    return powers;
}

void extension_open(field_t *field, const fmpz_mod_poly_t modulus, const field_t *prime)
{
    if (fmpz_equal_ui(field->characteristic, 2)) {
        open_wide(field, modulus);
        return;
    }
    digits_t *digits = field->digits = mem_zeroed(1, sizeof *digits);
    *digits = (digits_t){*prime, .minus_modulus = vec_empty(&digits->prime)};
    digits->reciprocal = prime->limbs == 1 ? UINT64_MAX / prime->word.p : 0;
    if (fmpz_bits(field->order) <= 31)
        digits->radix = radix_of(prime->word.p, field->degree, PLANE_LENGTH);
    vec_resize(&digits->minus_modulus, field->degree);
    fmpq_t c;
    fmpq_init(c);
    for (size_t i = 0; i < field->degree; i++) {
        fmpz_negmod(fmpq_numref(c), modulus->coeffs + i, field->characteristic);
        vec_set(&digits->minus_modulus, i, c);
    }
    fmpq_clear(c);
    field->kind = FIELD_EXTENSION;
    field->arithmetic = field_computes_by_flint(field) ? &arithmetic_flint : &arithmetic_planar;
    if (!field_computes_by_flint(field))
        digits->powers = table_of_powers(digits, field->degree);
}

field_t extension_close(field_t *field)
{
    field_t prime = {0};
    if (field->kind == FIELD_WIDE_BINARY)
        free(field->wide.polynomial);
    if (field->kind == FIELD_EXTENSION) {
        vec_clear(&field->digits->minus_modulus);
        prime = field->digits->prime;
        free(field->digits->powers);
        free(field->digits);
    }
    return prime;
}
