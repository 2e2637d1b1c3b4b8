/* What the images of a sequence modulo several primes say together.
 *
 * They are grouped by form, and the group with the most bits of primes is lifted to Q. The outcome
 * depends only on the terms, so every node finds the same. */
#ifndef RESIDUES_SURVEY_H
#define RESIDUES_SURVEY_H

#include "residues/joining.h"
#include "residues/shadow.h"

/* Zeroed, with `quest` and the field of `lifted` set, it has seen nothing. */
typedef struct {
    quest_t quest;
    shadow_t **shadows; /* the owner sets these two before each update; none is empty */
    size_t count;

    bool is_current;         /* the last update ended, and the owner has changed nothing since */
    precedent_t *precedents; /* one for each form that some stable image has */
    size_t precedent_count;
    const precedent_t *leader; /* or NULL */
    const shadow_t *longest;   /* of those that follow it, or else of all */
    witness_t witness;
    vec_t lifted; /* the leader's coefficients over Q, or empty */
    form_t lifted_form;
    double spare_bits;
    state_t state;
    size_t primes_needed;
} survey_t;

/* Leaves it as it began. It does not own the shadows. */
void survey_reset(survey_t *survey);
size_t survey_bytes(const survey_t *survey);
/* Failure keeps the progress made. */
bool survey_update(survey_t *survey, work_t *work);

/* The rest are for after an update. An image that is not among its shadows has no terms. */
verdict_t survey_verdict(const survey_t *survey);
verdict_t survey_verdict_of(const survey_t *survey, const shadow_t *shadow);
/* Whether its form and its coefficients are the lift's. */
bool survey_uses(const survey_t *survey, const shadow_t *shadow);

#endif
