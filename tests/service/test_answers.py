"""Known answers, through real HTTP."""

import json
import random
from fractions import Fraction

import pytest

from sequences import FIELD, P, extend, fibonacci, recurrent, strings

TRAPS = [
    ("Q", "1 2 7 -9 2 7", {"text": "x^3 + x^2 + x", "preperiod": 1, "state": "candidate"}),
    ("Q", "0 1", {"degree": 2, "state": "underdetermined"}),
    ("Q", "1 2 4 8 9", {"degree": 4}),
    ("Q", "0 0 0 1", {"degree": 4}),
    ("Q", "0 1 2 5 12 27 58 121 248 503", {"recurrence": strings([4, -5, 2, 0]), "preperiod": 1}),
    ("Q", "2 0 3 1 4 2 5 3 6 4", {"recurrence": strings([1, 1, -1])}),
    ("Q", "1 1/2 1/4 1/8", {"text": "x - 1/2"}),
    ("Q", "", {"coefficients": ["1"], "length": 0}),
    ("GF(2)", "0000010001", {"degree": 6, "state": "underdetermined"}),
    ("GF(101)", "0 0 0 0 0 0", {"coefficients": ["1"], "text": "1"}),
    (FIELD, "1 0 1 0 2", {"degree": 3}),
    (FIELD, "3 4 6 10 18 36", {"degree": 4}),
    ("GF(7)", "5 5 1 3 1 4 6 6 5 5", {"recurrence": strings([0, 6, 4, 2])}),
]


@pytest.mark.parametrize("field, text, expected", TRAPS)
def test_cases_that_break_other_implementations(http, field, text, expected):
    reply = http.post(f"/v1/solve?field={field}&include=recurrence", text)
    assert {key: reply[key] for key in expected} == expected
    terms = list(map(Fraction, text if field == "GF(2)" else text.split()))
    p = list(map(Fraction, reply["coefficients"]))
    for start in range(len(terms) - reply["degree"]):
        total = sum(c * a for c, a in zip(p, terms[start:]))
        assert (total if field == "Q" else total % int(field[3:-1])) == 0


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_oeis_recurrences(http, data):
    sequences = records(data / "oeis-recurrent.jsonl")
    assert len(sequences) == 152
    for s in sequences:
        reply = http.solve(s["terms"], include=["recurrence"])
        assert reply["recurrence"] == strings(s["signature"] + [0] * s["preperiod"]), s["id"]
        assert (reply["degree"], reply["preperiod"]) == (s["degree"], s["preperiod"])


def test_oeis_sequences_with_no_recurrence(http, data):
    sequences = records(data / "oeis-nonrecurrent.jsonl")
    assert len(sequences) == 12
    for s in sequences:
        reply = http.solve(s["terms"])
        assert reply["degree"] == s["degree"] and reply["state"] != "stable", s["id"]


def test_a_b_file(http, data):
    reply = http.post("/v1/solve", (data / "b000045.txt").read_bytes())
    assert (reply["text"], reply["format"], reply["length"]) == ("x^2 - x - 1", "indexed", 1385)


def test_nist_histogram_of_the_bits_of_e(http, data):
    bits, histogram = "".join((data / "e-bits.txt").read_text().split()), [0] * 7
    for start in range(0, 1_000_000, 1000):
        degree = http.post("/v1/solve?field=GF(2)", bits[start:start + 1000])["degree"]
        histogram[min(max(degree - 497, 0), 6)] += 1
    assert histogram == json.loads((data / "e-bits-expected.json").read_text())["published_histogram"]


def test_the_mersenne_twister(http):
    twister = random.Random(5489)
    reply = http.solve([twister.getrandbits(32) & 1 for _ in range(50_000)], field="GF(2)")
    assert (reply["degree"], reply["state"], reply["text"]) == (19937, "stable", None)
    assert reply["coefficients"].count("1") == 135


@pytest.mark.parametrize("kernel", ["portable", "auto"])
def test_a_long_recurrence_in_batches(launch, kernel):
    http = launch("--kernel", kernel).http()
    assert kernel in ("auto", http.get("/healthz")["kernel"])
    terms, polynomial = recurrent(700, 1500)
    session = http.create(field=FIELD)
    for start in range(0, 1500, 300):
        assert http.post(session + "/terms?evaluate=true", terms[start:start + 300])["degree"] <= 700
    assert http.get(session + "/polynomial")["coefficients"] == polynomial


@pytest.mark.parametrize("count, settings, state, needed", [
    (3, {}, "underdetermined", 17), (4, {}, "candidate", 16), (19, {}, "candidate", 1),
    (20, {}, "stable", 0), (6, {"confirmations": 2}, "stable", 0),
    (4, {"degree_bound": 5}, "candidate", 3), (7, {"degree_bound": 5}, "proven", 0),
    (3, {"degree_bound": 2}, "underdetermined", 1), (30, {"degree_bound": 1}, "bound_exceeded", 0),
    (30, {"degree_bound": 1000}, "stable", 0), (0, {"degree_bound": 0}, "proven", 0),
])
def test_states(http, count, settings, state, needed):
    reply = http.solve(fibonacci(count), **settings)
    assert (reply["state"], reply["terms_needed"]) == (state, needed)
    assert reply["surplus"] == count - 2 * reply["degree"]


def test_no_term_that_is_asked_for_is_wasted(http):
    terms, _ = recurrent(9, 100)
    session, sent = http.create(field=FIELD), 0
    while needed := http.get(session)["terms_needed"]:
        sent = http.post(session + "/terms", terms[sent:sent + needed])["length"]
    assert sent == 2 * 9 + 16


@pytest.mark.parametrize("name, canonical, confirmations, modulus", [
    ("qq", "Q", 16, None), (" gf( 2 ) ", "GF(2)", 64, None), ("GF(3)", "GF(3)", 41, None),
    ("GF(10^9+7)", "GF(1000000007)", 16, None), ("GF(4)", "GF(2^2)", 32, "x^2+x+1"),
    ("GF(256)", "GF(2^8)", 16, "x^8+x^4+x^3+x^2+1"), ("GF(3**5)", "GF(3^5)", 16, "x^5+2*x+1"),
    ("GF(2^255-19)", f"GF({2**255 - 19})", 16, None), ("GF(119*2^23+1)", FIELD, 16, None),
])
def test_field_names(http, name, canonical, confirmations, modulus):
    reply = http.solve([], field=name)
    assert (reply["field"], reply["confirmations"], reply["modulus"]) == (canonical, confirmations, modulus)


@pytest.mark.parametrize("query", ["GF(10^9+7)", "GF(10%5E9+7)", "GF%2810%5E9%2B7%29", "GF(+10^9+%2B+7+)"])
def test_a_plus_in_the_query(http, query):
    assert http.post("/v1/solve?field=" + query, "1")["field"] == "GF(1000000007)"


@pytest.mark.parametrize("field, modulus", [
    ("GF(6)", None), ("GF(1)", None), ("GF(0)", None), ("GF(-7)", None), ("GF()", None), ("R", None),
    ("", None), ("GF(7/2)", None), ("GF(561)", None), ("GF(36)", None), ("GF(2^4097)", None),
    ("GF(9^9^9^9)", None), ("GF(2)(2)", None), ("GF(7)", "x+1"), ("Q", "x"), ("GF(2^8)", "x^8+1"),
    ("GF(2^8)", "x^7+x+1"), ("GF(2^8)", "x^8+"), ("GF(9)", "x^2+1/3"), ("GF(1000003^7)", None),
])
def test_invalid_fields(http, field, modulus):
    assert http.solve([1], field=field, modulus=modulus).problem == (400, "invalid_field")


def test_the_modulus_decides_the_arithmetic(http):
    """In the field of AES, 0x57 times 0x83 is 0xc1."""
    reply = http.solve([0x57, 0xc1], field="GF(2^8)", modulus="x**8 + x^4 + x^3 + x + 1")
    assert (reply["coefficients"], reply["modulus"]) == (["131", "1"], "x^8+x^4+x^3+x+1")


def test_large_numbers_over_q(http):
    ratio = Fraction(3**700, 2**900 + 1)
    assert http.solve(strings(ratio**i for i in range(5)))["coefficients"] == strings([-ratio, 1])
    terms = extend(range(1, 4), [10**40, -7, P], 30)
    assert http.solve(terms, include="recurrence")["recurrence"] == strings([10**40, -7, P])
