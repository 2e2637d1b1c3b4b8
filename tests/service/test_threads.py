"""The paths that only large work takes give the answers of the plain ones."""

import math
import random

import numpy
import pytest

from harness import SANITIZED

BINARY = {"Content_Type": "application/octet-stream", "Accept": "application/octet-stream"}
P = 998244353


def with_silences(body):
    """Runs of zeros give steps that do nothing, and then entries of very uneven degrees."""
    body = bytearray(body)
    for start, end in [(0.4, 0.47), (0.6, 0.61), (0.8, 0.93)]:
        start, end = int(start * len(body)), int(end * len(body))
        body[start:end] = bytes(end - start)
    return bytes(body)


@pytest.mark.parametrize("query, size", [
    ("GF(2^31-1)&encoding=u32le", 280_000), ("GF(2^60-93)&encoding=u64le", 480_000),
    ("GF(2^127-1)&encoding=u64le", 120_000), ("GF(2)&encoding=bits", 500_000), ("GF(2^16)&encoding=u8", 50_000),
    ("GF(2^64)&encoding=u64le", 120_000), ("GF(3^7)&encoding=u8", 16_000), ("Z/1000036000099&encoding=u32le", 280_000),
    (f"GF({P})&rows=16&columns=16&encoding=u32le", 1024 * 1000), ("GF(2^60-93)&rows=9&columns=5&encoding=u8", 45_000),
    ("GF(2)&rows=64&columns=64&encoding=bits", 512 * 1200), ("GF(2)&rows=8&columns=8&encoding=bits", 8 * 20_000),
    (f"GF({P})&rows=20&encoding=u8", 100_000), ("GF(7)&rows=2&columns=3&encoding=u8", 6 * 40_000),
    ("GF(2^16)&rows=8&columns=8&encoding=u8", 64 * 1200)])
def test_two_and_eight_threads_agree_with_one(launch, query, size):
    body, replies = random.Random(1).randbytes(size), []
    for threads in (1, 2, 8):
        http = launch(f"--solve-threads={threads}").http()
        replies.append([http.post("/v1/solve?field=" + query, each, Content_Type=BINARY["Content_Type"])["coefficients"]
                        for each in (body, with_silences(body))])
        assert (http.metric("shared_seconds_total") > 0) == (threads > 1)
    assert replies[0] == replies[1] == replies[2]


def test_threads_that_lack_memory_or_time_leave_the_daemon_whole(launch):
    path, body = f"/v1/solve?field=GF({P})&rows=16&columns=16&encoding=u32le", random.Random(1).randbytes(1 << 20)
    for size in (28, 40) if SANITIZED else (28, 36, 40, 48, 96):
        one, *more = (launch(f"--solve-threads={threads}", f"--max-memory={size}MiB").http().post(path, body, **BINARY)
                      for threads in (1, 2, 8))
        assert all(one.status == other.status and (one.status == 422 or one.body == other.body) for other in more)
    for threads in (2, 8):
        http = launch(f"--solve-threads={threads}", "--compute-timeout=200ms").http()
        assert http.post(path, body * 16, **BINARY).problem == (503, "compute_timeout")


@pytest.mark.parametrize("p", [2**31 - 1, 2**64 - 59])
def test_a_huge_product_keeps_no_residues(http, p):
    """The terms are all of full size, and yet the answer is known."""
    degree = 300_000
    terms = [random.randrange(p) for _ in range(degree)]
    for n in range(degree + 50):
        terms.append((terms[n] + terms[n + 77]) % p)
    reply = http.post(f"/v1/solve?field=GF({p})&encoding=u64le", numpy.array(terms, "<u8").tobytes(), **BINARY)
    found = numpy.frombuffer(reply.body, "<u8")
    assert {i: int(found[i]) for i in found.nonzero()[0]} == {0: p - 1, 77: p - 1, degree: 1}


def with_recurrence(rows, count, first, p):
    values, points = numpy.zeros((len(rows) - 1, count), int), numpy.arange(first, first + count) % p
    for column in numpy.array(rows[:-1]).T[::-1]:
        values = (values * points + column[:, None]) % p
    terms = list(range(1, len(rows)))
    for n in range(count - len(terms)):
        terms.append(-sum(int(c) * a for c, a in zip(values[:, n], terms[n:])) % p)
    return terms


def with_derivatives(rows, count, first, p):
    c, order, degree = numpy.array(rows)[:, ::-1], len(rows) - 1, len(rows[0]) - 1
    terms, derivatives = [], numpy.zeros((order + 1, degree + count), int)
    for n in range(count):
        known = int((c * derivatives[:, n - order:n - order + degree + 1] % p).sum()) if n >= order else 0
        terms.append(-known * pow(math.perm(n, order), -1, p) % p if n >= order else n + 1)
        for i in range(min(n, order) + 1):
            derivatives[i, degree + n - i] = terms[n] * math.perm(n, i) % p
    return terms


@pytest.mark.parametrize("p, kind, order, degree", [
    (P, "holonomic", 2, 1100), (2**31 - 1, "holonomic", 8, 600), (3301, "holonomic", 2, 1050),
    (P, "differential", 7, 700), (2**31 - 1, "differential", 1, 1600)])
def test_large_equations_are_found_by_halving(http, p, kind, order, degree):
    draw, count, first = random.Random(order), (order + 1) * (degree + 1) + 60, -5
    rows = [[draw.randrange(1, p) for _ in range(degree + 1)] for _ in range(order)] + [[1] + [0] * degree]
    terms = (with_recurrence if kind == "holonomic" else with_derivatives)(rows, count, first, p)
    search = {"field": f"GF({p})", "kinds": kind, "max_order": order + 2, "max_degree": degree, "first_index": first}
    found, = http.post("/v1/guess", {"terms": terms, **search})["guesses"]
    assert found["coefficients"] == [list(map(str, row)) for row in rows]
    assert found["surplus"] == 61 - order
    terms[-3] += 1
    assert http.post("/v1/guess", {"terms": terms, **search})["guesses"] == []
