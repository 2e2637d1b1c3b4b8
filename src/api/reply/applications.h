/* What a recurrence is used for: a register, a jump ahead, and the places of errors. */
#ifndef API_REPLY_APPLICATIONS_H
#define API_REPLY_APPLICATIONS_H

#include "analysis/factors.h"
#include "base/buffer.h"

#define MOST_JUMP_DIGITS 1000

/* `register` */
bool answer_register(buffer_t *out, const vec_t *p, const vec_t *terms, multiplier_t *m);
/* `jump`, unless `distance` is NULL. */
bool answer_jump(buffer_t *out, const vec_t *p, const vec_t *terms, const char *distance,
                 work_t *work);

typedef struct {
    const char *base, *exponent_bound; /* either may be NULL */
    int64_t first_index;
} sparse_options_t;

/* `sparse`. `factors` are those of P. */
bool answer_sparse(buffer_t *out, const vec_t *p, const factors_t *factors, const vec_t *terms,
                   sparse_options_t options, multiplier_t *m);

#endif
