"""Block Wiedemann on a Dask cluster: a kernel vector of a sparse singular matrix over GF(2).

Usage: block_wiedemann.py [URL [SIZE]]

For random blocks U and Z of 64 vectors, term k is the 64 x 64 matrix U A^(k+1) Z. Each worker
computes its own columns of every term, from the same seed, and hears from the daemon alone when to
stop. If f is a column of the generator, then A maps the sum of A^k Z f[k] to zero.

A block of vectors is an array of words, whose bit j belongs to vector j.
"""

from __future__ import annotations

import dataclasses
import sys
import time
from typing import Any, Iterator

import distributed
import numpy

import massey

BLOCK = 64
WORKERS = 4
WIDTH = BLOCK // WORKERS
ROW_WEIGHT = 17
Array = Any


@dataclasses.dataclass
class Problem:
    """Column i of `a` lists where row i of A has its ones, and `u` likewise."""

    a: Array
    u: Array
    z: Array


def draw_problem(size: int) -> Problem:
    draw = numpy.random.default_rng(size)
    a = draw.integers(size, size=(ROW_WEIGHT, size))
    a[:, -1] = a[:, 0]  # which makes it singular
    return Problem(a, draw.integers(size, size=(3, BLOCK)),
                   draw.integers(2**BLOCK, size=size, dtype="<u8"))


def multiply(sparse: Array, block: Array) -> Array:
    product = block[sparse[0]]
    for places in sparse[1:]:
        product ^= block[places]
    return product


def own_columns(problem: Problem, worker: int) -> Iterator[Array]:
    block = problem.z.view("<u2")[worker::WORKERS]
    while True:
        block = multiply(problem.a, block)
        words = multiply(problem.u, block)
        yield numpy.unpackbits(words.view("u1"), bitorder="little").reshape(BLOCK, WIDTH)


def work(session: massey.Session, size: int, worker: int) -> str:
    terms = own_columns(draw_problem(size), worker)
    return session.feed_columns(terms, worker * WIDTH, WIDTH).state


def combine(block: Array, matrix: Array) -> Array:
    """The block times a 64 x 64 matrix, by a table for each byte of its words."""
    rows = numpy.packbits(matrix, axis=1, bitorder="little").view("<u8").reshape(8, 8)
    tables = numpy.zeros((8, 1), "<u8")
    for bit in range(8):
        tables = numpy.hstack([tables, tables ^ rows[:, bit:bit + 1]])
    product = numpy.zeros_like(block)
    for byte, table in enumerate(tables):
        product ^= table[block.view("u1")[byte::8]]
    return product


def kernel_vector(problem: Problem, generator: Array) -> Array:
    block = numpy.zeros_like(problem.z)
    for coefficient in generator[::-1]:
        block = multiply(problem.a, block) ^ combine(problem.z, coefficient)
    for _ in range(BLOCK):  # U may have missed a part of the block, which a power of A removes
        image = multiply(problem.a, block)
        found = int(numpy.bitwise_or.reduce(block) & ~numpy.bitwise_or.reduce(image))
        if found:
            return block >> numpy.uint64(found.bit_length() - 1) & numpy.uint64(1)
        block = image
    sys.exit("the projections were unlucky; try another size")


def main() -> None:
    size = int(sys.argv[2]) if len(sys.argv) > 2 else 10_000
    session = massey.Client(*sys.argv[1:2]).session(
        "GF(2)", rows=BLOCK, columns=BLOCK, degree_bound=size, confirmations=size)
    with distributed.Client(n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1",
                            dashboard_address=None) as cluster:
        begun = time.monotonic()
        states = cluster.gather([cluster.submit(work, session, size, w) for w in range(WORKERS)])
    status = session.status()
    print(f"degree {status.degree} from {max(status.column_lengths)} terms: {', '.join(states)} "
          f"({time.monotonic() - begun:.1f} s)")

    begun = time.monotonic()
    generator = session.generator_array()
    session.delete()
    print(f"generator of {len(generator)} matrices ({time.monotonic() - begun:.1f} s)")

    begun = time.monotonic()
    problem = draw_problem(size)
    vector = kernel_vector(problem, generator)
    if not vector.any() or multiply(problem.a, vector).any():
        sys.exit("that is no kernel vector")
    print(f"a vector of weight {vector.sum()} has Av = 0 ({time.monotonic() - begun:.1f} s)")


if __name__ == "__main__":
    main()
