#include "field/open.h"

#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fq.h>
#include <flint/ulong_extras.h>

#include "base/buffer.h"
#include "base/isolate.h"
#include "base/util.h"
#include "expression/parser.h"
#include "field/arithmetic.h"
#include "field/extension.h"
#include "field/flint_fq.h"
#include "field/large.h"
#include "field/name.h"
#include "field/packing.h"

#define LEAST_WORD_BITS 16
#define MAX_PACKED_DEGREE 32
#define BINARY_WORD_MODULUS 0x10000008D /* x^32 + x^7 + x^3 + x^2 + 1 */
#define FRESH_PRIME_BITS 49

void field_init_word(field_t *field, uint64_t p, const kernel_t *kernel)
{
    *field = (field_t){.kind = FIELD_WORD,
                       .degree = 1,
                       .limbs = 1,
                       .arithmetic = &arithmetic_word,
                       .kernel = kernel,
                       .word = modulus_of(p)};
    fmpz_set_ui(field->characteristic, p);
    fmpz_set_ui(field->order, p);
}

void field_init_fresh_prime(field_t *field, uint64_t after, const kernel_t *kernel)
{
    if (after == 0) {
        random_bytes(&after, sizeof after);
        after = (after & low_bits(FRESH_PRIME_BITS - 1)) | (uint64_t)1 << FRESH_PRIME_BITS;
    }
    field_init_word(field, n_nextprime(after, 1), kernel);
}

void field_clear(field_t *field)
{
    fmpz_clear(field->characteristic);
    fmpz_clear(field->order);
    flint_fq_close(field->fq);
    field_t prime = extension_close(field);
    if (prime.kernel)
        field_clear(&prime);
    if (field->kind == FIELD_LARGE)
        free(field->divisor.limbs);
    free(field->name);
    free(field->modulus);
    *field = (field_t){0};
}

static bool is_prime(const fmpz_t n)
{
    return fmpz_abs_fits_ui(n) ? n_is_prime(fmpz_get_ui(n)) : fmpz_is_probabprime_BPSW(n);
}

/* Sets the characteristic and the degree, which is 0 if the order is no power of a prime. */
static bool split_prime_power(field_t *field, work_t *work)
{
    double limbs = (double)fmpz_size(field->order);
    if (!work_spend(work, 2e3 * limbs * limbs * limbs))
        return false;
    fmpz *p = field->characteristic;
    fmpz_t root;
    fmpz_init(root);
    for (fmpz_set(p, field->order); field->degree > 0 && !is_prime(p); fmpz_swap(p, root))
        field->degree *= (unsigned)fmpz_is_perfect_power(root, p);
    fmpz_clear(root);
    return true;
}

static bool find_conway(fmpz_mod_poly_t modulus, const field_t *field, const fmpz_mod_ctx_t prime,
                        work_t *work)
{
    fq_ctx_t conway;
    if (!_fq_ctx_init_conway(conway, field->characteristic, field->degree, "x"))
        return fail(
            work, INVALID_FIELD,
            "no Conway polynomial is known for this field; give a modulus, an irreducible "
            "polynomial in x of degree %u, or for the integers modulo its size say field=Z/%s",
            field->degree,
            excerpt(field->name + strlen("GF("), strlen(field->name) - strlen("GF()")).text);
    fmpz_mod_poly_set(modulus, fq_ctx_modulus(conway), prime);
    fq_ctx_clear(conway);
    return true;
}

static bool is_numeral(const char *text)
{
    const char *hex = after_prefix(text, "0x");
    return hex ? *hex && !hex[strspn(hex, "0123456789abcdef")]
               : is_digit(*text) && !text[strspn(text, "0123456789b")];
}

/* As elements are written: the base-p digits of a number are the coefficients. */
static bool read_digits(fmpz_poly_t out, const char *text, const field_t *field, work_t *work)
{
    fmpz_t rest, digit;
    fmpz_init(rest);
    fmpz_init(digit);
    bool ok = expression_read_integer(rest, text, INVALID_FIELD, work) &&
              (fmpz_bits(rest) <= 2 * fmpz_bits(field->order) + 64 ||
               fail(work, INVALID_FIELD, "it is too large"));
    for (slong i = 0; ok && !fmpz_is_zero(rest); i++) {
        fmpz_fdiv_qr(rest, digit, rest, field->characteristic);
        fmpz_poly_set_coeff_fmpz(out, i, digit);
    }
    fmpz_clear(rest);
    fmpz_clear(digit);
    return ok;
}

/* Takes the characteristic, the degree and the coefficients. */
static void test_irreducible(buffer_t *result, const char *input)
{
    fmpz_t c;
    fmpz_mod_ctx_t prime;
    fmpz_mod_poly_t modulus;
    fmpz_init(c);
    unpack_integer(c, &input);
    fmpz_mod_ctx_init(prime, c);
    fmpz_mod_poly_init(modulus, prime);
    for (slong i = 0, degree = (slong)unpack_word(&input); i <= degree; i++) {
        unpack_integer(c, &input);
        fmpz_mod_poly_set_coeff_fmpz(modulus, i, c, prime);
    }
    pack_word(result, flint_fq_is_irreducible(modulus, prime));
    fmpz_mod_poly_clear(modulus, prime);
    fmpz_mod_ctx_clear(prime);
    fmpz_clear(c);
}

static bool check_irreducible(const fmpz_mod_poly_t modulus, const field_t *field, work_t *work)
{
    const double bits = (double)fmpz_bits(field->order);
    buffer_t input = {0}, result = {0};
    pack_integer(&input, field->characteristic);
    pack_word(&input, field->degree);
    for (slong i = 0; i < modulus->length; i++)
        pack_integer(&input, modulus->coeffs + i);
    bool ok = isolate_run(&result, test_irreducible, &input, 1e5 + 200 * bits * bits, work) &&
              (unpack_word(&(const char *){result.data}) ||
               fail(work, INVALID_FIELD,
                    "the modulus is reducible, so it defines no field; give an irreducible one"));
    buffer_clear(&input);
    buffer_clear(&result);
    return ok;
}

static bool read_modulus(fmpz_mod_poly_t modulus, const char *text, const field_t *field,
                         const fmpz_mod_ctx_t prime, work_t *work)
{
    char *lower = name_squeezed(text);
    fmpz_poly_t read;
    fmpz_poly_init(read);
    bool ok = (is_numeral(lower) ? read_digits(read, lower, field, work)
                                 : expression_read_modular(read, lower, field->characteristic,
                                                           INVALID_FIELD, work)) ||
              problem_prefix(&work->problem, "the modulus: ");
    fmpz_mod_poly_set_fmpz_poly(modulus, read, prime);
    fmpz_poly_clear(read);
    free(lower);
    if (!ok)
        return false;
    if (fmpz_mod_poly_degree(modulus, prime) != (slong)field->degree)
        return fail(work, INVALID_FIELD, "the modulus has degree %ld, and this field needs %u",
                    fmpz_mod_poly_degree(modulus, prime), field->degree);
    fmpz_mod_poly_make_monic(modulus, modulus, prime);
    return true;
}

static char *modulus_text(const fmpz_mod_poly_t modulus)
{
    buffer_t text = {0};
    for (slong i = modulus->length - 1; i >= 0; i--) {
        const fmpz *c = modulus->coeffs + i;
        if (fmpz_is_zero(c))
            continue;
        buffer_add_string(&text, text.size ? "+" : "");
        if (i == 0 || !fmpz_is_one(c)) {
            integer_write(&text, c);
            buffer_add_string(&text, i ? "*" : "");
        }
        if (i > 0)
            buffer_printf(&text, i > 1 ? "x^%ld" : "x", i);
    }
    char *exact = mem_string(text.data, text.size);
    buffer_clear(&text);
    return exact;
}

bool field_assumes_conway(const field_t *field)
{
    fq_ctx_t conway;
    if (field->modulus_given ||
        !_fq_ctx_init_conway(conway, field->characteristic, field->degree, "x"))
        return false;
    char *text = modulus_text(fq_ctx_modulus(conway));
    const bool same = same_string(text, field->modulus);
    free(text);
    fq_ctx_clear(conway);
    return same;
}

static uint64_t modulus_bits(const fmpz_mod_poly_t modulus)
{
    uint64_t bits = 0;
    for (slong i = 0; i < modulus->length; i++)
        bits |= fmpz_get_ui(modulus->coeffs + i) << i;
    return bits;
}

static void open_packed(field_t *field, uint64_t polynomial)
{
    binary_modulus_t m = {.polynomial = polynomial, .degree = field->degree};
    wide_t remainder = (wide_t)1 << 2 * m.degree;
    for (unsigned i = m.degree + 1; i-- > 0;) {
        if (remainder >> (i + m.degree) & 1) {
            remainder ^= (wide_t)m.polynomial << i;
            m.reciprocal |= (uint64_t)1 << i;
        }
    }
    field->kind = FIELD_BINARY_EXTENSION;
    field->arithmetic = &arithmetic_binary_extension;
    field->binary = m;
}

void field_init_binary_word(field_t *field, const kernel_t *kernel)
{
    *field = (field_t){
        .degree = 32, .limbs = 1, .kernel = kernel, .characteristic = {2}, .order = {1L << 32}};
    open_packed(field, BINARY_WORD_MODULUS);
}

static bool open_extension(field_t *field, const char *text, bool known, work_t *work)
{
    fmpz_mod_ctx_t prime;
    fmpz_mod_poly_t modulus;
    fmpz_mod_ctx_init(prime, field->characteristic);
    fmpz_mod_poly_init(modulus, prime);
    bool ok = work_spend(work, 1e5 + 1e3 * field->degree) &&
              (text ? read_modulus(modulus, text, field, prime, work) &&
                          (known || check_irreducible(modulus, field, work))
                    : find_conway(modulus, field, prime, work));
    if (ok) {
        field_t base;
        field_init_residues(&base, field->characteristic, field->kernel);
        if (base.kind == FIELD_BINARY && field->degree <= MAX_PACKED_DEGREE)
            open_packed(field, modulus_bits(modulus));
        else
            extension_open(field, modulus, &base);
        field->fq = flint_fq_open(modulus, prime);
        field->modulus = modulus_text(modulus);
    }
    fmpz_mod_poly_clear(modulus, prime);
    fmpz_mod_ctx_clear(prime);
    return ok;
}

static void open_residues(field_t *field)
{
    if (fmpz_equal_ui(field->order, 2)) {
        field->kind = FIELD_BINARY;
    } else if (field->limbs == 1 && fmpz_is_odd(field->order)) {
        field->kind = FIELD_WORD;
        field->arithmetic = &arithmetic_word;
        field->word = modulus_of(fmpz_get_ui(field->order));
    } else {
        large_open(field);
    }
}

static size_t limbs_below(const fmpz_t order)
{
    return ceil_div(fmpz_bits(order) - (fmpz_popcnt(order) == 1), 64);
}

void field_init_residues(field_t *field, const fmpz_t m, const kernel_t *kernel)
{
    *field =
        (field_t){.degree = 1, .limbs = limbs_below(m), .is_ring = !is_prime(m), .kernel = kernel};
    fmpz_set(field->characteristic, m);
    fmpz_set(field->order, m);
    open_residues(field);
}

void field_init_unpacked_bits(field_t *field, const kernel_t *kernel)
{
    *field =
        (field_t){.degree = 1, .limbs = 1, .kernel = kernel, .characteristic = {2}, .order = {2}};
    large_open(field);
}

static void set_name(field_t *field)
{
    buffer_t text = {0};
    buffer_add_string(&text, field->is_ring ? "Z/" : "GF(");
    integer_write(&text, field->characteristic);
    if (!field->is_ring)
        buffer_printf(&text, field->degree > 1 ? "^%u)" : ")", field->degree);
    field->name = mem_string(text.data, text.size);
    buffer_clear(&text);
}

static bool refuse_size(const field_t *field, const char *name, work_t *work)
{
    char *lower = name_squeezed(name), *size = lower + strcspn(lower, "0123456789");
    excerpt_t typed = excerpt(size, strcspn(size, ")}]"));
    if (strchr(size, '(') || strchr(size, ',') || strchr(typed.text, '.'))
        typed = excerpt_string("m");
    free(lower);
    if (field->degree > 0)
        return fail(
            work, INVALID_FIELD,
            "this may be the field or the integers modulo its size; say field=GF(%s) or field=Z/%s",
            typed.text, typed.text);
    return fail(work, INVALID_FIELD,
                "no field has that many elements: the size must be a prime or a power of one; for "
                "the integers modulo it, say field=Z/%s",
                typed.text);
}

static bool open_finite(field_t *field, named_t named, const char *name, work_t *work)
{
    if (fmpz_cmp_ui(field->order, 2) < 0)
        return fail(work, INVALID_FIELD,
                    "no field or ring has that many elements: the size is at least 2");
    if (!split_prime_power(field, work))
        return false;
    if (field->degree == 0 ? named == NAMED_FIELD : field->degree > 1 && named == NAMED_BARE_SIZE)
        return refuse_size(field, name, work);
    field->is_ring = field->degree != 1 && named != NAMED_FIELD;
    if (field->is_ring) {
        field->degree = 1;
        fmpz_set(field->characteristic, field->order);
    }
    field->limbs = limbs_below(field->order);
    set_name(field);
    if (field->degree == 1)
        open_residues(field);
    return true;
}

static bool open_any(field_t *field, const char *name, const char *modulus, bool known,
                     const kernel_t *kernel, work_t *work)
{
    *field = (field_t){.degree = 1, .kernel = kernel};
    named_t named = NAMED_RATIONALS;
    bool as_number = false;
    if (name && !name_read(&named, field->order, &as_number, name, work))
        return false;
    if (named == NAMED_RATIONALS) {
        field->kind = FIELD_RATIONAL;
        field->limbs = field_of_rationals.limbs;
        field->arithmetic = &arithmetic_rational;
        field->name = mem_string("Q", 1);
    } else if (!open_finite(field, named, name, work)) {
        return false;
    }
    if (field->degree == 1)
        return !modulus || fail(work, INVALID_FIELD,
                                "only an extension field such as GF(2^8) takes a modulus; leave it "
                                "out, or for the integers modulo m say field=Z/m");
    field->may_mean_ring = as_number && !modulus && fmpz_bits(field->order) > LEAST_WORD_BITS;
    field->modulus_given = modulus && !known;
    return open_extension(field, modulus, known, work);
}

bool field_open(field_t *field, const char *name, const char *modulus, const kernel_t *kernel,
                work_t *work)
{
    return open_any(field, name, modulus, false, kernel, work);
}

bool field_reopen(field_t *field, const char *name, const char *modulus, const kernel_t *kernel,
                  work_t *work)
{
    return open_any(field, name, modulus, true, kernel, work);
}

bool field_open_prime(field_t *field, uint64_t p, const kernel_t *kernel, work_t *work)
{
    char name[32];
    snprintf(name, sizeof name, "GF(%ju)", (uintmax_t)p);
    return n_is_prime(p)
               ? field_reopen(field, name, NULL, kernel, work)
               : fail(work, INVALID_REQUEST,
                      "prime=%ju is composite, and must be a prime below 2^64", (uintmax_t)p);
}
