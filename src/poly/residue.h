/* Arithmetic modulo an irreducible monic polynomial f. An output may be an input. */
#ifndef POLY_RESIDUE_H
#define POLY_RESIDUE_H

#include "poly/poly.h"

bool residue_reduce(vec_t *a, const vec_t *f, multiplier_t *m);
bool residue_multiply(vec_t *out, const vec_t *a, const vec_t *b, const vec_t *f, multiplier_t *m);
/* For a that is reduced and not zero. */
bool residue_invert(vec_t *out, const vec_t *a, const vec_t *f, multiplier_t *m);

#endif
