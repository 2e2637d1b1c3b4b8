#include "field/flint_fq.h"

#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>

#include "base/util.h"

bool flint_fq_is_irreducible(const fmpz_mod_poly_t modulus, const fmpz_mod_ctx_t prime)
{
    const fmpz *p = fmpz_mod_ctx_modulus(prime);
    if (!fmpz_abs_fits_ui(p))
        return fmpz_mod_poly_is_irreducible(modulus, prime);
    nmod_poly_t words;
    nmod_poly_init(words, fmpz_get_ui(p));
    fmpz_mod_poly_get_nmod_poly(words, modulus);
    bool irreducible = nmod_poly_is_irreducible(words);
    nmod_poly_clear(words);
    return irreducible;
}

/* The type is named so that FLINT builds no table of logarithms for each session. */
flint_fq_t *flint_fq_open(const fmpz_mod_poly_t modulus, fmpz_mod_ctx_t prime)
{
    flint_fq_t *fq = mem_zeroed(1, sizeof *fq);
    fq->word_digits = fmpz_abs_fits_ui(fmpz_mod_ctx_modulus(prime));
    fq_default_ctx_init_modulus_type(fq->ctx, modulus, prime, "x",
                                     fq->word_digits ? FQ_DEFAULT_FQ_NMOD : FQ_DEFAULT_FQ);
    return fq;
}

void flint_fq_close(flint_fq_t *fq)
{
    if (fq)
        fq_default_ctx_clear(fq->ctx);
    free(fq);
}

static void export_word_digits(nmod_poly_t out, const uint64_t *element, const field_t *field)
{
    uint64_t rest[FIELD_MAX_LIMBS], p = out->mod.n;
    mp_size_t limbs = (mp_size_t)field->limbs;
    words_copy(rest, element, field->limbs);
    nmod_poly_fit_length(out, field->degree);
    for (out->length = 0;; out->length++) {
        while (limbs > 0 && rest[limbs - 1] == 0)
            limbs--;
        if (limbs == 0)
            return;
        if (limbs > 1) {
            out->coeffs[out->length] = mpn_divrem_1(rest, 0, rest, limbs, p);
        } else {
            out->coeffs[out->length] = rest[0] % p;
            rest[0] /= p;
        }
    }
}

void flint_fq_export(fq_default_t out, const uint64_t *element, const field_t *field)
{
    if (field->fq->word_digits) {
        export_word_digits(out->fq_nmod, element, field);
        return;
    }
    fmpz_t rest, digit;
    fmpz_init(rest);
    fmpz_init(digit);
    fmpz_set_ui_array(rest, element, (slong)field->limbs);
    fmpz_poly_zero(out->fq);
    for (slong i = 0; !fmpz_is_zero(rest); i++) {
        fmpz_fdiv_qr(rest, digit, rest, field->characteristic);
        fmpz_poly_set_coeff_fmpz(out->fq, i, digit);
    }
    fmpz_clear(rest);
    fmpz_clear(digit);
}

void flint_fq_import(uint64_t *out, const fq_default_t element, const field_t *field)
{
    const mp_size_t limbs = (mp_size_t)field->limbs;
    if (field->fq->word_digits) {
        const nmod_poly_struct *digits = element->fq_nmod;
        words_zero(out, field->limbs);
        for (slong i = digits->length - 1; i >= 0; i--) {
            mpn_mul_1(out, out, limbs, digits->mod.n);
            mpn_add_1(out, out, limbs, digits->coeffs[i]);
        }
        return;
    }
    fmpz_t value;
    fmpz_init(value);
    fmpz_poly_evaluate_fmpz(value, element->fq, field->characteristic);
    fmpz_get_ui_array(out, limbs, value);
    fmpz_clear(value);
}

void flint_fq_export_poly(fq_default_poly_t out, const vec_t *poly, size_t from, size_t count)
{
    const fq_default_ctx_struct *ctx = poly->field->fq->ctx;
    fq_default_t c;
    fq_default_init(c, ctx);
    fq_default_poly_zero(out, ctx);
    for (size_t i = size_min(count, size_minus(poly->length, from)); i-- > 0;) {
        flint_fq_export(c, vec_at(poly, from + i), poly->field);
        fq_default_poly_set_coeff(out, (slong)i, c, ctx);
    }
    fq_default_clear(c, ctx);
}

void flint_fq_import_poly(vec_t *out, const fq_default_poly_t poly, size_t from, size_t count)
{
    const fq_default_ctx_struct *ctx = out->field->fq->ctx;
    fq_default_t c;
    fq_default_init(c, ctx);
    vec_resize(out, count);
    for (size_t i = 0; i < count; i++) {
        fq_default_poly_get_coeff(c, poly, (slong)(from + i), ctx);
        flint_fq_import(vec_at(out, i), c, out->field);
    }
    fq_default_clear(c, ctx);
}
