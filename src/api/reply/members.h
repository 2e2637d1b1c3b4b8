/* The members of replies about a recurrence. The command line prints the same. */
#ifndef API_REPLY_MEMBERS_H
#define API_REPLY_MEMBERS_H

#include "analysis/forms.h"
#include "engine/outcome/verdict.h"
#include "engine/solver.h"
#include "input/terms/batch.h"

#define MAX_PREDICTED_TERMS 1000000

/* field, modulus, degree_bound, confirmations; and for matrices rows, columns */
void answer_settings(buffer_t *out, const char *field, const char *modulus, dimensions_t dimensions,
                     criteria_t criteria);
/* format, warnings */
void answer_reading(buffer_t *out, const batch_t *batch);
/* warnings alone */
void answer_warnings(buffer_t *out, const batch_t *batch);
/* degree, surplus, state, terms_needed; and for matrices degrees */
void answer_status(buffer_t *out, const status_t *status, dimensions_t dimensions);
/* P written out, under `key`. */
bool answer_text(buffer_t *out, const char *key, const vec_t *p, notation_t notation, work_t *work);
/* Refuses more than MAX_PREDICTED_TERMS. */
bool prediction_check_count(size_t count, work_t *work);
/* Adds a warning if the recurrence behind a prediction is not confirmed. */
void prediction_doubt(batch_t *batch, const verdict_t *verdict, const field_t *field);
/* Predicted terms, under `key`. */
bool answer_prediction(buffer_t *out, const char *key, const vec_t *p, const vec_t *terms,
                       const fmpz_t from, size_t count, work_t *work);

#endif
