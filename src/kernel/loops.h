/* Loops that need no intrinsics. Each instruction set has a file that sets REGISTER_BYTES and
 * includes this, so that the compiler makes its own version. */
#ifndef KERNEL_LOOPS_H
#define KERNEL_LOOPS_H

#include <string.h>

#include "base/util.h"
#include "kernel/kernel.h"

static void wrapping_addmul(uint64_t *restrict to, const uint64_t *restrict from, size_t n,
                            uint64_t c, uint64_t mask)
{
    if (mask <= UINT32_MAX) {
        for (size_t i = 0; i < n; i++)
            to[i] = (to[i] + (from[i] & UINT32_MAX) * (c & UINT32_MAX)) & mask;
        return;
    }
    for (size_t i = 0; i < n; i++)
        to[i] = (to[i] + from[i] * c) & mask;
}

static uint64_t wrapping_dot(const uint64_t *a, const uint64_t *b, size_t n, uint64_t mask)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[n - 1 - i];
    return sum & mask;
}

typedef uint64_t lanes_t __attribute__((vector_size(REGISTER_BYTES), may_alias));
#define PARTS (8 * SLICE_WORDS / REGISTER_BYTES)

static inline bool any_bit(lanes_t x)
{
    uint64_t any = 0;
    for (size_t i = 0; i < REGISTER_BYTES / 8; i++)
        any |= x[i];
    return any != 0;
}

/* On a jump the surplus s becomes -s - 1, which is its complement. Otherwise it rises by one. */
static inline void count_step(lanes_t *surplus, lanes_t jump)
{
    lanes_t carry = ~jump;
    for (size_t bit = 0; bit < SLICE_COUNTER_BITS; bit++, surplus += PARTS) {
        lanes_t before = *surplus;
        *surplus = before ^ carry ^ jump;
        carry &= before;
    }
}

/* C and x^shift B as in massey.h. Moving b down multiplies by x. Each step finds the next miss as
 * it mends C, so the polynomials are passed over once. */
static void sliced_part(lanes_t *surplus, const lanes_t *terms, size_t length, lanes_t *scratch)
{
    const lanes_t none = {0};
    lanes_t *c = scratch, *b = scratch + 2 * length + 2, miss = length ? terms[0] : none;
    memset(scratch, 0, (2 * length + 4) * sizeof *scratch);
    c[0] = b[1] = ~none;
    for (size_t n = 0, used = 2; n < length; n++, b--, used++) {
        while (used > 1 && !any_bit(c[used - 1] | b[used - 1]))
            used--;
        const lanes_t jump = miss & ~surplus[(size_t)(SLICE_COUNTER_BITS - 1) * PARTS];
        const lanes_t *term = terms + (n + 1 < length ? n + 1 : n) * PARTS;
        lanes_t next = none;
        for (size_t i = 0; i < used && n + 1 < length; i++) {
            c[i] ^= b[i] & miss;
            b[i] ^= c[i] & jump;
            next ^= c[i] & *(term - i * PARTS);
        }
        count_step(surplus, jump);
        miss = next;
    }
}

static void sliced_surpluses(uint64_t *surplus, const uint64_t *terms, size_t length,
                             uint64_t *scratch)
{
    memset(surplus, 0, sizeof *surplus * SLICE_COUNTER_BITS * SLICE_WORDS);
    for (size_t part = 0; part < PARTS; part++)
        sliced_part((lanes_t *)surplus + part, (const lanes_t *)terms + part, length,
                    (lanes_t *)scratch);
}

typedef uint64_t unaligned_t __attribute__((vector_size(REGISTER_BYTES), may_alias, aligned(8)));
#define LANES (REGISTER_BYTES / 8)
#define HELD 4

/* The last register may overlap the one before. All are read before any is written. */
static inline __attribute__((always_inline)) void add_registers(uint64_t *to,
                                                                const uint64_t *const *from,
                                                                size_t terms, size_t first,
                                                                size_t end, size_t count)
{
    lanes_t sum[HELD + 1];
    size_t at[HELD + 1];
    for (size_t j = 0; j < count; j++) {
        at[j] = j + 1 < count ? first + j * LANES : end - LANES;
        sum[j] = *(const unaligned_t *)(to + at[j]);
    }
    for (size_t t = 0; t < terms; t++) {
        for (size_t j = 0; j < count; j++)
            sum[j] ^= *(const unaligned_t *)(from[t] + at[j]);
    }
    for (size_t j = 0; j < count; j++)
        *(unaligned_t *)(to + at[j]) = sum[j];
}

static void add_all(uint64_t *to, const uint64_t *const *from, size_t terms, size_t n)
{
    size_t i = 0;
    for (; n - i > (size_t)(HELD + 1) * LANES; i += (size_t)HELD * LANES)
        add_registers(to, from, terms, i, i + (size_t)HELD * LANES, HELD);
#pragma GCC unroll 5
    for (size_t count = 1; count <= HELD + 1; count++) {
        if (n >= LANES && (n - i + LANES - 1) / LANES == count)
            add_registers(to, from, terms, i, n, count);
    }
    for (; n < LANES && i < n; i++) {
        uint64_t sum = to[i];
        for (size_t t = 0; t < terms; t++)
            sum ^= from[t][i];
        to[i] = sum;
    }
}

static void to_digits(uint64_t *planes, size_t n, const radix_t *radix)
{
    const radix_t r = *radix;
    const unsigned shift = 31 + bit_length(r.base);
    for (uint64_t *end = planes + n; planes < end; planes += LANES) {
        unaligned_t *last = (unaligned_t *)(planes + (r.count - 1) * r.step);
        lanes_t rest = *last;
        for (size_t d = 0; d + 1 < r.count; d++) {
            const lanes_t quotient = rest * r.reciprocal >> shift;
            *(unaligned_t *)(planes + d * r.step) = rest - quotient * r.base;
            rest = quotient;
        }
        *last = rest;
    }
}

static void from_digits(uint64_t *planes, size_t n, const radix_t *radix)
{
    const radix_t r = *radix;
    for (uint64_t *end = planes + n; planes < end; planes += LANES) {
        unaligned_t *last = (unaligned_t *)(planes + (r.count - 1) * r.step);
        lanes_t sum = *last;
        for (size_t d = r.count - 1; d-- > 0;)
            sum = sum * r.base + *(const unaligned_t *)(planes + d * r.step);
        *last = sum;
    }
}

#endif
