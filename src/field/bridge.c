#include "field/bridge.h"

#include <flint/fmpz_mod_poly_factor.h>
#include <flint/nmod_poly.h>

#include "base/util.h"

bool bridge_is_irreducible(const fmpz_mod_poly_t modulus, const fmpz_mod_ctx_t prime)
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
bridge_t *bridge_open(const fmpz_mod_poly_t modulus, fmpz_mod_ctx_t prime)
{
    bridge_t *bridge = mem_zeroed(1, sizeof *bridge);
    bridge->word_digits = fmpz_abs_fits_ui(fmpz_mod_ctx_modulus(prime));
    fq_default_ctx_init_modulus_type(bridge->ctx, modulus, prime, "x",
                                     bridge->word_digits ? FQ_DEFAULT_FQ_NMOD : FQ_DEFAULT_FQ);
    return bridge;
}

void bridge_close(bridge_t *bridge)
{
    if (bridge)
        fq_default_ctx_clear(bridge->ctx);
    free(bridge);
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

void bridge_export(fq_default_t out, const uint64_t *element, const field_t *field)
{
    if (field->bridge->word_digits) {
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

void bridge_import(uint64_t *out, const fq_default_t element, const field_t *field)
{
    const mp_size_t limbs = (mp_size_t)field->limbs;
    if (field->bridge->word_digits) {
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

void bridge_export_poly(fq_default_poly_t out, const vec_t *poly, size_t from, size_t count)
{
    const fq_default_ctx_struct *ctx = poly->field->bridge->ctx;
    fq_default_t c;
    fq_default_init(c, ctx);
    fq_default_poly_zero(out, ctx);
    for (size_t i = size_min(count, size_minus(poly->length, from)); i-- > 0;) {
        bridge_export(c, vec_at(poly, from + i), poly->field);
        fq_default_poly_set_coeff(out, (slong)i, c, ctx);
    }
    fq_default_clear(c, ctx);
}

void bridge_import_poly(vec_t *out, const fq_default_poly_t poly, size_t from, size_t count)
{
    const fq_default_ctx_struct *ctx = out->field->bridge->ctx;
    fq_default_t c;
    fq_default_init(c, ctx);
    vec_resize(out, count);
    for (size_t i = 0; i < count; i++) {
        fq_default_poly_get_coeff(c, poly, (slong)(from + i), ctx);
        bridge_import(vec_at(out, i), c, out->field);
    }
    fq_default_clear(c, ctx);
}
