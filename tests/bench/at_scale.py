"""How time and memory grow, and what the stores cost."""

import contextlib
import json
import random
import tempfile
import threading
from pathlib import Path

from harness import until
from postgres import Postgres
from timing import RUNS, Wire, heading, random_terms, request, row, start, text_of, wrk

P31 = 2**31 - 1


def random_text(count, size):
    return text_of(random_terms(count, size), size)


def solve_in_turns(*cases):
    """For each field, size and count: the time, and the MiB that one solve adds to a fresh daemon."""
    solves = [request("POST", f"/v1/solve?field={field}", random_text(count, size)) for field, size, count in cases]
    with contextlib.ExitStack() as started:
        wires, added = [Wire(started.enter_context(start())) for _ in cases], []
        for wire, solve in zip(wires, solves):
            idle = wire.daemon.status_line("VmHWM")
            assert abs(json.loads(wire.exchange(solve))["surplus"]) < 100, "the terms are not random"
            added.append((wire.daemon.status_line("VmHWM") - idle) / 1024)
        turns = [[wire.timed([solve])[0] for wire, solve in zip(wires, solves)] for _ in range(RUNS)]
    return list(zip(map(min, zip(*turns)), added))


def growth():
    heading("Ten times the terms", "ms (CPU)", "Time", "MiB", "Memory")
    for field, size, count in [("GF(998244353)", 998244353, 200_000), ("GF(2^60-93)", 2**60 - 93, 200_000),
                               ("GF(2)", 2, 1_000_000)]:
        (small, little), (large, much) = solve_in_turns((field, size, count), (field, size, 10 * count))
        row(f"{field}, {count:,} to {10 * count:,}", f"{small} to {large}", f"{large.wall / small.wall:.1f}",
            f"{little:.0f} to {much:.0f}", f"{much / little:.1f}")


def fields():
    heading("Field", "Beside", "6,000 terms, ms (CPU)", "Times that", "20,000 terms", "Times that")
    gcm = "&modulus=x^128+x^7+x^2+x+1"
    for base, others in [
            (("GF(2^32)", 2**32), [("GF(2^33)", 2**33), ("GF(2^64)", 2**64), ("GF(2^128)" + gcm, 2**128)]),
            (("GF(2^31-1)", P31), [("GF(3^5)", 3**5), ("GF((2^31-1)^2)&modulus=x^2+1", P31**2)])]:
        for field, size in others:
            cells = []
            for count in (6000, 20_000):
                (time, _), (reference, _) = solve_in_turns((field, size, count), (*base, count))
                cells += [time, f"{time.wall / reference.wall:.1f}"]
            row(field.split("&")[0], base[0], *cells)


def cliffs():
    heading("Just past a boundary", "Before, ms (CPU)", "After", "Ratio")
    for what, field, size, count in [
            ("a power of two", "GF(998244353)", 998244353, 2**18),
            ("a doubling of the recursion", "GF(998244353)", 998244353, 31 * 2**13),
            ("a power of two", "GF(2)", 2, 2**20),
            ("the prime's roots of unity", "GF(65537)", 65537, 2**16),
            ("twice that", "GF(65537)", 65537, 2**17),
            ("four times that", "GF(65537)", 65537, 2**18)]:
        (before, _), (after, _) = solve_in_turns((field, size, count - 100), (field, size, count + count // 100))
        row(f"{field}, {what} ({count:,} terms, and 1% more)", before, after, f"{after.wall / before.wall:.2f}")


def checking(wire):
    """A sequence of degree 100 that is cheap to make: a hundred random terms, repeated."""
    period, path, times = random_text(100, P31) + " ", "/v1/sessions/checked", []
    for count in (1_000_000, 10_000_000):
        def found():
            wire.renew(path, field="GF(2^31-1)")
            wire.json("POST", path + "/terms?evaluate=true", period * 3)
        more = request("POST", path + "/terms?evaluate=true", period * (count // 100))
        time, status = wire.best([more], before=found)
        assert (status["degree"], status["length"]) == (100, count + 300)
        times.append(f"{time.wall / count * 1e9:.0f} ns a term for {count:,}")
    wire.json("DELETE", path)
    row("Checking further terms against a recurrence of degree 100", "; ".join(times))


def small_sessions():
    for field in ("Q", "GF(998244353)"):
        with start() as daemon:
            wire, draw, idle = Wire(daemon), random.Random(1), daemon.status_line("VmRSS")
            for _ in range(100_000):
                body = {"field": field, "terms": [draw.randrange(100) for _ in range(20)]}
                wire.json("GET", "/v1/sessions/" + wire.json("POST", "/v1/sessions", json.dumps(body))["id"])
            each = (daemon.status_line("VmRSS") - idle) * 1024 / 100_000
        row(f"100,000 sessions of 20 small terms in {field}, each with its status found",
            f"{each:,.0f} bytes each")


def two_at_a_time(daemon):
    wire, http, path = Wire(daemon), daemon.http(), "/v1/sessions/pairs"
    for degree in (1000, 10_000, 100_000):
        terms = random_text(2 * degree + 1000, P31).split()
        wire.renew(path, field="GF(2^31-1)")
        wire.json("POST", path + "/terms?evaluate=true", " ".join(terms[:-1000]))
        calls = [request("POST", path + "/terms?evaluate=true", " ".join(terms[at:at + 2]))
                 for at in range(2 * degree, len(terms), 2)]
        before = http.metric("handovers_total")
        time, _ = min(wire.timed(calls[at:at + 100]) for at in range(0, 500, 100))
        row(f"Two terms with `evaluate=true` at degree {degree:,}",
            f"{time.wall / 100 * 1e6:.0f} µs a call, "
            f"{(http.metric('handovers_total') - before) / len(calls):.0f} hand-overs")


def latency_beside_a_solve(daemon, solve):
    solving = threading.Thread(target=Wire(daemon).exchange, args=(solve,))
    solving.start()
    _, latency = wrk(daemon.url + "/v1/sessions/other", connections=8, seconds=3)
    assert solving.is_alive(), "the solve ended before the measurement did"
    solving.join()
    return f"{latency:.1f}"


def beside_a_solve(daemon):
    solve = request("POST", "/v1/solve?field=GF(2^60-93)&encoding=u64le", random.Random(1).randbytes(8 * 8_000_000),
                    binary=["Content-Type", "Accept"])
    Wire(daemon).json("PUT", "/v1/sessions/other", '{"terms": [1, 2, 4, 8]}')
    latencies = ", ".join(latency_beside_a_solve(daemon, solve) for _ in range(5))
    row("Status calls on 8 connections while 8,000,000 terms are solved",
        f"{latencies} ms at the 99th percentile, in five runs")


def beside_a_full_queue():
    long = request("POST", "/v1/solve?field=Z/2^128", random_text(100_000, 2**128))
    short = request("POST", "/v1/guess", text_of(n**n for n in range(100)))
    with start("--max-queue=32") as daemon:
        wire, http = Wire(daemon), daemon.http()
        alone = wire.best([short])[0]
        askers = [daemon.send(long) for _ in range(40)]
        until(lambda: http.metric("compute_queued") == 32 and http.metric('problems_total{code="overloaded"}') > 0)
        slowest = max(wire.timed([short])[0] for _ in range(50))
        for asker in askers:
            asker.close()
    row("A short guess beside a full queue of solves in Z/2^128, with no tokens",
        f"{slowest.wall * 1000:.0f} ms at worst in 50 tries; {alone.wall * 1000:.0f} ms alone")


def serving():
    heading("Case", "Measured")
    small_sessions()
    with start() as daemon:
        checking(Wire(daemon))
        two_at_a_time(daemon)
        beside_a_solve(daemon)
    beside_a_full_queue()


def append_rate(daemon, folder, writers, sessions):
    script = Path(folder, "append.lua")
    script.write_text(f"""local n = 0
        request = function() n = n + 1
            return wrk.format("POST", "/v1/sessions/w" .. n % {sessions} .. "/terms", nil, "12345 67890") end""")
    for number in range(sessions):
        Wire(daemon).renew(f"/v1/sessions/w{number}", field="GF(2^31-1)")
    return max(wrk(daemon.url, writers, script=script)[0] for _ in range(3))


def stores():
    heading("Store", "One writer, µs an append", "32 writers on 32 sessions, a second", "Gain",
            "32 writers on one session, a second", "Gain")
    with tempfile.TemporaryDirectory() as folder, Postgres() as database:
        for name, store in [("memory", "memory"), ("SQLite", f"sqlite:{folder}/bench.db"),
                            ("PostgreSQL", database.new_database())]:
            with start("--store", store) as daemon:
                one, spread, shared = (append_rate(daemon, folder, *shape) for shape in [(1, 1), (32, 32), (32, 1)])
            row(name, f"{1e6 / one:.0f}", f"{spread:,.0f}", f"{spread / one:.1f}", f"{shared:,.0f}",
                f"{shared / one:.1f}")
