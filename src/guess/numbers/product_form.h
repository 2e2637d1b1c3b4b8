/* c z^n times powers of polynomials in n, of factorials, and of binomials. */
#ifndef GUESS_NUMBERS_PRODUCT_FORM_H
#define GUESS_NUMBERS_PRODUCT_FORM_H

#include "guess/inquiry/guess_text.h"

#include <flint/fmpz_poly_factor.h>

#define MOST_ATOMS 24

/* (top)!, or binomial(top, bottom), where each is a multiple of n plus a constant. The constant
 * of the top is divided by `parts`. */
typedef struct {
    int64_t slope, offset;
} affine_t;

typedef struct {
    bool is_binomial;
    affine_t top, bottom;
    int64_t parts;
    int64_t power;
} atom_t;

/* The exponents of the factors may be negative or 0. */
typedef struct {
    fmpq_t constant, ratio;
    fmpz_poly_factor_t factors;
    atom_t atoms[MOST_ATOMS];
    size_t atom_count;
} product_form_t;

void product_form_init(product_form_t *f);
void product_form_clear(product_form_t *f);

/* Multiplies by p^power, for a primitive p with a positive leading coefficient. */
void factors_multiply(fmpz_poly_factor_t factors, const fmpz_poly_t p, slong power);
/* The same for the primitive part of slope n + offset. */
void factors_multiply_line(fmpz_poly_factor_t factors, affine_t line, slong power);
/* The exponent of that primitive part. */
slong factors_exponent(const fmpz_poly_factor_t factors, affine_t line);
/* Joins it to an equal one. False if there is no room. */
bool product_form_add(product_form_t *f, atom_t atom);

/* False where it is not defined. */
bool product_form_evaluate(fmpq_t value, const product_form_t *f, int64_t n);
bool product_form_write(buffer_t *out, const product_form_t *f, notation_t notation, work_t *work);

#endif
