/* FLINT's multivariate polynomials over Q, with sizes checked before each long call. */
#ifndef EXPRESSION_MPOLY_H
#define EXPRESSION_MPOLY_H

#include "expression/numeral.h"

#include <flint/fmpq_mpoly.h>
#include <flint/fmpz_mpoly.h>

#define MPOLY_MAX_VARIABLES 64

/* out = ab. `out` may be either factor. */
bool mpoly_multiply(fmpq_mpoly_t out, const fmpq_mpoly_t a, const fmpq_mpoly_t b,
                    const fmpq_mpoly_ctx_t ctx, work_t *work);

/* sum += a */
bool mpoly_add(fmpq_mpoly_t sum, const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx, work_t *work);

/* About its memory, and the length of its longest coefficient. */
double mpoly_bytes(const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx);
double mpoly_bits(const fmpq_mpoly_t a);
/* Bit i is set if variable i occurs. */
uint64_t mpoly_variables(const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx);

/* Replaces each coefficient by its residue, unless p is 0. False if p divides a denominator. */
bool mpoly_reduce(fmpq_mpoly_t a, const fmpz_t p, const fmpq_mpoly_ctx_t ctx);

#endif
