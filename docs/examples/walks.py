"""Counts closed walks on the cubic lattice, and finds their recurrence over Z.

Usage: walks.py [URL]

Each Dask task counts modulo a prime of its own, so its numbers fit machine words. The session tells
each task how many terms to compute, and the driver how many primes to start.
"""

from __future__ import annotations

import itertools
import sys
from typing import Callable, Iterator

import numpy
from distributed import Client, LocalCluster, as_completed

import massey

PRIME_BITS = 31  # so that a product fits 64 bits


def closed_walks(prime: int) -> Iterator[int]:
    """A closed walk of 2n steps is a pair of walks of n steps that end at the same point."""
    ends = numpy.ones((1, 1, 1), numpy.int64)
    while True:
        yield int((ends * ends % prime).sum() % prime)
        ends = numpy.pad(ends, 1)
        ends = numpy.sum([numpy.roll(ends, step, axis) for axis in range(3) for step in (-1, 1)], axis=0) % prime


def work(session: massey.Session, count: Callable[[int], Iterator[int]], prime: int) -> int:
    """If its worker dies, Dask runs it again, and it goes on after the terms that were stored."""
    stored = session.status(prime=prime).length
    return session.feed(itertools.islice(count(prime), stored, None), prime=prime).length


def find_recurrence(daemon: massey.Client, dask: Client,
                    count: Callable[[int], Iterator[int]] = closed_walks) -> massey.Guess:
    session = daemon.session(residues=True, kinds="holonomic")
    primes, running = massey.primes(PRIME_BITS), as_completed()
    while (status := session.status()).primes_needed > 0:
        for prime in itertools.islice(primes, max(status.primes_needed - running.count(), 0)):
            running.add(dask.submit(work, session, count, prime, pure=False))
        next(running).result()
    for image in status.images:
        print(f"modulo {image.prime}: {image.length} terms")
    guess = session.guess()[0]
    session.delete()
    return guess


def main() -> None:
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster, Client(cluster) as dask:
        print(find_recurrence(massey.Client(*sys.argv[1:2]), dask).equation)


if __name__ == "__main__":
    main()
