/* The linear complexity test of NIST SP 800-22. */
#ifndef ANALYSIS_RANDOMNESS_H
#define ANALYSIS_RANDOMNESS_H

#include <stddef.h>

#define RANDOMNESS_CLASSES 7

typedef struct {
    size_t counts[RANDOMNESS_CLASSES];
    double expected[RANDOMNESS_CLASSES];
    double chi_square, p_value;
} randomness_t;

/* From the degrees of `count` blocks, at least one, of `length` bits. */
randomness_t randomness_test(const size_t *degrees, size_t count, size_t length);

#endif
