"""The daemon beside NTL, FLINT, PARI, Singular and a bare HTTP handler. The answers must agree."""

import json
import random
import subprocess
from fractions import Fraction

from harness import BUILD
from timing import (RUNS, Time, Wire, compare, in_turns, output, peer_table, random_terms, request, row, run_peer,
                    start, text_of, wrk)

# Terms, field, its size, the peer's name, and its method in peers.cpp.
FINITE = [
    (200_000, "GF(998244353)", 998244353, "NTL, `UserFFTInit`", "ntl-fft"),
    (200_000, "GF(998244353)", 998244353, "FLINT", "flint"),
    (200_000, "GF(2^31-1)", 2**31 - 1, "NTL", "ntl"),
    (200_000, "GF(10^9+7)", 10**9 + 7, "NTL", "ntl"),
    (200_000, "GF(2^60-93)", 2**60 - 93, "NTL", "ntl"),
    (10_000, "GF(998244353)", 998244353, "NTL, `UserFFTInit`", "ntl-fft"),
    (20_000, "GF(2^64-59)", 2**64 - 59, "FLINT", "flint"),
    (20_000, "GF(2^255-19)", 2**255 - 19, "NTL `ZZ_pX`", "ntl-large"),
    (1_000_000, "GF(2)", 2, "NTL `GF2X`", "ntl-gf2"),
    (20_000, "GF(2^8)", 2**8, "NTL `GF2EX`", "ntl-gf2e"),
    (20_000, "GF(2^16)", 2**16, "NTL `GF2EX`", "ntl-gf2e"),
    (20_000, "GF(2^31-1)", 2**31 - 1, "FLINT", "flint-stream"),
    (20_000, "GF(2^60-93)", 2**60 - 93, "FLINT", "flint-stream"),
]

SESSION = "/v1/sessions/bench"

ALGEBRAS = [
    {"splitting": "x^4-x-1", "element": "x1*x2+x3*x4"},
    {"splitting": "x^5-x-1", "element": "x1+2*x2+3*x3"},
    {"splitting": "x^6-x-1", "element": "x1+x2+x3"},
    {"splitting": "x^7-x-1", "element": "x1+x2"},
    {"splitting": "x^7-x-1", "element": "x1+x2+x3"},
    {"variables": ["a", "b", "c", "d"], "basis": ["a^2-2", "b^2-3", "c^3-5", "d^3-7"],
     "element": "a+b+c+d"},
]


def finite_input(wire, count, field, size):
    """The peers assume 2L <= N, which random terms of a small field often break."""
    for seed in range(100):
        terms = random_terms(count, size, seed)
        solve = request("POST", f"/v1/solve?field={field}", text_of(terms, size))
        if json.loads(wire.exchange(solve))["surplus"] >= 0:
            return terms, solve


def modulus_as_integer(text):
    return sum(1 << int({"1": "0", "x": "1"}.get(term, term[2:])) for term in text.split("+"))


def stream_once(wire, field, appends):
    ours, _ = wire.best(appends, before=lambda: wire.renew(SESSION, field=field), runs=1)
    return ours, wire.json("GET", SESSION + "/polynomial")


def finite_row(wire, count, field, size, peer, method):
    terms, solve = finite_input(wire, count, field, size)
    streamed = method == "flint-stream"
    appends = [request("POST", SESSION + "/terms?evaluate=true", text_of(terms[at:at + 100]))
               for at in range(0, count * streamed, 100)]
    modulus = wire.json("POST", f"/v1/solve?field={field}")["modulus"]
    (theirs, coefficients), (ours, answer) = in_turns(
        lambda: run_peer("peers", method, modulus_as_integer(modulus) if modulus else size, terms=terms),
        lambda: stream_once(wire, field, appends) if streamed else wire.best([solve], runs=2))
    assert coefficients == answer["coefficients"], f"{field}: the answers differ"
    compare(f"{count:,} terms, {field}" + ", a status after every 100" * streamed, peer, theirs, ours)


def rational_row(wire, work, terms):
    ours, answer = wire.best([request("POST", "/v1/solve", text_of(terms))])
    script = f"""s = Ser({terms}, x, {len(terms)}); best = [oo, 0];
        for(run = 1, {RUNS}, w = getwalltime(); c = getabstime(); \
            f = bestapprPade(s, {answer["degree"]}); \
            if(getwalltime() - w < best[1], best = [getwalltime() - w, getabstime() - c]));
        d = denominator(f); print(best[1], " ", best[2]);
        for(i = 0, poldegree(d), print(polcoef(d, i) / polcoef(d, 0)))"""
    wall, cpu, *connection = output(["gp", "-q", "-f", "-s", "1G"], script)
    assert connection[::-1] == answer["coefficients"][answer["preperiod"]:], f"{work}: the answers differ"
    compare(work, "PARI `bestapprPade`", Time(int(wall) / 1000, int(cpu) / 1000), ours)


def rational_rows(wire):
    draw = random.Random(1)
    signature = [draw.randint(-9, 9) for _ in range(299)] + [7]
    terms = [draw.randint(-9, 9) for _ in range(300)]
    while len(terms) < 604:
        terms.append(sum(c * a for c, a in zip(signature, reversed(terms))))
    rational_row(wire, "Q: order 300, coefficients -9..9, 604 terms", terms)
    rational_row(wire, "Q: 400 random 32-bit integers", [draw.getrandbits(32) for _ in range(400)])


def status_row(daemon, wire):
    wire.json("PUT", "/v1/sessions/small", json.dumps({"terms": [0, 1, 1, 2, 3, 5, 8, 13]}))
    with subprocess.Popen([BUILD / "tests/bench/bare"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as bare:
        urls = [f"http://127.0.0.1:{int(bare.stdout.readline())}/", daemon.url + "/v1/sessions/small"]
        theirs, ours = map(max, zip(*([wrk(url)[0] for url in urls] for _ in range(RUNS))))
    row("status of a small session, wrk with 32 connections", "a bare libmicrohttpd handler",
        f"{theirs:,.0f} a second", f"{ours:,.0f} a second", f"{ours / theirs:.2f}")


def singular_ideal(algebra):
    """The same algebra: the same basis, or the Cauchy modules by divided differences."""
    if "basis" in algebra:
        return algebra["variables"], "ideal J = " + ",".join(algebra["basis"]) + ";"
    n = int(algebra["splitting"][2])
    lines = [f"poly f = {algebra['splitting'].replace('x', 'x1')}; ideal J = f;"]
    lines += [f"f = (subst(f, x{i}, x{i + 1}) - f) / (x{i + 1} - x{i}); J = J, f;" for i in range(1, n)]
    return [f"x{i}" for i in range(n, 0, -1)], "\n".join(lines)


def algebra_row(wire, algebra):
    ours, answer = wire.best([request("POST", "/v1/algebra/minimal-polynomial", json.dumps(algebra))])
    names, ideal = singular_ideal(algebra)
    script = f"""system("--ticks-per-sec", 1000000); ring R = 0, ({",".join(names)}, t), dp;
        {ideal} J = J, t - ({algebra["element"]}); ideal E; int wall; int cpu; int run;
        for (run = 0; run < {RUNS}; run++) {{
            wall = rtimer; cpu = timer; E = eliminate(J, {"*".join(names)}); rtimer - wall; timer - cpu; }}
        matrix m = coeffs(E[1] / leadcoef(E[1]), t);
        for (run = 1; run <= nrows(m); run++) {{ m[run, 1]; }}
        quit;"""
    words = output(["Singular", "-q", "--no-rc", "--no-warn"], script)
    theirs = min(Time(int(w) / 1e6, int(c) / 1e6) for w, c in zip(words[:2 * RUNS:2], words[1::2]))
    assert list(map(Fraction, words[2 * RUNS:])) == list(map(Fraction, answer["coefficients"]))
    source = algebra.get("splitting") or ", ".join(algebra["basis"])
    compare(f"`{algebra['element']}` in `{source}` (dimension {answer['dimension']:,}, degree "
            f"{answer['degree']})", "Singular `eliminate`", theirs, ours)


def finite():
    with start() as daemon:
        peer_table()
        for case in FINITE:
            finite_row(Wire(daemon), *case)


def others():
    with start() as daemon:
        peer_table()
        rational_rows(Wire(daemon))
        for algebra in ALGEBRAS:
            algebra_row(Wire(daemon), algebra)
        status_row(daemon, Wire(daemon))
