/* The image of a sequence modulo one prime, and the recurrence or equation that it has. */
#ifndef RESIDUES_SHADOW_H
#define RESIDUES_SHADOW_H

#include "guess/equations/trails.h"
#include "guess/outlook.h"

#define LIFTABLE_KINDS (KIND(LINEAR) | KIND(HOLONOMIC) | KIND(ALGEBRAIC) | KIND(DIFFERENTIAL))

/* What is looked for. No kinds means the minimal polynomial. */
typedef struct {
    criteria_t criteria;
    uint64_t kinds;
} quest_t;

/* Images of one sequence have one form, unless their prime is unlucky. */
typedef struct {
    outline_t outline; /* a recurrence's order is its degree L */
    size_t lead;       /* the length of the last row, whose last coefficient is 1 */
} form_t;

/* What a stable image tells the others. */
typedef struct {
    form_t form;
    outline_t confirmed;
    size_t fixing; /* terms */
} precedent_t;

typedef struct {
    uint64_t prime;
    field_t field;
    vec_t terms; /* a view, which the owner sets before each survey */

    /* As of the last study. */
    bool is_studied;
    uint64_t precedents_seen;
    verdict_t verdict; /* by itself; with kinds, its state is that of `guess` */
    outlook_t guess;
    precedent_t found;
    vec_t coefficients; /* row by row; empty unless 64 bits' worth of terms confirm them */
    solver_t *solver;   /* these two, until it is settled */
    trails_t trails;

    /* For the survey. */
    bool is_settled, is_witnessed, is_discarded;
    enum { NOT_COMPARED, AGREES, DISAGREES } with_lift;
} shadow_t;

void shadow_init(shadow_t *shadow, uint64_t prime, const kernel_t *kernel);
/* Forgets all but its prime and its terms. */
void shadow_reset(shadow_t *shadow);
void shadow_clear(shadow_t *shadow);
/* Frees what only a further study would use. */
void shadow_rest(shadow_t *shadow);
/* Beyond itself and its field. */
size_t shadow_bytes(const shadow_t *shadow);

/* The surplus that it needs if another image is stable with the same form, and if none is. */
size_t shadow_least_surplus(const shadow_t *shadow);
criteria_t shadow_criteria(const shadow_t *shadow, quest_t quest);

bool shadow_study(shadow_t *shadow, quest_t quest, const precedent_t *precedents, size_t count,
                  work_t *work);

/* Negative if a is the lower, as that of an unlucky prime is. */
int form_compare(form_t a, form_t b);

#endif
