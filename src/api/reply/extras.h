/* A polynomial in a reply, and what `include` adds to it. Each extra is checked first. */
#ifndef API_REPLY_EXTRAS_H
#define API_REPLY_EXTRAS_H

#include "api/reply/applications.h"
#include "api/reply/members.h"

/* What `include` may name, then NULL. Bit i of a set stands for name i. */
extern const char *const include_names[];
#define INCLUDE_TEXT 1
#define INCLUDE_RANDOMNESS (1 << 9) /* of many sequences, not of one */
#define INCLUDE_SPARSE (1 << 11)
#define INCLUDE_DETERMINANT (1U << 12)

typedef struct {
    uint64_t includes;
    int64_t next; /* negative for none */
    int64_t first_index;
    const char *jump, *base, *exponent_bound; /* or NULL */
} extras_t;

/* Whether they ask for more than the writing of the polynomial. */
static inline bool extras_compute(extras_t extras)
{
    return extras.includes > INCLUDE_TEXT || extras.next >= 0 || extras.jump;
}

/* Over Q, whether they need the terms as well as the polynomial. */
bool extras_use_terms(extras_t extras);

/* Refuses extras that one sequence of this kind does not have. */
bool extras_check(extras_t extras, const field_t *field, dimensions_t dimensions, work_t *work);
/* coefficients, and for scalars preperiod, text, and the extras. P is the solver's answer for the
 * terms. */
bool answer_polynomial(buffer_t *out, const vec_t *p, solver_t *solver, const vec_t *terms,
                       extras_t extras, work_t *work);

#endif
