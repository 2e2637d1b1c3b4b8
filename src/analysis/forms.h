/* A recurrence in its other forms. P is a monic polynomial of degree L that fits the terms. */
#ifndef ANALYSIS_FORMS_H
#define ANALYSIS_FORMS_H

#include "analysis/notation.h"
#include "poly/poly.h"

/* The power of x in P: the recurrence reaches back to no term before this one. */
size_t form_preperiod(const vec_t *p);
/* Massey's polynomial: P reversed, L + 1 entries. */
void form_connection(vec_t *out, const vec_t *p);
/* c1 .. cL in a(n) = c1 a(n-1) + ... + cL a(n-L). */
void form_signature(vec_t *out, const vec_t *p);
/* The generating function of the sequence from term `first` on, with denominator(0) = 1.
 * From term 0 it is in lowest terms if P is minimal: a common factor would give a shorter P. */
bool form_fraction(vec_t *numerator, vec_t *denominator, const vec_t *p, const vec_t *terms,
                   size_t first, multiplier_t *m);

/* Highest power first: x^2 - 3/4*x + 1. */
bool form_write(buffer_t *out, const vec_t *p, notation_t notation, work_t *work);

#endif
