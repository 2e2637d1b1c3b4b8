/* Polynomials as people type them: x^2, x**2, 2x, 3/4*x, (x + 1)(x - 1), 0.5 x y.
 * A syntax error gets the caller's `code` and its position; what is too large is LIMIT_EXCEEDED. */
#ifndef EXPRESSION_PARSER_H
#define EXPRESSION_PARSER_H

#include "expression/mpoly.h"

#include <flint/fmpz_poly.h>

#define EXPRESSION_MAX_DEGREE 10000

/* Singular prints x^2*y as x2y. That is read where it is `allowed` and every name is one letter. */
typedef struct {
    bool allowed, seen;
} short_powers_t;

/* `names` has one name for each variable of ctx, then NULL. The result stays reserved. */
bool expression_read(fmpq_mpoly_t out, const char *text, const char *const *names,
                     short_powers_t *short_powers, const fmpq_mpoly_ctx_t ctx, problem_code_t code,
                     work_t *work);

/* An expression with no variable, such as 2^255-19. */
bool expression_read_integer(fmpz_t out, const char *text, problem_code_t code, work_t *work);
/* A polynomial in any one variable, with its coefficients reduced modulo p. */
bool expression_read_modular(fmpz_poly_t out, const char *text, const fmpz_t p, problem_code_t code,
                             work_t *work);

#endif
