"""Primes for workers."""

from __future__ import annotations

import operator
from typing import Iterator

_BASES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)  # Miller and Rabin's test is exact with these below 2^64


def _is_prime(n: int) -> bool:
    if any(n % base == 0 for base in _BASES):
        return n in _BASES
    twos = ((n - 1) & (1 - n)).bit_length() - 1
    for base in _BASES:
        power = pow(base, (n - 1) >> twos, n)
        if power != 1 and all(pow(power, 1 << i, n) != n - 1 for i in range(twos)):
            return False
    return True


def primes(bits: int = 62) -> Iterator[int]:
    """The primes below 2^bits, from the largest down."""
    bits = operator.index(bits)
    if not 2 <= bits <= 64:
        raise ValueError("bits is from 2 to 64")
    return filter(_is_prime, range((1 << bits) - 1, 1, -1))
