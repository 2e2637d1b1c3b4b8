/* Roots in a word field, by the tangent Graeffe method of Grenet, van der Hoeven and Lecerf.
 *
 * Graeffe's steps square the roots until they lie in a subgroup small enough to try. A tangent
 * carried through the steps then leads back from each power that only one root has. */
#ifndef ANALYSIS_GRAEFFE_H
#define ANALYSIS_GRAEFFE_H

#include "poly/poly.h"

/* Whether p - 1 has enough twos in it for a polynomial of that degree. */
bool graeffe_applies(const field_t *field, size_t degree);

/* Appends some distinct simple roots of a polynomial of degree below p: most of them, as a rule. */
bool graeffe_roots(vec_t *roots, const vec_t *polynomial, uint64_t *random, multiplier_t *m);

#endif
