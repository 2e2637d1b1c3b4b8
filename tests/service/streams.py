"""Registers and generators, run by plain arithmetic, and the damage that a capture does to them."""

import functools
import random

import sympy


def register(taps, count, draw):
    """a(n) is the XOR of the a(n - t)."""
    bits = [1] + [draw.randrange(2) for _ in range(max(taps) - 1)]
    draw.shuffle(bits)
    mask, state = sum(1 << (t - 1) for t in taps), int("".join(map(str, bits)), 2)
    while len(bits) < count:
        bits.append((state & mask).bit_count() & 1)
        state = (state << 1 | bits[-1]) & (2 * mask | mask | (1 << max(taps)) - 1)
    return bits[:count]


def coefficients_of(taps):
    return [str(int(max(taps) - i in (0, *taps))) for i in range(max(taps) + 1)]


def power_of_x(exponent, modulus, degree):
    result = 1
    for bit in bin(exponent)[2:]:
        result = int("0".join(bin(result)[2:]), 2) << int(bit)
        while result.bit_length() > degree:
            result ^= modulus << (result.bit_length() - degree - 1)
    return result


@functools.cache
def cofactors(degree):
    return [(2**degree - 1) // prime for prime in sympy.primefactors(2**degree - 1)]


def primitive_taps(degree, draw):
    while True:
        modulus = 1 << degree | draw.getrandbits(degree) | 1
        if power_of_x(2**degree - 1, modulus, degree) == 1 and all(
                power_of_x(part, modulus, degree) != 1 for part in cofactors(degree)):
            return [t for t in range(degree, 0, -1) if modulus >> t & 1]


def with_errors(bits, rate, draw):
    return [bit ^ (draw.random() < rate) for bit in bits]


def xorshift32(state, count):
    words = []
    while len(words) < count:
        state ^= state << 13 & 0xFFFFFFFF
        state ^= state >> 17
        state ^= state << 5 & 0xFFFFFFFF
        words.append(state)
    return words


def twister(seed, count):
    draw = random.Random(seed)
    return [draw.getrandbits(32) for _ in range(count)]


def packed(bits, low_first=False):
    return [sum(bit << (i if low_first else 7 - i) for i, bit in enumerate(bits[at:at + 8]))
            for at in range(0, len(bits), 8)]
