"""The daemon beside release 0.2.0, which is built from this repository's history."""

import math
import os
import random
import subprocess

import numpy

from harness import BUILD, ROOT, Daemon
from matrix_sequences import solve_request
from timing import Wire, heading, random_terms, request, row, text_of

RELEASE = "d8dc4c4"
BINARY = ["Content-Type", "Accept"]


def release():
    folder = BUILD / f"release-{RELEASE}"
    if not (folder / "masseyd").exists():
        folder.mkdir(exist_ok=True)
        subprocess.run(f"git -C '{ROOT}' archive {RELEASE} | tar x && autoreconf -i && ./configure && make -j4 masseyd",
                       shell=True, cwd=folder, check=True, capture_output=True)
    return folder / "masseyd"


def start_on(cpus, program=None):
    allowed = sorted(os.sched_getaffinity(0))[-cpus:]
    return Daemon("--kernel", os.environ.get("KERNEL", "auto"), "--request-timeout=1h", program=program,
                  preexec_fn=lambda: os.sched_setaffinity(0, allowed))


def side_by_side(daemons, data, seconds=4):
    """The best time of each daemon, in turns; and the MiB that its first run added."""
    wires, idle = [Wire(daemon) for daemon in daemons], [daemon.status_line("VmHWM") for daemon in daemons]
    times, replies = zip(*(wire.best([data], runs=1) for wire in wires))
    added = [(daemon.status_line("VmHWM") - before) / 1024 for daemon, before in zip(daemons, idle)]
    answers = [reply if type(reply) is bytes else [guess["coefficients"] for guess in reply.get("guesses", [])]
               or reply.get("coefficients") or reply["degrees"] for reply in replies]
    if b"columns=1&" in data[:200]:  # many polynomials of the least degree fit such random terms
        answers = list(map(len, answers))
    assert all(answer == answers[0] for answer in answers), "the answers differ"
    for _ in range(min(round(seconds / sum(time.wall for time in times)), 4 * seconds)):
        times = [min(time, wire.timed([data])[0]) for time, wire in zip(times, wires)]
    return times, added


def solve(count, field, size):
    return request("POST", f"/v1/solve?field={field}", text_of(random_terms(count, size), size))


def core_rows():
    return [("200,000 terms, GF(2^31-1)", solve(200_000, "GF(2^31-1)", 2**31 - 1)),
            ("2,000,000 terms, GF(2^60-93)", solve(2_000_000, "GF(2^60-93)", 2**60 - 93)),
            ("10,000,000 bits", solve(10_000_000, "GF(2)", 2)),
            ("2,048 matrices of 16 x 16", solve_request(998244353, 16, 2048))]


def shares(daemon, data):
    """Of the time on two CPUs: what no threads shared, and the spans of what they did."""
    http, names = daemon.http(), ["shared_seconds_total", "shared_span_seconds_total"]
    before = [http.metric(name) for name in names]
    wall = Wire(daemon).timed([data] * 3)[0].wall
    shared, span = ((http.metric(name) - earlier) / wall for name, earlier in zip(names, before))
    return 1 - shared, span


def cores():
    heading("Work", "0.2.0 on one CPU, ms (CPU)", "Now, on one", "Times as fast", "On two", "Times as fast",
            "Serial share of that", "Estimate for 16")
    for work, data in core_rows():
        with start_on(1, release()) as old, start_on(1) as one, start_on(2) as two:
            (before, single, both), _ = side_by_side([old, one, two], data, 60)
            serial, span = shares(two, data)
        gain, is_tiled = before.wall / both.wall, "matrices" in work  # more threads make more tiles
        row(work, before, single, f"{before.wall / single.wall:.2f}", both, f"{gain:.2f}", f"{serial:.0%}",
            f"{gain / (serial + max((1 - serial) / 8, 0 if is_tiled else span)):.1f}")


def with_equation(kind, count, order, degree, p=998244353):
    """Terms of a random equation of that shape."""
    draw = numpy.random.default_rng(1)
    c, terms = draw.integers(1, p, (order + 1, degree + 1)), numpy.zeros(count, numpy.int64)
    terms[:order] = draw.integers(1, p, order)
    if kind == "holonomic":
        values, points = numpy.zeros((order + 1, count), numpy.int64), numpy.arange(count)
        for j in range(degree, -1, -1):
            values = (values * points + c[:, j:j + 1]) % p
        for n in range(count - order):
            terms[n + order] = -int((values[:-1, n] * terms[n:n + order] % p).sum()) * pow(int(values[-1, n]), -1,
                                                                                           p) % p
        return terms.tolist()
    derivatives = numpy.zeros((order + 1, degree + count), numpy.int64)
    for n in range(count):
        falling = [math.perm(n, i) % p for i in range(order + 1)]
        if n >= order:
            known = int((c[:, ::-1] * derivatives[:, n - order:n - order + degree + 1] % p).sum())
            terms[n] = -known * pow(int(c[order, 0]) * falling[order], -1, p) % p
        for i in range(min(n, order) + 1):
            derivatives[i, degree + n - i] = terms[n] * falling[i] % p
    return terms.tolist()


def large_guess(kind):
    return request("POST", f"/v1/guess?field=GF(998244353)&kinds={kind}&max_order=24&max_degree=1000",
                   text_of(with_equation(kind, 25_100, 24, 1000)))


def shaped(rows, columns, count):
    body = random.Random(1).randbytes(4 * rows * columns * count)
    return request("POST", f"/v1/solve?field=GF(998244353)&rows={rows}&columns={columns}&encoding=u32le", body, BINARY)


def lines():
    terms = random_terms(320_000, 998244353)
    return request("POST", "/v1/solve-many?field=GF(998244353)&split=lines",
                   "\n".join(text_of(terms[at:at + 32]) for at in range(0, len(terms), 32)))


CLIFFS = {
    "A differential equation of order 24 and degree 1,000, from 25,100 terms": lambda: large_guess("differential"),
    "A holonomic one": lambda: large_guess("holonomic"),
    "2,000 terms of 1 x 32": lambda: shaped(1, 32, 2000),
    "2,000 terms of 32 x 1": lambda: shaped(32, 1, 2000),
    "100 terms of 1 x 512": lambda: shaped(1, 512, 100),
    "100 terms of 512 x 1": lambda: shaped(512, 1, 100),
    "680,000 terms of 3 x 1": lambda: shaped(3, 1, 680_000),
    "2,000,000 terms, GF(2^60-93)": lambda: solve(2_000_000, "GF(2^60-93)", 2**60 - 93),
    "10,000 terms, Z/2^64": lambda: solve(10_000, "Z/2^64", 2**64),
    "10,000 terms, Z/2^128": lambda: solve(10_000, "Z/2^128", 2**128),
    "10,000 lines of 32 terms": lines,
}


def shapes(only=""):
    heading("Work, on two CPUs", "0.2.0, ms (CPU)", "Now", "Times as fast", "0.2.0, MiB", "Now")
    for work in (work for work in CLIFFS if only in work):
        with start_on(2, release()) as old, start_on(2) as new:
            (before, now), (much, little) = side_by_side([old, new], CLIFFS[work]())
        row(work, before, now, f"{before.wall / now.wall:.1f}", f"{much:.0f}", f"{little:.0f}")
