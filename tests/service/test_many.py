"""Many sequences in a call, known recurrences and closed forms."""

import json
import random
from fractions import Fraction
from math import comb

import pytest
import sympy

from sequences import FIELD, P, extend, fibonacci, strings

BINARY = {"Content_Type": "application/octet-stream"}


@pytest.mark.parametrize("field", ["Q", "GF(2)", FIELD, "GF(2^8)", "Z/12"])
def test_each_result_is_that_of_a_solve(http, field):
    draw = random.Random(field)
    sequences = [[draw.randrange(2 if field == "GF(2)" else 10) for _ in range(length)] for length in range(40)]
    settings = {"field": field, "include": ["recurrence", "profile"], "next": 2, "degree_bound": 9}
    reply = http.post("/v1/solve-many", {"sequences": sequences, **settings})
    for terms, result, degree in zip(sequences, reply["results"], reply["degrees"], strict=True):
        assert result.items() <= http.solve(terms, **settings).json.items() and result["degree"] == degree
    lines = "# a comment\r\n" + "\r\n".join(" ".join(strings(terms)) for terms in sequences[3:])
    brief = http.post(f"/v1/solve-many?field={field}&split=lines&coefficients=false", lines)
    assert brief["degrees"] == reply["degrees"][3:]


@pytest.mark.parametrize("field", [FIELD, "GF(2^8)"])
def test_thousands_of_sequences_keep_their_order(http, field):
    sequences = [[n % 251, n % 241, n % 7, 1][:n % 5] for n in range(5000)]
    results = http.post("/v1/solve-many", {"field": field, "sequences": sequences})["results"]
    for at in range(0, 5000, 500):
        few = http.post("/v1/solve-many", {"field": field, "sequences": sequences[at:at + 500]})
        assert few["results"] == results[at:at + 500]


def test_blocks_of_bits_with_and_without_polynomials(http):
    body = random.Random(1).randbytes(5000)
    query = "/v1/solve-many?field=GF(2)&encoding=bits&split=77"
    full, brief = http.post(query, body, **BINARY), http.post(query + "&coefficients=false", body, **BINARY)
    assert (brief["count"], brief["degrees"]) == (519, [result["degree"] for result in full["results"]])
    assert "results" not in brief.json and "37 terms" in brief["warnings"][0]


def test_nist_counts_on_e(http, data):
    bits = "".join((data / "e-bits.txt").read_text().split())[:10**6]
    test = http.post("/v1/solve-many?field=GF(2)&split=1000&coefficients=false&include=randomness", bits)["randomness"]
    assert test["counts"] in json.loads((data / "e-bits-expected.json").read_text()).values()
    assert test["chi_square"] == pytest.approx(2.706) and test["p_value"] == pytest.approx(0.844738, abs=1e-5)


@pytest.mark.parametrize("length", [10, 11])
def test_all_blocks_together_have_the_expected_counts(http, length):
    bits = "".join(f"{block:0{length}b}" for block in range(2**length))
    test = http.post(f"/v1/solve-many?field=GF(2)&split={length}&include=randomness", bits)["randomness"]
    assert test["counts"] == pytest.approx(test["expected"], abs=1)


def test_an_error_names_its_sequence(http):
    reply = http.post("/v1/solve-many", {"sequences": [[1], [], [2, "x"]]})
    assert (reply.problem, reply["sequence"], reply["index"]) == ((400, "invalid_term"), 2, 1)
    reply = http.post("/v1/solve-many?split=lines", "1 2\n\n3 4 1/0\n")
    assert (reply["sequence"], reply["line"], reply["index"]) == (1, 3, 2)


@pytest.mark.parametrize("query, body", [
    ("", "1 2"), ("split=0", "1 2"), ("split=2", {"sequences": [[1]]}), ("split=lines", [1, 2]),
    ("", {"sequences": [1]}),
    ("split=2&include=randomness", "1 0"), ("field=GF(2)&split=lines&include=randomness", "10"),
    ("field=GF(2)&split=9&include=randomness", "10"), ("split=1&coefficients=false&next=1", "1")])
def test_refusals(http, query, body):
    assert http.post("/v1/solve-many?" + query, body).problem == (400, "invalid_request")


def test_the_status_alone(http):
    primes = list(sympy.primerange(30000))[:3000]
    reply = http.solve(primes, coefficients=False)
    assert (reply["degree"], reply["surplus"]) == (1500, 0) and not {"coefficients", "text"} & set(reply.json)
    assert http.solve([1], coefficients=False, next=1).problem == (400, "invalid_request")


def test_a_known_recurrence(http):
    known = {"recurrence": [1, 1], "terms": [0, 1]}
    reply = http.post("/v1/predict", known | {"from": 100, "count": 2})
    assert reply.json == {"from": 100, "terms": strings(fibonacci(102)[100:]), "warnings": []}
    assert http.post("/v1/predict?recurrence=1,1&count=3", "0 1")["terms"] == ["1", "2", "3"]
    for far in (60 * 10**40 + 7, str(60 * 10**90 + 7)):  # the last digits have the period 60
        assert http.post("/v1/predict", known | {"field": "Z/10", "from": far})["terms"] == ["3"]
    reply = http.post("/v1/predict", {"recurrence": [2, 0, 0], "terms": [7, 8, 9], "from": 0, "count": 5})
    assert reply["terms"] == strings([7, 8, 9, 18, 36])
    assert http.post("/v1/predict", {"recurrence": [], "terms": [], "from": 9})["terms"] == ["0"]
    assert http.post("/v1/predict", known | {"from": 10**18}).problem == (422, "limit_exceeded")
    for bad in ({"terms": [0]}, {"terms": [0, 1, 1]}, {"recurrence": None}, {"from": -1, "recurrence": [1, 0]},
                {"from": 1.5}, {"from": [1]}):
        assert http.post("/v1/predict", known | bad).problem == (400, "invalid_request")


def closed_form_terms(form, count, modulus):
    """The sums over roots are combinations of power sums, which Newton's identities give."""
    terms = [0] * count
    for part in form["parts"]:
        f = [Fraction(c) for c in reversed(part["factor"])]
        sums = [len(f) - 1]
        for k in range(1, count + len(f)):
            sums.append(-sum(c * (sums[k - i] if i < k else k) for i, c in enumerate(f[:k + 1]) if i))
            sums[-1] = sums[-1] % modulus if modulus else sums[-1]
        for k, weight in enumerate(part["weights"]):
            assert len(weight) == len(f) - 1
            for n in range(count):
                terms[n] += comb(n, k) * sum(Fraction(w) * sums[n + j] for j, w in enumerate(weight))
    return [term % modulus for term in terms] if modulus else terms


@pytest.mark.parametrize("modulus", [None, 2, 3, 5, P, 2**127 - 1])
def test_closed_forms_evaluate_to_the_terms(http, modulus):
    draw, x = random.Random(modulus), sympy.Symbol("x")
    for _ in range(25):
        factors = [sympy.Poly([1] + [draw.randint(-3, 3) for _ in range(draw.randint(1, 3))], x)
                   ** draw.choice((1, 1, 2, 5)) for _ in range(draw.randint(1, 3))]
        signature = [-int(c) for c in sympy.prod(factors).all_coeffs()[1:]]
        terms = extend([draw.randrange(modulus or 9) for _ in signature], signature, 2 * len(signature) + 5, modulus)
        reply = http.solve(strings(terms), field=f"GF({modulus})" if modulus else "Q", include=["closed_form"])
        start = reply["preperiod"]
        assert closed_form_terms(reply["closed_form"], len(terms), modulus)[start:] == terms[start:]
        if not modulus and all(len(part["factor"]) <= 3 for part in reply["closed_form"]["parts"]):
            formula = sympy.sympify(reply["closed_form"]["text"])
            assert [sympy.expand(formula.subs("n", n)) for n in range(start, start + 5)] == terms[start:start + 5]


def test_closed_forms_as_people_write_them(http):
    def form(terms, **settings):
        return http.solve(terms, include=["closed_form"], **settings)["closed_form"]
    assert form(fibonacci(6))["parts"] == [{"factor": ["-1", "-1", "1"], "weights": [["-1/5", "2/5"]]}]
    assert "sqrt(5)" in form(fibonacci(6))["text"] and r"\sqrt{5}" in form(fibonacci(6))["latex"]
    assert form([3 * 2**n - n - 1 for n in range(9)])["text"] == "3*2^n - n - 1"
    assert form([0, 0, 0]) == {"parts": [], "text": "0", "latex": "0", "valid_from": 0}
    assert form([1, 2, 3, 1, 2, 3], field="GF(4)")["parts"] == [{"factor": ["2", "1"], "weights": [["1"]]}]


@pytest.mark.parametrize("p", [P, 2**61 - 1])
def test_sparse_interpolation_beyond_flints_reach(http, p):
    draw = random.Random(p)
    weights = {draw.randrange(1, p): draw.randrange(1, p) for _ in range(2100)}
    values, terms = list(weights.values()), []
    for _ in range(2 * len(weights)):
        terms.append(sum(values) % p)
        values = [value * root % p for value, root in zip(values, weights)]
    parts = http.solve(terms, field=f"GF({p})", include=["closed_form"])["closed_form"]["parts"]
    assert {-int(part["factor"][0]) % p: int(part["weights"][0][0]) for part in parts} == weights
