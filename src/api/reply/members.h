/* The members of replies about a recurrence. The command line prints the same. */
#ifndef API_REPLY_MEMBERS_H
#define API_REPLY_MEMBERS_H

#include "analysis/forms.h"
#include "engine/outcome/verdict.h"
#include "engine/solver.h"
#include "input/terms/batch.h"

#define MAX_PREDICTED_TERMS 1000000

/* What `include` may name, then NULL. Bit i of a set stands for name i. */
extern const char *const include_names[];
#define INCLUDE_TEXT 1
#define INCLUDE_RANDOMNESS (1 << 9) /* of many sequences, not of one */

typedef struct {
    uint64_t includes;
    int64_t next; /* negative for none */
} extras_t;

/* field, modulus, degree_bound, confirmations; and for matrices rows, columns */
void answer_settings(buffer_t *out, const char *field, const char *modulus, dimensions_t dimensions,
                     criteria_t criteria);
/* format, warnings */
void answer_reading(buffer_t *out, const batch_t *batch);
/* degree, surplus, state, terms_needed; and for matrices degrees */
void answer_status(buffer_t *out, const status_t *status, dimensions_t dimensions);
/* Refuses extras that one sequence of this kind does not have. */
bool extras_check(extras_t extras, const field_t *field, dimensions_t dimensions, work_t *work);
/* P written out, under `key`. */
bool answer_text(buffer_t *out, const char *key, const vec_t *p, notation_t notation, work_t *work);
/* coefficients, and for scalars preperiod, text, and the extras. P is the solver's answer for the
 * terms. */
bool answer_polynomial(buffer_t *out, const vec_t *p, solver_t *solver, const vec_t *terms,
                       extras_t extras, work_t *work);
/* Refuses more than MAX_PREDICTED_TERMS. */
bool prediction_check_count(size_t count, work_t *work);
/* Predicted terms, under `key`. */
bool answer_prediction(buffer_t *out, const char *key, const vec_t *p, const vec_t *terms,
                       const fmpz_t from, size_t count, work_t *work);

#endif
