/* The members of replies about a recurrence. The command line prints the same. */
#ifndef API_ANSWER_H
#define API_ANSWER_H

#include "analysis/forms.h"
#include "engine/solver.h"
#include "engine/verdict.h"
#include "input/batch.h"

#define MAX_PREDICTED_TERMS 1000000

/* What `include` may name, then NULL. Bit i of a set stands for name i. */
extern const char *const include_names[];
#define INCLUDE_TEXT 1

typedef struct {
    uint64_t includes;
    int64_t next; /* negative for none */
} extras_t;

/* field, modulus, degree_bound, confirmations, length */
void answer_settings(buffer_t *out, const char *field, const char *modulus, criteria_t criteria,
                     size_t length);
/* format, warnings */
void answer_reading(buffer_t *out, const batch_t *batch);
/* degree, surplus, state, terms_needed */
void answer_verdict(buffer_t *out, const verdict_t *verdict);
/* P written out, under `key`. */
bool answer_text(buffer_t *out, const char *key, const vec_t *p, notation_t notation, work_t *work);
/* coefficients, preperiod, text, and the extras. P is the solver's answer for the terms. */
bool answer_polynomial(buffer_t *out, const vec_t *p, solver_t *solver, const vec_t *terms,
                       extras_t extras, work_t *work);
/* Predicted terms, under `key`. */
bool answer_prediction(buffer_t *out, const char *key, const vec_t *p, const vec_t *terms,
                       const fmpz_t from, size_t count, work_t *work);

#endif
