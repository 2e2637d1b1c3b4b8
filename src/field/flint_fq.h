/* Extension fields as FLINT sees them, and conversions both ways. */
#ifndef FIELD_FLINT_FQ_H
#define FIELD_FLINT_FQ_H

#include "field/vec.h"

#include <flint/fmpz_mod_poly.h>
#include <flint/fq_default.h>
#include <flint/fq_default_poly.h>

typedef struct flint_fq {
    fq_default_ctx_t ctx;
    bool word_digits; /* the characteristic fits a word, so an element is an nmod_poly */
} flint_fq_t;

/* FLINT's own fields accept a reducible modulus and then give wrong answers: ask this first. */
bool flint_fq_is_irreducible(const fmpz_mod_poly_t modulus, const fmpz_mod_ctx_t prime);

flint_fq_t *flint_fq_open(const fmpz_mod_poly_t modulus, fmpz_mod_ctx_t prime);
void flint_fq_close(flint_fq_t *fq);

void flint_fq_export(fq_default_t out, const uint64_t *element, const field_t *field);
void flint_fq_import(uint64_t *out, const fq_default_t element, const field_t *field);

/* Coefficients from .. from+count-1 of one side become the whole of the other. */
void flint_fq_export_poly(fq_default_poly_t out, const vec_t *poly, size_t from, size_t count);
void flint_fq_import_poly(vec_t *out, const fq_default_poly_t poly, size_t from, size_t count);

#endif
