"""What follows from the polynomial."""

import itertools
import random
from fractions import Fraction

import pytest

from sequences import FIELD, P, extend, fibonacci, recurrent, strings

EVERYTHING = "text,latex,recurrence,connection,generating_function,factors,profile"
FIELDS = [("Q", 10), ("GF(2)", 2), ("GF(7)", 7), (FIELD, P), ("GF(2^127-1)", 2**127 - 1),
          ("GF(2^8)", 256), ("GF(3^4)", 81)]


def test_every_form_of_fibonacci(http):
    reply = http.post(f"/v1/solve?include={EVERYTHING}&next=3", "0, 1, 1, 2, 3, 5")
    expected = {
        "text": "x^2 - x - 1", "latex": "x^{2} - x - 1", "recurrence": ["1", "1"],
        "connection": ["1", "-1", "-1"], "profile": [[2, 2]], "next": ["8", "13", "21"],
        "generating_function": {"numerator": ["0", "1"], "denominator": ["1", "-1", "-1"]},
        "factors": [{"coefficients": ["-1", "-1", "1"], "multiplicity": 1}]}
    assert {key: reply[key] for key in expected} == expected


def test_every_form_with_a_preperiod(http):
    reply = http.solve(["9", "5", "1", "1/2", "1/4", "1/8", "1/16"], include=EVERYTHING, next=1)
    expected = {
        "text":
        "x^3 - 1/2*x^2",
        "latex":
        r"x^{3} - \frac{1}{2} x^{2}",
        "preperiod":
        2,
        "next": ["1/32"],
        "recurrence": ["1/2", "0", "0"],
        "connection": ["1", "-1/2", "0", "0"],
        "profile": [[1, 1], [3, 2], [5, 3]],
        "generating_function": {
            "numerator": ["9", "1/2", "-3/2"],
            "denominator": ["1", "-1/2"]
        },
        "factors": [{
            "coefficients": ["-1/2", "1"],
            "multiplicity": 1
        }, {
            "coefficients": ["0", "1"],
            "multiplicity": 2
        }]
    }
    assert {key: reply[key] for key in expected} == expected


def test_every_form_of_zero(http):
    reply = http.solve([0, 0], field="GF(5)", include=EVERYTHING + ",period", next=2)
    assert (reply["recurrence"], reply["factors"], reply["profile"], reply["next"]) == ([], [], [], ["0", "0"])
    assert reply["generating_function"] == {"numerator": ["0"], "denominator": ["1"]}
    assert (reply["period"], reply["primitive"]) == ("1", False)


def test_text_above_degree_100_is_on_request(http):
    terms = [1] + [0] * 100
    assert http.solve(terms * 3)["text"] is None
    assert http.solve(terms * 3, include="text")["text"] == "x^101 - 1"


@pytest.mark.parametrize("field, size", FIELDS)
def test_a_periodic_sequence_in_every_field(http, field, size):
    """Seven terms repeated, after three others: every term is known without any arithmetic."""
    draw = random.Random(size)
    cycle = [1, 0] + [draw.randrange(size) for _ in range(5)]
    head = [draw.randrange(size), draw.randrange(size), (cycle[-1] + 1) % size]
    session = http.create(field=field, terms=head + cycle * 4)
    for start in (0, 2, 20, 31, 45, 10**18, 10**40 + 3):
        expected = [head[n] if n < 3 else cycle[(n - 3) % 7] for n in range(start, start + 9)]
        assert http.get(f"{session}/prediction?from={start}&count=9").json == {
            "from": start, "terms": strings(expected), "state": http.get(session)["state"], "warnings": []}
    reply = http.get(f"{session}/polynomial?next=7&include={EVERYTHING}" + ",period" * (field != "Q"))
    assert (reply["preperiod"], reply["next"], reply.json.get("period", "7")) == (3, strings(cycle), "7")
    assert sum((len(f["coefficients"]) - 1) * f["multiplicity"] for f in reply["factors"]) == reply["degree"]
    assert {"coefficients": ["0", "1"], "multiplicity": 3} in reply["factors"]
    prefixes = [http.solve((head + cycle * 4)[:n], field=field)["degree"] for n in range(32)]
    assert reply["profile"] == [[n, d] for n, d in enumerate(prefixes) if n and d > prefixes[n - 1]]


@pytest.mark.parametrize("field, modulus", [("Q", None), ("GF(7)", 7), ("GF(2^127-1)", 2**127 - 1)])
def test_factors_with_multiplicities(http, field, modulus):
    terms = [n * n * 2**n + 3**n for n in range(12)]
    roots = {
        int(f["coefficients"][0]): f["multiplicity"]
        for f in http.solve(terms, field=field, include="factors")["factors"]
    }
    assert roots == {(modulus or 0) - 2: 3, (modulus or 0) - 3: 1}


def test_far_terms(http):
    session = http.create(field=FIELD, terms=fibonacci(6))
    assert http.get(f"{session}/prediction?from={10**18}")["terms"] == ["23849548"]
    session = http.create(terms=[n * n for n in range(8)])
    assert http.get(f"{session}/prediction?from={10**18}")["terms"] == [str(10**36)]
    session = http.create(terms=fibonacci(6))
    assert http.get(f"{session}/prediction?from=20000")["terms"] == strings(fibonacci(20001)[-1:])
    assert http.get(session + "/prediction").json == {"from": 6, "terms": ["8"], "state": "candidate", "warnings": []}
    terms, _ = recurrent(300, 2100)
    session = http.create(field=FIELD, terms=terms[:600])
    assert http.get(f"{session}/prediction?from=2000&count=100")["terms"] == strings(terms[2000:])


def test_far_terms_that_are_fractions(http):
    terms = extend([1, 1], [Fraction(1, 2), Fraction(-2, 3)], 305)
    session = http.create(terms=strings(terms[:4]))
    assert http.get(f"{session}/prediction?from=300&count=5")["terms"] == strings(terms[300:])


def test_a_far_term_of_a_quasi_polynomial_is_small(http):
    session = http.create(terms=[(n // 12)**5 for n in range(200)])
    assert http.get(f"{session}/prediction?from={10**18}")["terms"] == [str((10**18 // 12)**5)]


def test_what_would_be_too_large(launch):
    http = launch("--compute-timeout=20").http()
    session = http.create(terms=fibonacci(6))
    for query in (f"/prediction?from={10**18}", "/prediction?count=1000000", "/polynomial?next=1000001",
                  "/prediction?from=" + "9" * 1001):
        assert http.get(session + query).problem == (422, "limit_exceeded")
    terms = [random.Random(i).randrange(P) for i in range(6000)]
    assert http.solve(terms, field=FIELD, include="factors").problem == (422, "limit_exceeded")
    reply = http.solve(terms, field=FIELD, include="period")
    assert (reply["period"], reply["primitive"]) == (None, None)


def test_no_prediction_while_underdetermined(http):
    assert http.get(http.create(terms=[0, 1]) + "/prediction").problem == (409, "underdetermined")


def eventual_period(signature, p):
    seen, window = {}, (0,) * (len(signature) - 1) + (1,)
    while window not in seen:
        seen[window] = len(seen)
        window = (*window[1:], sum(c * a for c, a in zip(signature, reversed(window))) % p)
    return len(seen) - seen[window]


@pytest.mark.parametrize("p, order", [(2, 6), (3, 4), (5, 2)])
def test_the_period_of_every_small_recurrence(http, p, order):
    for signature in itertools.product(range(p), repeat=order):
        terms = extend([0] * (order - 1) + [1], signature, 2 * order, p)
        reply, period = http.solve(terms, field=f"GF({p})", include="period"), eventual_period(signature, p)
        assert (reply["period"], reply["primitive"]) == (str(period), period == p**order - 1), signature


@pytest.mark.parametrize("field, signature, period, primitive", [
    ("GF(3)", [0, 0, 2, 1], 80, True), ("GF(2)", [0] * 125 + [1, 1], 2**127 - 1, True),
    ("GF(2)", [int(128 - i in (7, 2, 1, 0)) for i in range(1, 129)], 2**128 - 1, True),
    ("GF(2^127-1)", [-1], 2, False), (FIELD, [3], P - 1, True),
])
def test_known_periods(http, field, signature, period, primitive):
    terms = extend([1] * len(signature), signature, 2 * len(signature) + 1)
    reply = http.solve(terms, field=field, include="period")
    assert (reply["period"], reply["primitive"]) == (str(period), primitive)


def test_periods_in_an_extension(http):
    """x generates a field with Conway's modulus, and has order 51 in that of AES."""
    assert http.solve([1, 2, 4], field="GF(256)", include="period")["period"] == "255"
    assert http.solve([1, 2, 4], field="GF(256)", modulus="x^8+x^4+x^3+x+1", include="period")["period"] == "51"
    assert http.solve([1, 3, 9], field="GF(3^5)", include="period")["primitive"] is True


def test_bad_includes(http):
    assert http.solve([1], include="period").problem == (400, "invalid_request")
    assert "recurrence" in http.solve([1], include="recurence")["detail"]
