/* Sums of terms as people write them, in plain text or in LaTeX. */
#ifndef ANALYSIS_NOTATION_H
#define ANALYSIS_NOTATION_H

#include "base/buffer.h"
#include "field/vec.h"

typedef enum {
    NOTATION_TEXT,
    NOTATION_LATEX,
    /* Text that SymPy and PARI evaluate, so an element of an extension is a polynomial in z. */
    NOTATION_EXPRESSION,
} notation_t;

/* A sum that is being written. */
typedef struct {
    buffer_t *out;
    notation_t notation;
    size_t terms;
} sum_t;

static inline bool is_latex(const sum_t *sum)
{
    return sum->notation == NOTATION_LATEX;
}

/* Adds `text` or `latex`, whichever the sum is in. */
void sum_put(const sum_t *sum, const char *text, const char *latex);
/* Begins a term with its sign. */
void sum_sign(sum_t *sum, bool negative);
/* Begins a term with a number that is not zero. If a factor is to follow, a 1 is left out and the
 * sign of multiplication is written. */
void sum_coefficient(sum_t *sum, const fmpq_t value, bool factor_follows);
/* The same for v[i]. */
void sum_element(sum_t *sum, const vec_t *v, size_t i, bool factor_follows);
/* name^power, or nothing for the power 0. */
void sum_power(const sum_t *sum, const char *name, size_t power);
/* factor n + offset, as in 2*n - 1 or k. */
void sum_index(const sum_t *sum, int64_t factor, char variable, int64_t offset);
/* Ends it; an empty sum is 0. */
void sum_end(const sum_t *sum);

/* Around an expression, these say where it is to be evaluated: Mod(..., 7). Over Q, nothing. */
void expression_open(buffer_t *out, const field_t *field);
void expression_close(buffer_t *out, const field_t *field);

/* Adds the terms of a polynomial, the highest power first. */
bool sum_polynomial(sum_t *sum, const vec_t *p, const char *variable, work_t *work);
/* Adds one term: p times a factor that the caller writes next. p is in brackets if it needs them.
 */
bool sum_factor(sum_t *sum, const vec_t *p, const char *variable, work_t *work);

#endif
