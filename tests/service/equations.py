"""Sequences with a planted equation, and plain arithmetic to test an equation against terms."""

from fractions import Fraction
from math import perm


def divide(a, b, modulus):
    if modulus:
        return a * pow(b, -1, modulus) % modulus
    return a // b if a % b == 0 else Fraction(a, b)


def value(row, n):
    total = 0
    for c in reversed(row):
        total = total * n + c
    return total


def times(a, b, count, modulus=None):
    product = [sum(a[i] * b[k - i] for i in range(max(0, k + 1 - len(b)), min(len(a), k + 1))) for k in range(count)]
    return [c % modulus for c in product] if modulus else product


def random_rows(draw, order, degree, size=9):
    return [[draw.randint(1, size) * draw.choice((-1, 1)) for _ in range(degree + 1)] for _ in range(order + 1)]


def holonomic(draw, order, degree, count, modulus=None, integral=False):
    rows = random_rows(draw, order, degree)
    rows[-1] = [1] if integral else [abs(c) for c in rows[-1]]
    rows[0] = [abs(c) for c in rows[0]]  # or the terms might end in zeros
    terms = [draw.randint(1, 9) for _ in range(order)]
    for n in range(count - order):
        rest = sum(value(row, n) * a for row, a in zip(rows, terms[n:]))
        terms.append(divide(-rest, value(rows[-1], n), modulus))
    return terms


def algebraic(draw, order, degree, count, modulus=None):
    """The root with F(0) = 0 of an equation whose derivative there is 1."""
    rows = random_rows(draw, order, degree)
    rows[0][0], rows[1][0] = 0, 1
    powers = [[1] + [0] * count] + [[0] * (count + 1) for _ in range(order)]
    for k in range(1, count):
        for i in range(2, order + 1):
            powers[i][k] = sum(powers[1][j] * powers[i - 1][k - j] for j in range(1, k))
        term = -sum(c * power[k - j] for row, power in zip(rows, powers) for j, c in enumerate(row[:k + 1]))
        powers[1][k] = term % modulus if modulus else term
    return powers[1][:count]


def differential(draw, order, degree, count, modulus=None):
    rows = random_rows(draw, order, degree)
    terms = [draw.randint(1, 9) for _ in range(order)]
    for t in range(count - order):
        rest = derivative_sum(rows, terms + [0], t)
        terms.append(divide(-rest, rows[-1][0] * perm(t + order, order), modulus))
    return terms


def derivative_sum(rows, terms, t):
    return sum(c * perm(t - j + i, i) * terms[t - j + i]
               for i, row in enumerate(rows) for j, c in enumerate(row[:t + 1]))


def residuals(kind, rows, terms, first_index=0, modulus=None):
    order = len(rows) - 1
    if kind == "holonomic":
        values = [sum(value(row, first_index + t) * terms[t + i] for i, row in enumerate(rows))
                  for t in range(len(terms) - order)]
    elif kind == "differential":
        values = [derivative_sum(rows, terms, t) for t in range(len(terms) - order)]
    else:
        values = [0]
        for row in reversed(rows):
            values = [a + b for a, b in zip(times(values, terms, len(terms), modulus), row + [0] * len(terms))]
    return [v % modulus for v in values] if modulus else values
