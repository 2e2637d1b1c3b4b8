"""What knowing when to stop costs, beside the work that it stops."""

import itertools
import math
import random

import numpy
import sympy

from matrix_sequences import random_body
from timing import Wire, heading, random_terms, request, row, start, text_of

SESSION = "/v1/sessions/workers"


def ratio_row(work, base, cost, other):
    row(work, cost, base, other, f"{cost.wall / other.wall:.1f}")


def feed_row(wire, name, kinds, terms, field="Q"):
    guess, _ = wire.best([request("POST", f"/v1/guess?kinds={kinds}&field={field}", text_of(terms))], runs=3)
    appends = [request("POST", SESSION + "/terms?evaluate=true", text_of(terms[at:at + 8]))
               for at in range(0, len(terms), 8)]
    feed, status = wire.best(appends, lambda: wire.renew(SESSION, kinds=kinds, field=field), runs=2)
    assert (status["guess"], status["terms_needed"]) == (None, 8)
    ratio_row(f"Every status of a feed of {name}, `kinds={kinds}`", "one guess", feed, guess)


def image(polynomial, prime):
    """Terms whose generating function is 1 over the reversed polynomial."""
    taps = numpy.array([-c % prime for c in polynomial[:-1]], numpy.int64)
    terms = numpy.zeros(2 * len(taps) + 16, numpy.int64)
    terms[len(taps) - 1] = 1
    for n in range(len(taps), len(terms)):
        terms[n] = (taps * terms[n - len(taps):n] % prime).sum() % prime
    return terms.astype("<u4").tobytes()


def lift_row(wire, count=1000, degree=1000):
    _, *primes = itertools.accumulate(range(count), lambda p, _: sympy.prevprime(p), initial=2**31)
    draw = random.Random(1)
    bits = int(math.log2(math.prod(primes))) - 62
    polynomial = [draw.getrandbits(bits) for _ in range(degree)] + [1]
    images = {prime: image(polynomial, prime) for prime in primes}

    def posts(path):
        return [request("POST", path.format(prime), body, binary=["Content-Type"]) for prime, body in images.items()]
    solves, _ = wire.best(posts("/v1/solve?field=GF({})&encoding=u32le"), runs=2)
    steps = [step for append in posts(SESSION + "/terms?prime={}&encoding=u32le")
             for step in (append, request("GET", SESSION))]
    lifts, status = wire.best(steps, lambda: wire.renew(SESSION, residues=True), runs=2)
    assert status["state"] == "stable"
    assert list(map(int, wire.json("GET", SESSION + "/polynomial")["coefficients"])) == polynomial
    ratio_row(f"{count:,} primes of 31 bits at degree {degree:,}, solved and lifted, with a status after each",
              "the solves alone", lifts, solves)


def determinant_row(wire, size, n, count):
    encoding, body = random_body(size, n, count)
    path = f"/v1/solve?field=GF({size})&rows={n}&columns={n}&encoding={encoding}"
    generator, both = (wire.best([request("POST", path + more, body, binary=["Content-Type"])], runs=3)[0]
                       for more in ("", "&include=determinant"))
    ratio_row(f"The generator and its determinant, {count:,} terms of {n} x {n} in GF({size})", "the generator", both,
              generator)


def workers():
    heading("Work", "ms (CPU)", "Beside", "ms (CPU)", "Times that")
    primes = list(sympy.primerange(sympy.prime(2000) + 1))
    with start() as daemon:
        wire = Wire(daemon)
        for kinds in ("holonomic", "algebraic", "all"):
            feed_row(wire, "2,000 primes", kinds, primes)
        for field, size in [("GF(998244353)", 998244353), ("GF(2^61-1)", 2**61 - 1), ("GF(2)", 2)]:
            feed_row(wire, f"2,000 terms in {field}", "all", random_terms(2000, size), field)
        lift_row(wire)
        for shape in [(998244353, 16, 2048), (2**60 - 93, 16, 2048), (2, 64, 1024)]:
            determinant_row(wire, *shape)
