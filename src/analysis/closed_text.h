/* A closed form as a person would write it: 3*2^n - n - 1, square roots for a quadratic factor over
 * Q, and otherwise a sum over the roots. */
#ifndef ANALYSIS_CLOSED_TEXT_H
#define ANALYSIS_CLOSED_TEXT_H

#include "analysis/closed_form.h"
#include "analysis/notation.h"

/* The n from which the form is best counted, when the first term has that index: as a rule 0. */
int64_t closed_form_origin(const factors_t *factors, const field_t *field, int64_t first_index);
/* Writes n - origin for the form's own n. */
bool closed_form_write(buffer_t *out, const closed_form_t *form, int64_t origin,
                       const field_t *field, notation_t notation, work_t *work);

#endif
