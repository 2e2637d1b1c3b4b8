"""How time and memory grow, and what the stores cost."""

import json
import random
import tempfile
import threading
from pathlib import Path

from postgres import Postgres
from timing import Wire, heading, judged, random_terms, request, row, start, text_of, wrk

P31 = 2**31 - 1


def random_text(count, size):
    return text_of(random_terms(count, size), size)


def solve_alone(field, size, count):
    """The time, and the memory that one solve adds to a fresh daemon, in MiB."""
    solve = request("POST", f"/v1/solve?field={field}", random_text(count, size))
    with start() as daemon:
        wire, idle = Wire(daemon), daemon.status_line("VmHWM")
        assert abs(json.loads(wire.exchange(solve))["surplus"]) < 100, "the terms are not random"
        peak = daemon.status_line("VmHWM")
        return wire.best([solve])[0], (peak - idle) / 1024


def growth():
    heading("Ten times the terms", "ms (CPU)", "Time", "Aim", "MiB", "Memory", "Aim")
    for field, size, count, most in [("GF(998244353)", 998244353, 200_000, 16),
                                     ("GF(2^60-93)", 2**60 - 93, 200_000, 16), ("GF(2)", 2, 1_000_000, 30)]:
        (small, little), (large, much) = (solve_alone(field, size, n) for n in (count, 10 * count))
        time, memory = large.wall / small.wall, much / little
        row(f"{field}, {count:,} to {10 * count:,}", f"{small} to {large}", judged(time, time <= most),
            most, f"{little:.0f} to {much:.0f}", judged(memory, memory <= 11), 11)


def cliffs():
    heading("Just past a boundary", "Before, ms (CPU)", "After", "Ratio")
    for what, field, size, count in [
            ("a power of two", "GF(998244353)", 998244353, 2**18),
            ("a doubling of the recursion", "GF(998244353)", 998244353, 15 * 2**14),
            ("a power of two", "GF(2)", 2, 2**20),
            ("the prime's roots of unity", "GF(65537)", 65537, 2**16),
            ("twice that", "GF(65537)", 65537, 2**17),
            ("four times that", "GF(65537)", 65537, 2**18)]:
        before, after = (solve_alone(field, size, n)[0] for n in (count - 100, count + count // 100))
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
            f"{each:,.0f} bytes each (aim: under 2,048)")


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


def beside_a_solve(daemon):
    terms = random.Random(1).randbytes(8 * 8_000_000)
    solve = threading.Thread(target=daemon.http().post, args=("/v1/solve?field=GF(2^60-93)&encoding=u64le", terms),
                             kwargs={"Content_Type": "application/octet-stream", "Accept": "application/octet-stream"})
    Wire(daemon).json("PUT", "/v1/sessions/other", '{"terms": [1, 2, 4, 8]}')
    solve.start()
    _, latency = wrk(daemon.url + "/v1/sessions/other", connections=8, seconds=3)
    assert solve.is_alive(), "the solve ended before the measurement did"
    solve.join()
    row("Status calls on 8 connections while 8,000,000 terms are solved",
        f"{latency:.1f} ms at the 99th percentile (aim: under 10)")


def serving():
    heading("Case", "Measured")
    small_sessions()
    with start() as daemon:
        checking(Wire(daemon))
        two_at_a_time(daemon)
        beside_a_solve(daemon)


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
