#include "analysis/factors.h"

#include <flint/fmpq_poly.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/fmpz_poly_factor.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include "analysis/roots.h"
#include "base/isolate.h"
#include "base/util.h"
#include "field/flint_fq.h"
#include "field/open.h"
#include "field/packing.h"

#include <flint/fq_default_poly_factor.h>

#define LEAST_SPLIT_DEGREE 32 /* from which our own search for roots is tried first */
#define MAX_RATIONAL_BYTES (256 * KIB)

static size_t degree_limit(const field_t *field)
{
    size_t bits = fmpz_bits(field->order);
    if (!field_is_finite(field))
        return 500;
    return field->degree == 1 ? size_min(2048, 65536 / bits) : size_min(256, 8192 / bits);
}

bool factors_within_reach(const vec_t *p)
{
    size_t zeros = vec_leading_zeros(p);
    return p->length - 1 - zeros <= degree_limit(p->field) &&
           vec_range_bytes(p, zeros, p->length - zeros) <= MAX_RATIONAL_BYTES;
}

static vec_t *add_factor(factors_t *factors, const field_t *field, slong length, slong multiplicity)
{
    if ((factors->count & (factors->count - 1)) == 0)
        factors->all = mem_resize(factors->all, 2 * factors->count, sizeof *factors->all);
    factor_t *factor = &factors->all[factors->count++];
    *factor = (factor_t){vec_empty(field), (size_t)multiplicity};
    vec_resize(&factor->polynomial, (size_t)length);
    return &factor->polynomial;
}

static void add_integer_factor(factors_t *factors, const field_t *field, const fmpz *coefficients,
                               slong length, slong multiplicity)
{
    vec_t *factor = add_factor(factors, field, length, multiplicity);
    for (size_t i = 0; i < factor->length; i++)
        vec_set(factor, i, &(fmpq){coefficients[i], 1});
    poly_normalise(factor, factor->length - 1);
}

/* The coefficients as integers, with any denominator cleared. */
static void export_integers(fmpz_poly_t out, const vec_t *p)
{
    fmpq_poly_t rational;
    fmpq_t c;
    fmpq_poly_init(rational);
    fmpq_init(c);
    for (size_t i = p->length; i-- > 0;) {
        vec_get(c, p, i);
        fmpq_poly_set_coeff_fmpq(rational, (slong)i, c);
    }
    fmpq_poly_get_numerator(out, rational);
    fmpq_clear(c);
    fmpq_poly_clear(rational);
}

static void factor_rational(factors_t *factors, const fmpz_poly_t p, const field_t *field)
{
    fmpz_poly_factor_t found;
    fmpz_poly_factor_init(found);
    fmpz_poly_factor(found, p);
    for (slong i = 0; i < found->num; i++)
        add_integer_factor(factors, field, found->p[i].coeffs, found->p[i].length, found->exp[i]);
    fmpz_poly_factor_clear(found);
}

static void factor_word(factors_t *factors, fmpz_poly_t p, const field_t *field)
{
    nmod_poly_t words;
    nmod_poly_factor_t found;
    nmod_poly_init(words, fmpz_get_ui(field->order));
    nmod_poly_factor_init(found);
    fmpz_poly_get_nmod_poly(words, p);
    nmod_poly_factor(found, words);
    for (slong i = 0; i < found->num; i++) {
        fmpz_poly_set_nmod_poly_unsigned(p, found->p + i);
        add_integer_factor(factors, field, p->coeffs, p->length, found->exp[i]);
    }
    nmod_poly_factor_clear(found);
    nmod_poly_clear(words);
}

static void factor_large(factors_t *factors, const fmpz_poly_t p, const field_t *field)
{
    fmpz_mod_ctx_t ctx;
    fmpz_mod_poly_t residues;
    fmpz_mod_poly_factor_t found;
    fmpz_mod_ctx_init(ctx, field->order);
    fmpz_mod_poly_init(residues, ctx);
    fmpz_mod_poly_factor_init(found, ctx);
    fmpz_mod_poly_set_fmpz_poly(residues, p, ctx);
    fmpz_mod_poly_factor(found, residues, ctx);
    for (slong i = 0; i < found->num; i++)
        add_integer_factor(factors, field, found->poly[i].coeffs, found->poly[i].length,
                           found->exp[i]);
    fmpz_mod_poly_factor_clear(found, ctx);
    fmpz_mod_poly_clear(residues, ctx);
    fmpz_mod_ctx_clear(ctx);
}

static void factor_extension(factors_t *factors, const vec_t *p)
{
    const fq_default_ctx_struct *ctx = p->field->fq->ctx;
    fq_default_poly_t poly;
    fq_default_poly_factor_t found;
    fq_default_t leading;
    fq_default_poly_init(poly, ctx);
    fq_default_poly_factor_init(found, ctx);
    fq_default_init(leading, ctx);
    flint_fq_export_poly(poly, p, 0, p->length);
    fq_default_poly_factor(found, leading, poly, ctx);
    for (slong i = 0; i < fq_default_poly_factor_length(found, ctx); i++) {
        fq_default_poly_factor_get_poly(poly, found, i, ctx);
        vec_t *factor = add_factor(factors, p->field, 0, fq_default_poly_factor_exp(found, i, ctx));
        flint_fq_import_poly(factor, poly, 0, (size_t)fq_default_poly_length(poly, ctx));
    }
    fq_default_clear(leading, ctx);
    fq_default_poly_factor_clear(found, ctx);
    fq_default_poly_clear(poly, ctx);
}

static void factor_by_kind(factors_t *factors, const vec_t *p)
{
    const field_t *field = p->field;
    if (field->degree > 1) {
        factor_extension(factors, p);
        return;
    }
    fmpz_poly_t integers;
    fmpz_poly_init(integers);
    export_integers(integers, p);
    if (!field_is_finite(field))
        factor_rational(factors, integers, field);
    else if (field->limbs == 1)
        factor_word(factors, integers, field);
    else
        factor_large(factors, integers, field);
    fmpz_poly_clear(integers);
}

/* Takes the polynomial behind its field's name and modulus, each with its terminator. */
static void pack_factors(buffer_t *result, const char *input)
{
    const size_t names_size = unpack_word(&input);
    const char *name = input, *modulus = name + strlen(name) + 1;
    input += names_size;
    work_t work;
    work_init(&work, NULL);
    field_t field;
    if (!field_reopen(&field, name, *modulus ? modulus : NULL, kernel_named("portable"), &work))
        abort();
    vec_t p = vec_empty(&field);
    unpack_vec(&p, &input);
    factors_t factors = {0};
    factor_by_kind(&factors, &p);
    for (size_t i = 0; i < factors.count; i++) {
        pack_word(result, factors.all[i].multiplicity);
        pack_vec(result, &factors.all[i].polynomial);
    }
    factors_clear(&factors);
    vec_clear(&p);
    field_clear(&field);
}

static void pack_polynomial(buffer_t *out, const vec_t *p)
{
    buffer_t names = {0};
    buffer_printf(&names, "%s%c%s", p->field->name, '\0',
                  p->field->modulus ? p->field->modulus : "");
    do
        buffer_add_char(&names, '\0');
    while (names.size % sizeof(uint64_t) != 0);
    pack_word(out, names.size);
    buffer_add(out, names.data, names.size);
    pack_vec(out, p);
    buffer_clear(&names);
}

static double worst_ns(const vec_t *p)
{
    const field_t *field = p->field;
    double length = (double)p->length, limbs = (double)field->limbs;
    if (!field_is_finite(field))
        return 10 * length * length * length * (double)vec_bytes(p);
    double product_ns = field->degree > 1 ? 300 + 100.0 * field->degree : 10 * limbs * limbs;
    return 2e5 + length * length * (double)(fmpz_bits(field->order) + 16) * product_ns;
}

static bool factor_by_flint(factors_t *factors, const vec_t *p, work_t *work)
{
    if (worst_ns(p) <= ISOLATE_IN_PLACE_NS) {
        const bool announced = work_spend(work, worst_ns(p));
        if (announced)
            factor_by_kind(factors, p);
        return announced;
    }
    buffer_t input = {0}, packed = {0};
    pack_polynomial(&input, p);
    bool ok = isolate_run(&packed, pack_factors, &input, worst_ns(p), work);
    buffer_clear(&input);
    for (const char *at = buffer_string(&packed); ok && at < packed.data + packed.size;) {
        slong multiplicity = (slong)unpack_word(&at);
        unpack_vec(add_factor(factors, p->field, 0, multiplicity), &at);
    }
    buffer_clear(&packed);
    return ok;
}

static int compare_factors(const void *left, const void *right)
{
    const vec_t *a = &((const factor_t *)left)->polynomial;
    const vec_t *b = &((const factor_t *)right)->polynomial;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    if (a->field->limbs == 1 && vec_word(a, 0) != vec_word(b, 0))
        return vec_word(a, 0) < vec_word(b, 0) ? -1 : 1;
    size_t differs = vec_agreement(a, 0, b, 0, a->length);
    fmpq_t x, y;
    fmpq_init(x);
    fmpq_init(y);
    vec_get(x, a, differs);
    vec_get(y, b, differs);
    int order = fmpq_cmp(x, y);
    fmpq_clear(x);
    fmpq_clear(y);
    return order;
}

typedef struct {
    factors_t *factors;
    const field_t *field;
} collector_t;

static void add_root(void *owner, uint64_t root, size_t multiplicity)
{
    const collector_t *c = owner;
    vec_t *factor = add_factor(c->factors, c->field, 2, (slong)multiplicity);
    factor->words[0] = mod_sub(0, root, c->field->word.p);
    factor->words[1] = 1;
}

/* Of a polynomial with a constant term. */
static bool factor_rest(factors_t *factors, const vec_t *p, multiplier_t *m)
{
    const field_t *field = p->field;
    bool splits = false;
    if (field->kind == FIELD_WORD && p->length > LEAST_SPLIT_DEGREE &&
        !roots_find(&splits, p, add_root, &(collector_t){factors, field}, m))
        return false;
    if (splits || p->length == 1)
        return true;
    if (!factors_within_reach(p))
        return fail(m->work, LIMIT_EXCEEDED,
                    "in this field factors are found up to degree %zu and %zu KiB of coefficients, "
                    "powers of x aside%s; leave factors and closed_form out of include",
                    degree_limit(field), MAX_RATIONAL_BYTES / KIB,
                    field->kind == FIELD_WORD ? ", unless all of them are linear" : "");
    /* Baby steps and giant steps, or lattices over Q, hold many polynomials of this size. */
    double bytes = (double)vec_bytes(p) + 16.0 * field->degree * (double)p->length;
    return work_reserve(m->work, bytes * (8 + (double)p->length / 4)) &&
           factor_by_flint(factors, p, m->work);
}

bool factors_find(factors_t *factors, const vec_t *p, multiplier_t *m)
{
    size_t zeros = vec_leading_zeros(p), mark = m->work->reserved;
    vec_t rest = vec_empty(p->field);
    vec_assign(&rest, p, zeros, p->length - zeros);
    if (zeros > 0)
        poly_monomial(add_factor(factors, p->field, 0, (slong)zeros), 1);
    bool ok = factor_rest(factors, &rest, m);
    if (factors->count > 1)
        qsort(factors->all, factors->count, sizeof *factors->all, compare_factors);
    vec_clear(&rest);
    work_release_to(m->work, mark);
    return ok && work_reserve(m->work, 128 * (double)factors->count);
}

void factors_clear(factors_t *factors)
{
    for (size_t i = 0; i < factors->count; i++)
        vec_clear(&factors->all[i].polynomial);
    free(factors->all);
    *factors = (factors_t){0};
}
