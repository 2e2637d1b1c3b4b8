"""Guesses beside FriCAS and PARI. The daemon is told neither the kind nor the shape."""

import json
import random
import re
import subprocess
import sys
from math import comb

import equations
from harness import DATA
from timing import Time, Wire, compare, heading, in_turns, output, peer_table, request, row, run_peer, start, text_of

P = 998244353


def fricas(terms, order):
    """The first call loads its libraries."""
    script = f""")set messages type off
)set output algebra off
s := {terms};
guessPRec([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862]);
)set messages time on
r := guessPRec(s);
)set messages time off
)set output algebra on
#r
"""
    report = subprocess.run(["fricas", "-nosman"], input=script, capture_output=True, text=True, check=True).stdout
    assert re.search(r"\(\d+\) +1\n", report), f"FriCAS found nothing of order {order}"
    seconds = float(re.search(r"Time:.*?([\d.]+) sec", report, re.S)[1])
    return Time(seconds, seconds), None


def pari(setup, call, check):
    script = f"""{setup};
        w = getwalltime(); c = getabstime(); r = {call};
        print(getwalltime() - w, " ", getabstime() - c, " ", {check})"""
    wall, cpu, passed = output(["gp", "-q", "-f", "-s", "2G"], script)
    assert passed == "1"
    return Time(int(wall) / 1000, int(cpu) / 1000), None


def guess_row(wire, work, peer, run_theirs, terms, shape, field="Q"):
    data = request("POST", f"/v1/guess?field={field}", text_of(terms))
    (theirs, _), (ours, answer) = in_turns(run_theirs, lambda: wire.best([data], runs=2))
    assert shape in [(found["kind"], found.get("order"), found.get("degree")) for found in answer["guesses"]]
    compare(work, peer, theirs, ours)


def peer_rows(wire):
    terms = [sum(comb(n, k)**10 for k in range(n + 1)) for n in range(300)]
    guess_row(wire, "the sum of binomial(n,k)^10, 300 terms", "FriCAS `guessPRec`", lambda: fricas(terms, 5), terms,
              ("holonomic", 5, 41))
    terms = equations.holonomic(random.Random(1), 10, 30, 400, integral=True)
    guess_row(wire, "order 10, degree 30, 400 terms over Z", "FriCAS `guessPRec`", lambda: fricas(terms, 10), terms,
              ("holonomic", 10, 30))
    terms = equations.holonomic(random.Random(1), 20, 100, 2300, P)
    setup = f"a = {terms}; m = matrix(2280, 2121, n, c, Mod(n - 1, {P})^((c - 1) % 101) * a[n + (c - 1) \\ 101])"
    guess_row(wire, f"order 20, degree 100, 2,300 terms in GF({P})", "PARI `matker`, told the shape",
              lambda: pari(setup, "matker(m)", "#r == 1"), terms, ("holonomic", 20, 100), f"GF({P})")
    terms = equations.algebraic(random.Random(1), 10, 30, 400)
    guess_row(wire, "algebraic, order 10, degree 30, 400 terms", "PARI `seralgdep`, told the shape",
              lambda: pari(f"s = Ser({terms}, y, 400)", "seralgdep(s, 10, 30)", "poldegree(r) == 10"), terms,
              ("algebraic", 10, 30))


def nothing_rows(wire):
    heading("Finding nothing", "The first six kinds, ms (CPU)", "All kinds", "Times that")
    primes = [n for n in range(2, 104730) if all(n % d for d in range(2, int(n**0.5) + 1))]
    for work, terms in [("100 primes", primes[:100]), ("100 terms of n^n + n", [n**n + n for n in range(100)]),
                        ("a b-file of 10,000 primes", primes)]:
        body = "".join(f"{n} {a}\n" for n, a in enumerate(terms))
        (six, _), (every, answer) = (wire.best([request("POST", "/v1/guess?kinds=" + kinds, body)])
                                     for kinds in ("", "all"))
        assert answer["guesses"] == []
        row(work, six, every, f"{every.wall / six.wall:.1f}")


def far_rows(wire):
    for work, peer, method, body in [
            (f"term 600,000,000 of the derangements, GF({P})", "a plain C loop", "derangements",
             {"field": f"GF({P})", "equation": [[-1, -1], [-1, -1], [1]], "terms": [1, 0], "from": 600_000_000}),
            ("100,000!, from its recurrence", "GMP, computing and printing it", "factorial",
             {"equation": [[-1, -1], [1]], "terms": [1], "from": 100_000})]:
        data = request("POST", "/v1/predict", json.dumps(body))
        (theirs, term), (ours, answer) = in_turns(lambda: run_peer("far_terms", method, body["from"], terms=[]),
                                                  lambda: wire.best([data], runs=2))
        assert term == answer["terms"]
        compare(work, peer, theirs, ours)


def few_terms_rows(wire):
    heading("Terms given", "The tuning half: right, wrong", "The other half", "Together")
    sample = [json.loads(line) for line in (DATA / "oeis-random.jsonl").read_text().splitlines()]
    for given in (None, 10, 8, 6):
        outcomes = []
        for entry in sample:
            terms, count = entry["terms"], given or len(entry["terms"]) - 5
            reply = wire.json("POST", f"/v1/guess?kinds=all&next=5&first_index={entry['first_index']}",
                              json.dumps(terms[:count]))
            outcomes.append(next((each["next"] == terms[count:count + 5] for each in reply["guesses"]
                                  if each["state"] != "tentative" and "next" in each), None))
        row(given or "All but five", *(f"{part.count(True):,}, {part.count(False)}"
                                       for part in (outcomes[::2], outcomes[1::2], outcomes)))


def accuracy_rows(wire):
    heading("Sample", "Kind", "Right", "Wrong", "No guess, or no prediction")
    for path in (DATA / "oeis-holonomic.jsonl", DATA / "oeis-mixed.jsonl"):
        sample = [json.loads(line)["terms"] for line in path.read_text().splitlines()]
        for kind in ("holonomic", "algebraic", "differential", ""):
            replies = [wire.json("POST", f"/v1/guess?next=5&kinds={kind}", json.dumps(terms[:-5])) for terms in sample]
            outcomes = [found["next"] == terms[-5:] for terms, reply in zip(sample, replies)
                        for found in reply["guesses"][:1] if "next" in found]
            row(path.stem, kind or "the first of all", outcomes.count(True), outcomes.count(False),
                len(sample) - len(outcomes))


def guesses():
    sys.set_int_max_str_digits(0)
    with start() as daemon:
        peer_table()
        peer_rows(Wire(daemon))
        far_rows(Wire(daemon))
        nothing_rows(Wire(daemon))
        if DATA.is_dir():
            accuracy_rows(Wire(daemon))
            few_terms_rows(Wire(daemon))
