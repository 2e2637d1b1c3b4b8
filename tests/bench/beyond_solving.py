"""Rings, many sequences, closed forms and far terms, beside their peers. The answers must agree."""

import json
import random

import numpy

from timing import Wire, compare, in_turns, peer_table, random_terms, request, run_peer, start, text_of

P = 998244353
FIELD = f"GF({P})"


def once(wire, path, body, **options):
    data = request("POST", path, body, **options)
    return lambda: wire.best([data], runs=2)


def ring_rows(wire):
    terms = random_terms(10_000, 2**32)
    (theirs, degree), (ours, answer) = in_turns(lambda: run_peer("plain_ring", terms=terms),
                                                once(wire, "/v1/solve?field=Z/2^32", text_of(terms)))
    assert degree == [str(answer["degree"])]
    compare("10,000 terms, Z/2^32", "plain Reeds-Sloane", theirs, ours)
    primes = P, 10**9 + 7
    terms = random_terms(100_000, primes[0] * primes[1])
    solves = [request("POST", f"/v1/solve?field=GF({p})", text_of([term % p for term in terms])) for p in primes]
    (theirs, _), (ours, _) = in_turns(lambda: wire.best(solves, runs=1),
                                      once(wire, f"/v1/solve?field=Z/{primes[0] * primes[1]}", text_of(terms)))
    compare("100,000 terms modulo 998244353 (10^9+7)", "masseyd, modulo each prime", theirs, ours)


def block_row(wire, work, size, length, method, query, terms, body, **options):
    """NTL assumes a degree of at most half the length, so only such blocks are compared."""
    (theirs, degrees), (ours, answer) = in_turns(
        lambda: run_peer("peers", method, size, length, terms=terms),
        once(wire, f"/v1/solve-many?field=GF({size})&{query}", body, **options))
    assert all(int(a) == b for a, b in zip(degrees, answer["degrees"], strict=True) if 2 * b <= length)
    compare(work, "NTL `MinPolySeq`", theirs, ours)


def block_rows(wire):
    data = bytes(random_terms(20_000 * 500 // 8, 256))
    block_row(wire, "20,000 blocks of 500 bits, binary, degrees only", 2, 500, "ntl-gf2-blocks",
              "split=500&encoding=bits&coefficients=false", numpy.unpackbits(numpy.frombuffer(data, "u1")).tolist(),
              data, binary=["Content-Type"])
    terms = random_terms(320_000, P)
    block_row(wire, f"10,000 lines of 32 terms, {FIELD}, with polynomials", P, 32, "ntl-fft-blocks", "split=lines",
              terms, "\n".join(text_of(terms[at:at + 32]) for at in range(0, len(terms), 32)))


def closed_form_row(wire, degree=10_000):
    roots = numpy.array(random.Random(1).sample(range(1, P), degree))
    values, terms = roots[::-1], []
    for _ in range(2 * degree):
        terms.append(int(values.sum()) % P)
        values = values * roots % P
    polynomial = wire.json("POST", f"/v1/solve?field={FIELD}", text_of(terms))["coefficients"]
    (theirs, found), (ours, answer) = in_turns(
        lambda: run_peer("peers", "ntl-fft-roots", P, terms=polynomial),
        once(wire, f"/v1/solve?field={FIELD}&include=closed_form", text_of(terms)))
    assert {P - int(part["factor"][0]) for part in answer["closed_form"]["parts"]} == set(map(int, found))
    compare(f"the closed form at degree {degree:,}, {FIELD}", "NTL `FindRoots` alone", theirs, ours)


def prediction_row(wire, order=100_000, index=10**18):
    recurrence, terms = random_terms(order, P, 1), random_terms(order, P, 2)
    polynomial = [-c % P for c in reversed(recurrence)] + [1]
    body = json.dumps({"field": FIELD, "recurrence": recurrence, "terms": terms, "from": index})
    (theirs, term), (ours, answer) = in_turns(
        lambda: run_peer("peers", "ntl-fft-power", P, index, terms=polynomial + terms), once(wire, "/v1/predict", body))
    assert term == answer["terms"]
    compare(f"term 10^18 at order {order:,}, {FIELD}", "NTL `PowerXMod`", theirs, ours)


def beyond():
    with start() as daemon:
        peer_table()
        for rows in (ring_rows, block_rows, closed_form_row, prediction_row):
            rows(Wire(daemon))
