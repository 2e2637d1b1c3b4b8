/* A closed form as a person would write it: 3*2^n - n - 1, square roots for a quadratic factor over
 * Q, and otherwise a sum over the roots. */
#ifndef ANALYSIS_CLOSED_TEXT_H
#define ANALYSIS_CLOSED_TEXT_H

#include "analysis/closed_form.h"
#include "analysis/notation.h"

bool closed_form_write(buffer_t *out, const closed_form_t *form, notation_t notation, work_t *work);

#endif
