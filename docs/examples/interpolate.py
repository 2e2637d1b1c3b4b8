"""Sparse interpolation of a black box, after Ben-Or and Tiwari, on a Dask cluster.

Usage: interpolate.py [URL]

At the points (g^i, g^(Di), g^(DDi)), a polynomial with t terms gives a sequence of degree t. Its
`sparse` form has the coefficients as weights, and exponents whose digits in base D are those of x, y
and z. Nobody knows t. So workers evaluate in any order and store each value at its own offset, and no
more work is handed out once the session is stable.
"""

from __future__ import annotations

import itertools
import math
import random
import sys
import time

import distributed

import massey

P = 2**127 - 1
BASE = 43  # a primitive root
DEGREES = 100  # above the degree in each variable
NAMES = "xyz"
WORKERS = 4


def black_box(x: int, y: int, z: int) -> int:
    time.sleep(random.uniform(0, 0.05))
    return (7 * x**20 * y**3 + 11 * y**15 * z**2 - 3 * x * y * z + 5 * z**18 + 42) % P


def evaluate(session: massey.Session, index: int) -> None:
    point = (pow(BASE, index * DEGREES**i, P) for i in range(len(NAMES)))
    session.append([black_box(*point)], offset=index)


def gather_terms(session: massey.Session, cluster: distributed.Client) -> None:
    tasks = (cluster.submit(evaluate, session, index) for index in itertools.count())
    running = distributed.as_completed(itertools.islice(tasks, WORKERS))
    for task in running:
        task.result()
        if session.status().terms_needed > 0:
            running.add(next(tasks))


def powers(exponent: int) -> list[int]:
    return [exponent // DEGREES**i % DEGREES for i in range(len(NAMES))]


def size(place: massey.Place) -> int:
    return math.prod(value**e for value, e in zip((2, 3, 5), powers(place.exponent)))


def monomial(exponent: int) -> str:
    return "".join(f"*{name}^{e}" for name, e in zip(NAMES, powers(exponent)) if e)


def signed(value: int) -> int:
    return value - P if value > P // 2 else value


def main() -> None:
    session = massey.Client(*sys.argv[1:2]).session(field=f"GF({P})", confirmations=2)
    with distributed.Client(n_workers=2, threads_per_worker=WORKERS // 2, host="127.0.0.1",
                            dashboard_address=None) as cluster:
        gather_terms(session, cluster)
    found = session.polynomial(include=["sparse"], base=BASE, exponent_bound=DEGREES**len(NAMES))
    session.delete()

    print(f"{found.degree} monomials from {found.length} evaluations: {found.state}")
    print(" ".join(f"{signed(weight):+}{monomial(exponent)}"
                   for exponent, weight in sorted(found.extras["sparse"], key=size)))


if __name__ == "__main__":
    main()
