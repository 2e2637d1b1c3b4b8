#include "analysis/randomness.h"

#include <math.h>

/* These are exact. NIST's own program has 0.01047 for the first, and so prints other chi-squares.
 */
static const double probabilities[RANDOMNESS_CLASSES] = {1.0 / 96, 1.0 / 32, 1.0 / 8, 1.0 / 2,
                                                         1.0 / 4,  1.0 / 16, 1.0 / 48};

randomness_t randomness_test(const size_t *degrees, size_t count, size_t length)
{
    const double m = (double)length, sign = length % 2 ? -1 : 1;
    const double mean = m / 2 + (9 - sign) / 36 - (m / 3 + 2.0 / 9) * exp2(-m);
    randomness_t r = {0};
    for (size_t i = 0; i < count; i++) {
        double t = sign * ((double)degrees[i] - mean) + 2.0 / 9;
        r.counts[(size_t)fmin(fmax(ceil(t + 2.5), 0), RANDOMNESS_CLASSES - 1)]++;
    }
    for (size_t i = 0; i < RANDOMNESS_CLASSES; i++) {
        r.expected[i] = (double)count * probabilities[i];
        r.chi_square += pow((double)r.counts[i] - r.expected[i], 2) / r.expected[i];
    }
    const double x = r.chi_square / 2; /* the tail of chi-square with six degrees of freedom */
    r.p_value = exp(-x) * (1 + x + x * x / 2);
    return r;
}
