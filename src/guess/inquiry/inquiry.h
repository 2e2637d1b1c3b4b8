/* What the searches for each kind of guess share: the question, the answer, and when to believe it.
 */
#ifndef GUESS_INQUIRY_INQUIRY_H
#define GUESS_INQUIRY_INQUIRY_H

#include "analysis/notation.h"
#include "engine/solver.h"
#include "guess/inquiry/equation.h"
#include "guess/inquiry/reduction.h"
#include "guess/inquiry/sample.h"

#define NO_LIMIT SIZE_MAX
#define LEAST_SURPLUS 3
#define KIND(name) ((uint64_t)1 << GUESS_##name)
#define ALL_KINDS KIND(KINDS)
#define COMPARED_TERMS 8 /* by which two guesses are told apart */

/* Of an equation as the terms confirmed it, before any lowering of its order. */
typedef struct {
    guess_kind_t kind;
    size_t order, degree;
} outline_t;

typedef struct {
    uint64_t kinds;               /* bit k for kind k, and perhaps ALL_KINDS; 0 for the first six */
    size_t max_order, max_degree; /* or NO_LIMIT, for the usual reach */
    int64_t first_index;
    size_t confirmations;
    size_t next;                /* how many further terms will be asked for */
    const vec_t *unknown;       /* a bit for each term that only stands in for one; or NULL */
    size_t first_row, row_step; /* the lengths of the rows that the terms came in, or 0 */
    struct trails *trails;      /* of earlier searches on fewer of these terms; or NULL */
    /* If its order is not 0, the only equation to try. Another image of the sequence has it, so a
     * surplus of `confirmations` is enough. */
    outline_t expected;
} guess_options_t;

typedef struct {
    guess_options_t options;
    const vec_t *terms;
    solver_t *solver; /* of those terms */
    multiplier_t multiplier;
    reduction_t reduction;
    sample_t sample;             /* over Q */
    const struct guess *earlier; /* the guesses so far, by kind */
    bool is_open;    /* thin evidence will do, since the guess can be marked as tentative */
    bool repetitive; /* the terms, or their differences, take few values */
    double entropy;  /* bits to a term, going by how often each value occurs */
    bool answered;   /* there is a guess already */
    work_t *work;
} inquiry_t;

/* It may point into itself, so it stays where it is. */
typedef struct guess {
    guess_kind_t kind;
    bool searched, found, tentative;
    double evidence; /* about how many bits shorter it is than the terms that it explains */
    struct {
        size_t order, degree, terms;
        bool more_order, more_degree; /* the terms could have confirmed a greater one */
    } reach;                          /* the greatest of each that the search tried */
    size_t surplus;
    outline_t confirmed;
    equation_t equation; /* for the three kinds of equation; the others have: */
    vec_t polynomial;
    vec_t terms;  /* as corrected, or in the ring */
    field_t ring; /* of a modular guess */
    vec_t affine; /* its multiplier and increment, if it is a congruential generator */

    /* A search may write the guess and continue the terms itself. */
    buffer_t texts[NOTATION_EXPRESSION + 1];
    vec_t next; /* with no field if it did not */
    buffer_t formula;
    buffer_t stretches; /* of segments: pairs of size_t */
    bool is_low_first;  /* of packed bits */
    int64_t valid_from;
    const struct guess *source; /* of a formula */
} guess_t;

/* Leaves it as one that was not found. */
void guess_reset(guess_t *guess, const field_t *field);
void guess_clear(guess_t *guess);
/* The `count` terms after `terms`, or those before the first that the guess leaves open. `next` is
 * zeroed. */
bool guess_next(vec_t *next, const guess_t *guess, const vec_t *terms, size_t count, work_t *work);

/* Keeps what follows the inquiry's terms in `all`. */
void guess_take_next(guess_t *guess, const vec_t *all, const inquiry_t *q);

/* How many terms a search that continues them itself must add. */
static inline size_t inquiry_next_count(const inquiry_t *q)
{
    return q->options.next > COMPARED_TERMS ? q->options.next : COMPARED_TERMS;
}

/* Readies an inquiry whose options, terms, solver and work are set, and the rest zeroed. */
bool inquiry_open(inquiry_t *q);
void inquiry_clear(inquiry_t *q);

/* The surplus that a guess needs, if `fixing` terms fix it and chance in a finite field is to fake
 * it once in 2^bits times. */
size_t surplus_needed(const inquiry_t *q, size_t fixing, unsigned bits);

#endif
