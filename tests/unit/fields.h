/* Every kind of finite field, on both sides of each boundary between representations. The lengths
 * are long enough to cross that field's cutoffs, and short enough for its oracle. */
#ifndef TESTS_FIELDS_H
#define TESTS_FIELDS_H

#include <stddef.h>

static const struct {
    const char *name;
    size_t product_length, sequence_length;
} finite_fields[] = {
    {"GF(2)", 70000, 20000},
    {"GF(3)", 1500, 1500},
    {"GF(257)", 1500, 1500}, /* its own roots of unity end at 256 */
    {"GF(998244353)", 3000, 2500},
    {"GF(2^31-1)", 1500, 1500},
    {"GF(2^50-27)", 1500, 1200},
    {"GF(63*2^44+1)", 1500, 1200}, /* its own transform, with no bit to spare */
    {"GF(2^60-93)", 1500, 1200},
    {"GF(2^64-59)", 1500, 1200},
    {"GF(2^64+13)", 500, 300},
    {"GF(2^255-19)", 500, 300},
    {"GF(2^4096-2549)", 60, 40},
    {"GF(4)", 6000, 300},
    {"GF(2^8) x^8+x^4+x^3+x+1", 4000, 520},
    {"GF(2^16)", 2500, 280},
    {"GF(2^32)", 1200, 150},
    {"GF(2^33)", 300, 140},
    {"GF(2^64) x^64+x^4+x^3+x+1", 200, 130},
    {"GF(2^128) x^128+x^7+x^2+x+1", 100, 70},
    {"GF(2^163) x^163+x^7+x^6+x^3+1", 60, 66},
    {"GF((2^31-1)^2) x^2+1", 300, 130},
    {"GF(5^17)", 100, 50},
    {"GF(3^41)", 60, 40},
    {"GF(65537^4)", 100, 50},
    {"GF(3^5)", 300, 130},
    {"GF((2^61-1)^2) x^2+1", 200, 70},
    {"GF((2^89-1)^2) x^2+1", 100, 50},
};

#define FINITE_FIELD_COUNT ((int)(sizeof finite_fields / sizeof finite_fields[0]))

#endif
