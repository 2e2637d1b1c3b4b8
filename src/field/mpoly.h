/* FLINT's multivariate polynomials over Q, with sizes checked before each long call. */
#ifndef FIELD_MPOLY_H
#define FIELD_MPOLY_H

#include "field/field.h"

#include <flint/fmpq_mpoly.h>

#define MPOLY_MAX_VARIABLES 64

/* out = ab. `out` may be either factor. */
bool mpoly_multiply(fmpq_mpoly_t out, const fmpq_mpoly_t a, const fmpq_mpoly_t b,
                    const fmpq_mpoly_ctx_t ctx, work_t *work);

/* sum += a */
bool mpoly_add(fmpq_mpoly_t sum, const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx, work_t *work);

double mpoly_bytes(const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx);

/* Replaces each coefficient by its residue, unless p is 0. False if p divides a denominator. */
bool mpoly_reduce(fmpq_mpoly_t a, const fmpz_t p, const fmpq_mpoly_ctx_t ctx);

#endif
