"""Sparse interpolation of a black box, after Ben-Or and Tiwari, on a Dask cluster.

Usage: interpolate.py [URL]

At the points (2^i, 3^i, 5^i), a polynomial with t terms gives a sequence of degree t, whose closed
form has its monomials at (2, 3, 5) as roots and its coefficients as weights. Nobody knows t. So
workers evaluate in any order and store each value at its own offset, and no more work is handed out
once the session is stable.
"""

from __future__ import annotations

import itertools
import random
import sys
import time

import distributed

import massey

P = 2**127 - 1  # above every monomial at (2, 3, 5), so that exponents can be read off
PRIMES = {"x": 2, "y": 3, "z": 5}
WORKERS = 4


def black_box(x: int, y: int, z: int) -> int:
    time.sleep(random.uniform(0, 0.05))
    return (7 * x**20 * y**3 + 11 * y**15 * z**2 - 3 * x * y * z + 5 * z**18 + 42) % P


def evaluate(session: massey.Session, index: int) -> None:
    point = (pow(prime, index, P) for prime in PRIMES.values())
    session.append([black_box(*point)], offset=index)


def gather_terms(session: massey.Session, cluster: distributed.Client) -> None:
    tasks = (cluster.submit(evaluate, session, index) for index in itertools.count())
    running = distributed.as_completed(itertools.islice(tasks, WORKERS))
    for task in running:
        task.result()
        if session.status().terms_needed > 0:
            running.add(next(tasks))


def monomial(root: int) -> str:
    powers = {name: next(e for e in itertools.count() if root % prime**(e + 1))
              for name, prime in PRIMES.items()}
    return "".join(f"*{name}^{e}" for name, e in powers.items() if e)


def signed(value: int) -> int:
    return value - P if value > P // 2 else value


def main() -> None:
    session = massey.Client(*sys.argv[1:2]).session(field=f"GF({P})", confirmations=2)
    with distributed.Client(n_workers=2, threads_per_worker=WORKERS // 2, host="127.0.0.1",
                            dashboard_address=None) as cluster:
        gather_terms(session, cluster)
    found = session.polynomial(include=["closed_form"])
    session.delete()

    weights = {-part["factor"][0] % P: part["weights"][0][0]
               for part in found.extras["closed_form"]["parts"]}
    print(f"{found.degree} monomials from {found.length} evaluations: {found.state}")
    print(" ".join(f"{signed(weights[root]):+}{monomial(root)}" for root in sorted(weights)))


if __name__ == "__main__":
    main()
