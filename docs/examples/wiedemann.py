"""Wiedemann's method: solve a sparse system Ax = b modulo a prime, using only products Av.

Usage: wiedemann.py [URL]

If f(A)b = 0 and f(0) is not zero, then x = -(f(A) - f(0)) / (f(0) A) b. For a random u, f is very
likely the minimal polynomial of the terms u.b, u.Ab, u.A^2b, ... Each term costs a product, so
`feed` draws no more of them than it needs.
"""

from __future__ import annotations

import random
import sys
from typing import Iterator

import massey

P = 2**61 - 1
Vector = list[int]
Matrix = list[dict[int, int]]  # for each row, its nonzero entries by column


def multiply(a: Matrix, v: Vector) -> Vector:
    return [sum(entry * v[column] for column, entry in row.items()) % P for row in a]


def projections(a: Matrix, v: Vector) -> Iterator[int]:
    u = [random.randrange(P) for _ in v]
    while True:
        yield sum(x * y for x, y in zip(u, v)) % P
        v = multiply(a, v)


def solve(client: massey.Client, a: Matrix, b: Vector) -> Vector:
    session = client.session(field=f"GF({P})", degree_bound=len(b))
    found = session.feed(projections(a, b))
    session.delete()
    print(f"degree {found.degree} from {found.length} terms: {found.state}")

    constant, *rest = map(int, found.coefficients)
    if constant == 0:
        raise ValueError("the matrix is singular")
    x = [0] * len(b)
    for coefficient in reversed(rest):
        x = [(y + coefficient * z) % P for y, z in zip(multiply(a, x), b)]
    scale = pow(-constant, -1, P)
    return [y * scale % P for y in x]


def main() -> None:
    size = 300
    a = [{column: random.randrange(1, P) for column in [row, *random.sample(range(size), 3)]}
         for row in range(size)]
    b = [random.randrange(P) for _ in range(size)]
    x = solve(massey.Client(*sys.argv[1:2]), a, b)
    if multiply(a, x) != b:
        sys.exit("the projection was unlucky; run it again")
    print(f"solved {size} equations: Ax = b")


if __name__ == "__main__":
    main()
