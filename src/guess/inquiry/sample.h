/* The first terms of a sequence over Q, with their residues and what each would cost to write down.
 *
 * Counting spare terms ignores their size: 1, 1, 1 confirm little, and one term of 30 bits much. So
 * guesses are weighed in bits. */
#ifndef GUESS_INQUIRY_SAMPLE_H
#define GUESS_INQUIRY_SAMPLE_H

#include "field/vec.h"

#define SAMPLE_MOST 128

typedef struct {
    const vec_t *terms; /* all of them */
    int64_t first_index;
    const field_t *field; /* of the residues: a word prime */
    work_t *work;
    size_t length;
    uint64_t residues[SAMPLE_MOST];
    double bits[SAMPLE_MOST]; /* in the code that suits these terms best */
    double total_bits;
    bool is_integral;
} sample_t;

/* The caller sets the first four members. */
bool sample_take(sample_t *s);
/* A sample of other terms, beside `like`. */
bool sample_derive(sample_t *s, const sample_t *like, const vec_t *terms, int64_t first_index);
/* Of the terms from `from` on, in the sample and past it. */
double sample_bits_from(const sample_t *s, size_t from);

double integer_bits(double size);
double rational_bits(const fmpq_t value);
bool terms_are_integers(const vec_t *terms, size_t from);

#endif
