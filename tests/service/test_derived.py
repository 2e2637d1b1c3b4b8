"""Whatever is derived from a polynomial is right in every field, and says what it means."""

import os
import random
import subprocess
import warnings
from math import comb
from pathlib import Path

import pytest
import sympy

import equations
import massey
from algebra_systems import formula_holds, gp, recurrence_holds, series_equation_holds
from sequences import FIELD, P, extend, fibonacci, strings

EVERYTHING = "recurrence,connection,generating_function,factors,profile,closed_form,period"


def primes_of(bits):
    """Of that size: one with as many twos in p - 1 as can be, and the last, with as a rule few."""
    many = next(p for twos in range(bits - 1, -1, -1) for p in range(2**(bits - 1) + 1, 2**bits, 2**twos)
                if sympy.isprime(p))
    return sorted({many, sympy.prevprime(2**bits)})


def product(factors, p):
    total = [1]
    for factor in factors:
        for _ in range(factor["multiplicity"]):
            total = equations.times(total, [int(c) for c in factor["coefficients"]],
                                    len(total) + len(factor["coefficients"]) - 1, p)
    return total


@pytest.mark.parametrize("n", [32, 34, 59, 64, 100, 139])
def test_power_sums_where_flints_primitive_root_is_wrong(http, n):
    p = 29 * 2**57 + 1
    terms = [sum(pow(k, i, p) for k in range(1, n + 1)) % p for i in range(2 * n + 20)]
    found = http.solve(terms, field="GF(29*2^57+1)", include="factors")["factors"]
    assert found == [{"coefficients": [str(p - k), "1"], "multiplicity": 1} for k in range(n, 0, -1)]


def check_every_extra(http, p, terms, count):
    reply = http.solve(terms[:count], field=f"GF({p})", include=EVERYTHING, next=5)
    assert reply.status == 200, (p, reply.json)
    coefficients, start = [int(c) for c in reply["coefficients"]], reply["preperiod"]
    assert product(reply["factors"], p) == coefficients and reply["next"] == strings(terms[count:count + 5])
    assert extend(terms[:reply["degree"]], [int(c) for c in reply["recurrence"]], count, p) == terms[:count]
    assert reply["connection"] == reply["coefficients"][::-1] and reply["profile"][-1][1] == reply["degree"]
    top, bottom = ([int(c) for c in part] for part in reply["generating_function"].values())
    assert equations.times(bottom, terms, count, p) == top + [0] * (count - len(top))
    text = reply["closed_form"]["text"]
    script = [f"print(polisirreducible(Mod(Polrev([{','.join(f['coefficients'])}]), {p})))" for f in reply["factors"]]
    if reply["period"]:
        script.append(f"print(Mod(Mod(x, {p}), Polrev({coefficients[start:]}))^{reply['period']} == 1)")
    far = http.post("/v1/predict", {"field": f"GF({p})", "recurrence": reply["recurrence"], "from": len(terms) - 3,
                                    "count": 3, "terms": terms[:reply["degree"]]})
    assert far["terms"] == strings(terms[-3:])
    if "RootOf" not in text:
        script += [f"n = {n}; print({text} == {terms[n]})" for n in (start, len(terms) - 1)]
    return script


def check_every_guess(http, draw, p):
    spare = 12 + 100 // p.bit_length()
    catalan = [comb(2 * n, n) // (n + 1) % p for n in range(3 * spare + 5)]
    kinds = ["algebraic"] + ["holonomic", "differential"] * (p > 8 * len(catalan))
    found = http.post("/v1/guess", {"field": f"GF({p})", "terms": catalan[:-5], "kinds": kinds, "next": 5})["guesses"]
    assert {each["kind"]: each["next"] for each in found} == dict.fromkeys(kinds, strings(catalan[-5:])), p
    right = extend([0, 0, 1], [0, 1, 1], 4 * spare + 5, p)
    given = right[:9] + [(right[9] + 1) % p] + right[10:-5]
    found = http.post("/v1/guess", {"field": f"GF({p})", "terms": given, "kinds": ["linear", "corrected"], "next": 5})
    assert [each["next"] for each in found["guesses"]] == [strings(right[-5:])] * 2, p
    if p > 2**20:
        terms = extend([draw.randrange(p)], [draw.randrange(2, p)], 25, p)
        found = http.post("/v1/guess", {"terms": terms[:20], "kinds": ["modular"], "next": 5})["guesses"]
        assert (found[0]["field"], found[0]["next"]) == (f"GF({p})", strings(terms[20:]))


@pytest.mark.parametrize("sizes", [range(2, 24), range(24, 46), range(46, 65), (65, 96, 128, 256)],
                         ids=["small", "lower middle", "upper middle", "large"])
def test_every_extra_and_guess_over_a_sweep_of_primes(http, sizes):
    script = []
    for p in (p for bits in sizes for p in primes_of(bits)):
        draw = random.Random(p)
        roots = [draw.randrange(1, p) for _ in range(40)]
        split = [(sum(pow(root, i, p) for root in roots) + i * i * pow(roots[0], i, p) + (i == 0)) % p
                 for i in range(200)]
        mixed = extend([1] + [draw.randrange(p) for _ in range(3)], [draw.randrange(p) for _ in range(3)] + [1], 99, p)
        for terms in filter(lambda terms: any(terms[1:]), (split, mixed)):
            script += check_every_extra(http, p, terms, 90)
        check_every_guess(http, draw, p)
    assert gp("\n".join(script)) == ["1"] * len(script)


def test_an_answer_that_fails_its_check_is_not_sent(launch, tmp_path):
    shim = tmp_path / "shim.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-o", shim, Path(__file__).with_name("wrong_factors.c"), "-lflint"],
                   check=True)
    daemon = launch(env=os.environ | {"LD_PRELOAD": str(shim), "ASAN_OPTIONS": "verify_asan_link_order=0"})
    for extra in ("factors", "closed_form", "period"):
        assert daemon.http().solve(fibonacci(9), field=FIELD, include=extra).problem == (500, "internal_error")
    assert daemon.log.count("solve: the factorisation failed its own check") == 3
    assert daemon.http().solve(fibonacci(9), field=FIELD)["degree"] == 2


def test_a_closed_form_is_in_the_clients_n(http):
    def form(first, function):
        rows = "".join(f"{n} {function(n)}\n" for n in range(first, first + 9))
        return http.post("/v1/solve?include=closed_form", rows)["closed_form"]
    for first in (1, 0, -3, 10**15):
        assert (form(first, lambda n: n * n)["text"], form(first, lambda n: n * n)["valid_from"]) == ("n^2", first)
    assert (form(1, lambda n: 2**n)["text"], form(100, lambda n: 2**(n - 100))["text"]) == ("2^n", "2^(n - 100)")
    assert form(1, lambda n: 2**n)["parts"] == [{"factor": ["-2", "1"], "weights": [["2"]]}]
    assert http.post("/v1/solve?include=closed_form", "5 1 2 4 8 16 32 64")["closed_form"]["valid_from"] == 1
    session = http.create(terms=[1, 4, 9, 16, 25, 36, 49])
    assert http.get(session + "/polynomial?include=closed_form&first_index=1")["closed_form"]["text"] == "n^2"
    assert http.get(session + "/prediction?first_index=1&from=30")["terms"] == ["900"]
    reply = http.post("/v1/predict?recurrence=1,1", "5 5\n6 8\n")
    assert (reply["from"], reply["terms"]) == (7, ["13"])


@pytest.mark.parametrize("field, p, degree", [("Q", 0, 1), ("GF(2)", 2, 1), ("GF(7)", 7, 1), (FIELD, P, 1),
                                              ("GF(2^127-1)", 2**127 - 1, 1), ("GF(2^8)", 2, 8), ("GF(3^4)", 3, 4)])
@pytest.mark.parametrize("first", [0, 2, -3, 40])
def test_closed_forms_evaluate_in_sympy_and_pari(http, field, p, degree, first):
    draw = random.Random(f"{field} {first}")
    size = p**degree or 4
    for signature in ([draw.randrange(1, size)], [1, 1], [0, 1, 1, 0], [1, 0, 0, 0, 0], [0, 1 if p else 4, 0, 0]):
        start = [draw.randrange(size) for _ in signature[1:]] + [1]
        terms = http.post("/v1/predict", {"field": field, "recurrence": signature, "terms": start, "from": 0,
                                          "count": 14})["terms"]
        form = http.solve(terms, field=field, include="closed_form", first_index=first)["closed_form"]
        values = dict(enumerate(terms, first))
        sample = {n: values[n] for n in (form["valid_from"], first + 6, first + 13)}
        assert formula_holds(form["text"], sample, p, degree)
        before = form["valid_from"] - 1
        assert before < first or not formula_holds(form["text"], {before: values[before]}, p, degree)


@pytest.mark.parametrize("field, p, degree", [("Q", 0, 1), ("GF(7)", 7, 1), (FIELD, P, 1), ("GF(2^8)", 2, 8),
                                              ("GF(3^4)", 3, 4), ("Z/2^32", 2**32, 1)])
def test_the_text_of_a_linear_guess_evaluates(http, field, p, degree):
    terms = http.post("/v1/predict", {"field": field, "recurrence": [5, 0, 6], "terms": [3, 1, 4], "from": 0,
                                      "count": 60})["terms"]
    for kind in ["linear"] + ["corrected"] * (field[0] != "Z"):
        given = terms if kind == "linear" else terms[:30] + [2 if terms[30] == "1" else 1] + terms[31:]
        text = http.post("/v1/guess", {"field": field, "terms": given, "kinds": [kind]})["guesses"][0]["text"]
        assert recurrence_holds(text, terms, 3, 0, p, degree)
        assert not recurrence_holds(text, [0, 0, 1] * 3, 3, 0, p, degree)


@pytest.mark.parametrize("field, p", [("Q", 0), ("GF(10007)", 10007), ("GF(2^127-1)", 2**127 - 1)])
def test_the_text_of_an_equation_evaluates(http, field, p):
    terms = [comb(2 * n, n) // (n + 1) for n in range(30)]
    found = {each["kind"]: each for each in http.post("/v1/guess", {"field": field, "terms": terms})["guesses"]}
    assert recurrence_holds(found["holonomic"]["text"], terms, 1, 0, p)
    for kind, order in (("algebraic", 0), ("differential", found["differential"]["order"])):
        assert series_equation_holds(found[kind]["text"], terms, order)
        assert not series_equation_holds(found[kind]["text"], [1, 1, 2, 6, 14, 42, 132], order)


def test_the_text_of_a_modular_guess_evaluates(http):
    terms = [1]
    while len(terms) < 20:
        terms.append((1664525 * terms[-1] + 1013904223) % 2**32)
    assert recurrence_holds(http.post("/v1/guess", terms)["guesses"][0]["text"], terms, 1)


def guesses(http, terms, **settings):
    return http.post("/v1/guess", {"terms": terms, **settings})["guesses"]


def test_a_sparse_series_has_no_wrong_terms(http):
    terms = [int(digit) for digit in "122000002" + "0" * 17 + "2" + "0" * 33]
    for kinds in ([], ["corrected"]):
        assert "corrected" not in [each["kind"] for each in guesses(http, terms, field="GF(3)", kinds=kinds)]
    for p in (2, 3, 5):
        for constant in (0, 1):
            terms = [(constant + (n in (p**k for k in range(10)))) % p for n in range(700)]
            assert "corrected" not in [each["kind"] for each in guesses(http, terms, field=f"GF({p})")]
    found = guesses(http, [comb(2 * n, n) % 3 for n in range(1100)], field="GF(3)")
    assert "algebraic" in [each["kind"] for each in found] and "corrected" not in [each["kind"] for each in found]


@pytest.mark.parametrize("cycle, count, wrong", [([1, 2, 3, 4], 100, 3), ([1, 2, 3, 4], 200, 6), ([5, 7, 7], 120, 4)])
def test_wrong_terms_in_a_cycle_are_found_unasked(http, cycle, count, wrong):
    for seed in range(20):
        places = sorted(random.Random(seed).sample(range(count), wrong))
        found = guesses(http, [0 if i in places else cycle[i % len(cycle)] for i in range(count)])
        assert [each["index"] for each in found[0]["corrections"]] == places


@pytest.mark.parametrize("p, order", [(2, 7), (2, 16), (2, 23), (3, 5), (101, 4), (P, 3)])
def test_a_slip_is_not_explained_away(http, p, order):
    for seed in range(20):
        draw = random.Random(seed)
        signature = [draw.randrange(p) for _ in range(order - 1)] + [1]
        terms = extend([1] + [draw.randrange(p) for _ in range(order - 1)], signature, 301, p)
        del terms[draw.randrange(100, 200)]
        assert "holonomic" not in [each["kind"] for each in guesses(http, terms, field=f"GF({p})")]


def test_a_prediction_says_when_nothing_confirms_it(daemon):
    with massey.Client(daemon.url) as client:
        session = client.session()
        session.append([3, 1, 4, 15, 9, 26])
        for predict in (session.predict, lambda: session.polynomial(next=1), lambda: client.solve([3, 1], next=1)):
            with pytest.warns(massey.MasseyWarning, match="nothing confirms"):
                predict()
        with pytest.warns(massey.MasseyWarning, match="little confirms"):
            client.solve([0, 1, 1, 0, 1], "GF(2)", next=1)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert client.solve(fibonacci(6), next=1).extras["next"] == [8]
