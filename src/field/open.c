#include "field/open.h"

#include <ctype.h>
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
#include "field/flint_fq.h"

#define MAX_NAME_SIZE 4096
#define MAX_PACKED_DEGREE 32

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

void field_clear(field_t *field)
{
    fmpz_clear(field->characteristic);
    fmpz_clear(field->order);
    flint_fq_close(field->fq);
    free(field->name);
    free(field->modulus);
    *field = (field_t){0};
}

/* Lower case, without spaces. */
static char *squeezed(const char *name)
{
    char *copy = mem_string(name, strlen(name)), *end = copy;
    for (; *name; name++) {
        if (!is_space(*name))
            *end++ = (char)tolower((unsigned char)*name);
    }
    *end = '\0';
    return copy;
}

static bool read_order(fmpz_t order, char *name, work_t *work)
{
    size_t size = strlen(name);
    if (strncmp(name, "gf(", 3) != 0 || name[size - 1] != ')')
        return fail(work, INVALID_FIELD,
                    "\"%s\" is not a field; write Q, GF(p) or GF(p^k), such as GF(998244353)",
                    excerpt(name, size).text);
    name[size - 1] = '\0';
    if (!expression_read_integer(order, name + strlen("gf("), INVALID_FIELD, work)) {
        if (work->problem.code == LIMIT_EXCEEDED)
            fail(work, INVALID_FIELD, "it has more than %d bits, or nests too deep",
                 FIELD_MAX_BITS);
        return problem_prefix(&work->problem, "the size of the field: ");
    }
    return fmpz_bits(order) <= FIELD_MAX_BITS ||
           fail(work, INVALID_FIELD, "the size of the field has %lu bits, and the most is %d",
                fmpz_bits(order), FIELD_MAX_BITS);
}

static bool is_prime(const fmpz_t n)
{
    return fmpz_abs_fits_ui(n) ? n_is_prime(fmpz_get_ui(n)) : fmpz_is_probabprime_BPSW(n);
}

static bool split_prime_power(field_t *field, work_t *work)
{
    double limbs = (double)fmpz_size(field->order);
    if (!work_spend(work, 2e3 * limbs * limbs * limbs))
        return false;
    fmpz *p = field->characteristic;
    fmpz_set(p, field->order);
    while (fmpz_cmp_ui(p, 2) >= 0) {
        if (is_prime(p))
            return true;
        fmpz_t root;
        fmpz_init(root);
        field->degree *= (unsigned)fmpz_is_perfect_power(root, p);
        fmpz_swap(p, root);
        fmpz_clear(root);
        if (field->degree == 0)
            break;
    }
    return fail(work, INVALID_FIELD,
                "no field has that many elements: the size must be a prime or a power of one");
}

static bool find_conway(fmpz_mod_poly_t modulus, const field_t *field, const fmpz_mod_ctx_t prime,
                        work_t *work)
{
    fq_ctx_t conway;
    if (!_fq_ctx_init_conway(conway, field->characteristic, field->degree, "x"))
        return fail(work, INVALID_FIELD,
                    "no Conway polynomial is known for this field; give a modulus, an irreducible "
                    "polynomial in x of degree %u",
                    field->degree);
    fmpz_mod_poly_set(modulus, fq_ctx_modulus(conway), prime);
    fq_ctx_clear(conway);
    return true;
}

typedef struct {
    const fmpz_mod_poly_struct *modulus;
    const fmpz_mod_ctx_struct *prime;
} candidate_t;

static void test_irreducible(buffer_t *result, const void *context)
{
    const candidate_t *c = context;
    if (flint_fq_is_irreducible(c->modulus, c->prime))
        buffer_add_char(result, 'y');
}

static bool check_irreducible(candidate_t candidate, const field_t *field, work_t *work)
{
    double bits = (double)fmpz_bits(field->order);
    buffer_t yes = {0};
    bool ok = isolate_run(&yes, test_irreducible, &candidate, 1e5 + 200 * bits * bits, work) &&
              (yes.size > 0 ||
               fail(work, INVALID_FIELD,
                    "the modulus is reducible, so it defines no field; give an irreducible one"));
    buffer_clear(&yes);
    return ok;
}

static bool read_modulus(fmpz_mod_poly_t modulus, const char *text, const field_t *field,
                         const fmpz_mod_ctx_t prime, work_t *work)
{
    char *lower = squeezed(text);
    fmpz_poly_t read;
    fmpz_poly_init(read);
    bool ok = expression_read_modular(read, lower, field->characteristic, INVALID_FIELD, work) ||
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

static binary_modulus_t pack_modulus(const fmpz_mod_poly_t modulus)
{
    binary_modulus_t m = {.degree = (unsigned)modulus->length - 1};
    for (unsigned i = 0; i <= m.degree; i++)
        m.polynomial |= fmpz_get_ui(modulus->coeffs + i) << i;
    wide_t remainder = (wide_t)1 << 2 * m.degree;
    for (unsigned i = m.degree + 1; i-- > 0;) {
        if (remainder >> (i + m.degree) & 1) {
            remainder ^= (wide_t)m.polynomial << i;
            m.reciprocal |= (uint64_t)1 << i;
        }
    }
    return m;
}

static bool open_extension(field_t *field, const char *text, bool known, work_t *work)
{
    fmpz_mod_ctx_t prime;
    fmpz_mod_poly_t modulus;
    fmpz_mod_ctx_init(prime, field->characteristic);
    fmpz_mod_poly_init(modulus, prime);
    bool ok = work_spend(work, 1e5 + 1e3 * field->degree) &&
              (text ? read_modulus(modulus, text, field, prime, work) &&
                          (known || check_irreducible((candidate_t){modulus, prime}, field, work))
                    : find_conway(modulus, field, prime, work));
    if (ok) {
        bool packed = fmpz_equal_ui(field->characteristic, 2) && field->degree <= MAX_PACKED_DEGREE;
        field->kind = packed ? FIELD_BINARY_EXTENSION : FIELD_EXTENSION;
        field->arithmetic = packed ? &arithmetic_binary_extension : &arithmetic_extension;
        if (packed)
            field->binary = pack_modulus(modulus);
        field->fq = flint_fq_open(modulus, prime);
        field->modulus = modulus_text(modulus);
    }
    fmpz_mod_poly_clear(modulus, prime);
    fmpz_mod_ctx_clear(prime);
    return ok;
}

static void open_prime(field_t *field)
{
    if (fmpz_equal_ui(field->order, 2)) {
        field->kind = FIELD_BINARY;
    } else if (field->limbs == 1) {
        field->kind = FIELD_WORD;
        field->arithmetic = &arithmetic_word;
        field->word = modulus_of(fmpz_get_ui(field->order));
    } else {
        field->kind = FIELD_LARGE;
        field->arithmetic = &arithmetic_large;
    }
}

static bool open_finite(field_t *field, char *name, const char *modulus, bool known, work_t *work)
{
    if (!read_order(field->order, name, work) || !split_prime_power(field, work))
        return false;
    buffer_t text = {0};
    buffer_add_string(&text, "GF(");
    integer_write(&text, field->characteristic);
    buffer_printf(&text, field->degree > 1 ? "^%u)" : ")", field->degree);
    field->name = mem_string(text.data, text.size);
    buffer_clear(&text);

    field->limbs = (size_t)ceil_div((size_t)fmpz_clog_ui(field->order, 2), 64);
    if (field->degree > 1)
        return open_extension(field, modulus, known, work);
    open_prime(field);
    return true;
}

static bool open_any(field_t *field, const char *name, const char *modulus, bool known,
                     const kernel_t *kernel, work_t *work)
{
    *field = (field_t){.degree = 1, .kernel = kernel};
    if (name && strlen(name) > MAX_NAME_SIZE)
        return fail(work, INVALID_FIELD, "a field's name has at most %d characters", MAX_NAME_SIZE);
    char *lower = squeezed(name ? name : "Q");
    bool ok = true;
    if (same_string(lower, "q") || same_string(lower, "qq")) {
        field->kind = FIELD_RATIONAL;
        field->limbs = sizeof(fmpq) / sizeof(uint64_t);
        field->arithmetic = &arithmetic_rational;
        field->name = mem_string("Q", 1);
    } else {
        ok = open_finite(field, lower, modulus, known, work);
    }
    free(lower);
    if (ok && modulus && field->degree == 1)
        return fail(work, INVALID_FIELD,
                    "only an extension field such as GF(2^8) takes a modulus; leave it out");
    return ok;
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
