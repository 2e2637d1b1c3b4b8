"""Formulas and the other kinds for few terms, and far terms of an equation."""

import json
import random
from fractions import Fraction
from math import comb, factorial

import pytest
import sympy
from sympy.functions.combinatorial.numbers import stirling

import equations
import massey
from algebra_systems import formula_holds, gp, n, recurrence_holds, x
from sequences import FIELD, P, fibonacci, strings
from test_meaning import run


def guesses(http, terms, kinds="all", **settings):
    return http.post("/v1/guess", {"terms": strings(terms), "kinds": kinds, "next": 5, **settings})["guesses"]


@pytest.mark.parametrize("terms, formula", [
    ("1 2 3 4 5", "n + 1"), ("1 4 9 16 25", "(n + 1)^2"), ("1 3 7 15 31", "2^(n + 1) - 1"),
    ("1 2 6 24 120 720", "(n + 1)!"), ("1 2 5 14 42 132", "binomial(2*n + 2, n + 1)/(n + 2)"),
    ("1/2 2/5 3/10 4/17 5/26 6/37", "(n + 1)/(n^2 + 2*n + 2)"), ("0 1 3 6 10 15", "n*(n + 1)/2"),
    ("1 6 90 1680 34650 756756 17153136 399072960", "(3*n)!/n!^3"), ("1 -1/2 1/4 -1/8 1/16", "(-1)^n/2^n")])
def test_a_formula_as_a_person_would_write_it(http, terms, formula):
    best = guesses(http, terms.split())[0]
    assert (best["kind"], best["formula"], best["valid_from"]) == ("formula", formula, 0)
    assert formula_holds(formula, dict(enumerate(terms.split() + best["next"])))


@pytest.mark.parametrize("seed", range(6))
def test_random_products_get_formulas_that_evaluate(http, seed):
    draw, found = random.Random(seed), 0
    for _ in range(12):
        first = draw.choice([0, 1, 4, -2])
        parts = [[(draw.choice([1, 1, 2, 3]), draw.randrange(7, 12)) for _ in range(draw.randrange(3))] for _ in "ab"]
        ratio, terms = Fraction(draw.choice([1, -1, 2, 9]), draw.choice([1, 4])), [Fraction(draw.randrange(1, 9), 2)]
        for at in range(first, first + 35):
            top, bottom = (sympy.prod(a * at + b for a, b in side) for side in parts)
            terms.append(terms[-1] * ratio * Fraction(int(top), int(bottom)))
        for guess in guesses(http, terms[:30], "formula", first_index=first):
            found += 1
            values = {at: terms[at - first] for at in (guess["valid_from"], first + 35)}
            assert formula_holds(guess["formula"], values) and guess["next"] == strings(terms[30:35]), guess
    assert found == 12


@pytest.mark.parametrize("field, p", [("Q", 0), ("GF(101)", 101)])
def test_sums_of_exponentials_and_where_they_start(http, field, p):
    terms = [7] + [3**k - 2 * k for k in range(1, 30)]
    guess = guesses(http, terms, field=field, first_index=0)[0]
    assert guess["valid_from"] == 1 and formula_holds(guess["formula"], {1: terms[1], 29: terms[29]}, p)
    assert recurrence_holds(guess["text"], terms[1:], 0, 1, p)


def rows(entry, count=9):
    return [entry(row, k) for row in range(count) for k in range(row + 1)]


def stern(count):
    terms = [0, 1]
    while len(terms) < count:
        half = len(terms) // 2
        terms.append(terms[half] + len(terms) % 2 * terms[half + len(terms) % 2])
    return terms


SAMPLES = {
    "partitions": ("product", 0, [sympy.partition(k) for k in range(20)]),
    "plane partitions": ("product", 0, [1, 1, 3, 6, 13, 24, 48, 86, 160, 282, 500, 859, 1479, 2485, 4167, 6879, 11297,
                                        18334, 29601, 47330]),
    "sigma": ("divisor_sum", 1, [sympy.divisor_sigma(k, 2) for k in range(1, 25)]),
    "odd divisors": ("divisor_sum", 1, [sum(d % 2 for d in sympy.divisors(k)) for k in range(1, 40)]),
    "bell": ("nonlinear", 0, [sympy.bell(k) for k in range(15)]),
    "zigzag": ("nonlinear", 0, [1, 1, 1, 2, 5, 16, 61, 272, 1385, 7936, 50521, 353792, 2702765, 22368256, 199360981]),
    "trees": ("nonlinear", 1, [k**(k - 1) for k in range(1, 22)]),
    "stern": ("divide_and_conquer", 0, stern(45)),
    "digit sums": ("divide_and_conquer", 0, [sum(sympy.ntheory.digits(k, 3)[1:]) for k in range(65)]),
    "pascal": ("triangle", 0, rows(comb, 7)),
    "stirling": ("triangle", 0, rows(stirling)),
    "an array": ("triangle", 0, rows(lambda row, k: sum(comb(row - k, i) * comb(k, i) * 2**i for i in range(k + 1)))),
    "free edges": ("triangle", 1, rows(lambda row, k: comb(row + 2, k + 1) - comb(row, k))),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_kind_predicts_and_is_broken_by_a_wrong_term(http, name):
    kind, first, terms = SAMPLES[name]
    for kinds in ("all", kind):
        best = guesses(http, terms[:-5], kinds, first_index=first)[0]
        assert (best["kind"], best["next"]) == (kind, strings(terms[-5:])) and best["state"] != "tentative"
    assert sympy.sympify(best["text"], locals={"E": sympy.Function("E")}) is not None
    wrong = terms[:-7] + [terms[-7] + 1, terms[-6]]
    assert all(each["text"] != best["text"] for each in guesses(http, wrong, kind, first_index=first))
    assert kind not in [each["kind"] for each in guesses(http, terms, [], first_index=first)]


def test_the_texts_of_the_later_kinds_are_zero(http):
    def text(name):
        return guesses(http, SAMPLES[name][2], first_index=SAMPLES[name][1])[0]["text"]

    assert gp(f"T(n, k) = if(n < 0 || k < 0 || k > n, 0, stirling(n, k, 2));\n"
              f"print(sum(n = 1, 20, sum(k = 0, n, abs({text('stirling')}))))") == ["0"]
    assert gp(f"a(n) = sumdigits(n, 3);\nprint(sum(n = 1, 99, norml2({text('digit sums')})))") == ["0"]
    bell = sympy.sympify(text("bell"), locals={"E": sympy.Lambda(x, sympy.exp(sympy.exp(x) - 1))})
    assert sympy.simplify(bell.doit()) == 0
    assert sympy.sympify(text("sigma"), locals={"b": sympy.Lambda(n, n**2)}).expand() == 0


def test_a_term_past_the_sample_is_checked_too(http):
    for kind, terms in (("divide_and_conquer", stern(400)), ("triangle", rows(comb, 25)),
                        ("product", [sympy.partition(k) for k in range(200)]),
                        ("nonlinear", [sympy.bell(k) for k in range(150)])):
        assert guesses(http, terms, kind) and not guesses(http, terms[:-3] + [terms[-3] + 1] + terms[-2:], kind)


def test_thin_evidence_is_tentative_and_only_on_request(http):
    assert guesses(http, [1, 2, 3, 4, 5], []) == []
    assert {each["state"] for each in guesses(http, [1, 2, 3, 4, 5])} == {"tentative"}
    assert guesses(http, [1, 2, 6, 24, 120, 720])[0]["evidence"] > guesses(http, [1, 2, 3, 4, 5, 6])[0]["evidence"]
    assert [each["kind"] for each in guesses(http, [k * k for k in range(40)])] == ["formula", "linear"]
    assert [each["kind"] for each in guesses(http, fibonacci(30))] == ["linear", "formula"]
    derangements = guesses(http, [1, 0, 1, 2, 9, 44, 265, 1854], "all")[0]
    assert recurrence_holds(derangements["text"], [sympy.subfactorial(k) for k in range(20)], 2)
    sums = guesses(http, [sum(map(factorial, range(k))) + k for k in range(1, 11)])[0]
    more = [sum(map(factorial, range(k))) + k for k in range(1, 30)]
    assert sums["kind"] == "holonomic" and not any(
        sum(int(c) * at**j * more[at + i] for i, row in enumerate(sums["coefficients"]) for j, c in enumerate(row))
        for at in range(20))


@pytest.mark.parametrize("modulus", [2**32, 10**9, 2**31 - 1])
def test_three_terms_of_a_congruential_generator(http, modulus):
    terms = [4]
    while len(terms) < 8:
        terms.append((1664521 * terms[-1] + 1013904223) % modulus)
    guess, = guesses(http, terms[:3], field=f"Z/{modulus}")
    assert (guess["kind"], guess["state"], guess["next"]) == ("modular", "tentative", strings(terms[3:]))
    assert (guess["multiplier"], guess["increment"]) == ("1664521", str(1013904223 % modulus))


@pytest.mark.parametrize("given, least, most", [(None, 1130, 12), (10, 395, 14), (8, 290, 18), (6, 135, 10)])
def test_random_sequences_of_the_oeis(http, data, given, least, most):
    outcomes = []
    for entry in map(json.loads, (data / "oeis-random.jsonl").read_text().splitlines()):
        terms, count = entry["terms"], given or len(entry["terms"]) - 5
        http.connection.request("POST", f"/v1/guess?kinds=all&next=5&first_index={entry['first_index']}",
                                json.dumps(terms[:count]))
        outcomes += [each["next"] == terms[count:count + 5]
                     for each in json.load(http.connection.getresponse())["guesses"]
                     if each["state"] != "tentative" and "next" in each][:1]
    assert outcomes.count(True) >= least and outcomes.count(False) <= most


@pytest.mark.parametrize("field", ["Q", "GF(2)", "GF(3)", "GF(2^8)", "GF(3^5)", "GF(2^127-1)", "Z/12", "Z/2^64"])
def test_every_kind_answers_for_next_to_no_terms(http, field):
    every = "all linear holonomic algebraic differential modular corrected formula product divisor_sum nonlinear " \
        "divide_and_conquer triangle packed xor segments"
    for kinds in every.split():
        applies = http.post("/v1/guess", {"field": field, "kinds": kinds, "terms": [1, 0] * 9}).status
        assert applies == 200 or (applies == 400 and kinds != "all")
        for terms in [[], [0], [1], [0, 0], [1, 1], [1, 0, 0], [0, 0, 0, 1], [0] * 9] * (applies == 200):
            assert http.post("/v1/guess", {"field": field, "kinds": kinds, "terms": terms, "next": 2}).status == 200
        if applies == 200:
            assert http.get(http.create(field=field, kinds=kinds))["terms_needed"] > 0
    for terms in ([None], [None, None], [1, None], [None, 0, 0]):
        assert http.post("/v1/guess", {"field": field, "kinds": "all", "terms": terms}).status in (200, 400)


def test_the_least_order(http):
    terms = [sum(comb(row, k)**10 for k in range(row + 1)) for row in range(210)]
    for field, p in (("Q", 0), (FIELD, P)):
        found = guesses(http, terms[:205], [], field=field)[0]
        assert (found["order"], found["degree"]) == (5, 41)
        assert found["next"] == strings(term % p if p else term for term in terms[205:])


@pytest.mark.parametrize("text, terms", [
    ("1 + x + x^2/2 + O(x^3)", "1 1 1/2"), ("%3 = x - 1/6*x^3 + O(x^6)", "0 1 0 -1/6 0 0"),
    ("1 + t**2/2 - 3*t**3 + O(t**4)", "1 0 1/2 -3"), ("Out[2]= 1 - (3 x^2)/2 + O[x]^4", "1 0 -3/2 0"),
    ("G.f. = 1 + 2*q + 3q^3 + ...", "1 2 0 3"), ("-z + (1/2)*z^2\n  + z^3/3! + O(z^4)", "0 -1 1/2 1/6"),
    ("O(x^2)", "0 0"), ("1 + O(x)", "1")])
def test_a_series_as_systems_print_it(http, text, terms):
    session = http.post("/v1/sessions", text).headers["Location"]
    assert http.get(session + "/terms")["terms"] == terms.split()


def test_series_that_are_not_read(http):
    assert http.post("/v1/guess", "x^-1 + 1 + x + O(x^2)")["first_index"] == -1
    assert http.post("/v1/solve?field=GF(7)", "Mod(1, 7) + Mod(3, 7)*x + Mod(2, 7)*x^2 + O(x^3)")["text"] == "x + 4"
    for text in ("1 + x + x^2", "1 + x + y^2 + O(x^3)", "x^2 + x + O(x^3)", "1 + x^5 + O(x^3)", "1 + x/0 + O(x^2)",
                 "1 + sin(x) + O(x^3)", "1 + x + x + O(x^2)", "1 + x^(1/2) + O(x)", "1 + (x - 1) + O(x^2)"):
        assert http.post("/v1/solve", text).status == 400, text
    assert http.post("/v1/solve", "1 + O(x^2000000000)").problem == (422, "limit_exceeded")


def test_a_triangle_as_nested_lists(daemon, http):
    pascal = [[comb(row, k) for k in range(row + 1)] for row in range(6)]
    for body in (pascal, {"terms": pascal}, str(pascal).replace("[", "{").replace("]", "}"), pascal + [[1]]):
        assert http.post("/v1/guess?kinds=all", body)["guesses"][0]["kind"] == "triangle"
    trinomial = [[1], [1, 1, 1], [1, 2, 3, 2, 1], [1, 3, 6, 7, 6, 3, 1], [1, 4, 10, 16, 19, 16, 10, 4, 1]]
    assert massey.Client(daemon.url).guess(trinomial, kinds="all", next=4)[0].next == [1, 5, 15, 30]
    assert http.post("/v1/guess", [[1], [1, 1], [1], [1, 3, 3, 1]]).status == http.post("/v1/solve",
                                                                                        pascal).status == 400


def step_by_step(rows, terms, first, count, p):
    terms, order = list(terms), len(rows) - 1
    while len(terms) < count:
        values = [sum(c * (first + len(terms) - order)**j for j, c in enumerate(row)) for row in rows]
        total = -sum(value * term for value, term in zip(values[:-1], terms[-order:]))
        terms.append(total * pow(values[-1], -1, p) % p if p else Fraction(total, values[-1]))
    return terms


@pytest.mark.parametrize("p", [0, 2, 3, 1009, 65537, P, 2**64 - 59, 2**127 - 1])
def test_far_terms_of_an_equation(daemon, p):
    draw, client = random.Random(p), massey.Client(daemon.url)
    for order, degree in [(1, 0), (1, 1), (2, 1), (3, 2), (2, 5)]:
        rows = [[draw.randrange(-9, 10) for _ in range(degree + 1)] for _ in range(order)]
        rows.append([1] if 0 < p < 10**6 else [7, 0, 1][:1 + 2 * (degree > 1)])
        first, start = draw.choice([0, -5, 10**6]), [draw.randrange(p or 9) for _ in range(order)]
        terms = step_by_step(rows, start, first, 9003 if p else 303, p)
        for at in (0, 1, order + 1, 17, 300, *[draw.randrange(1000, 9000), 9000] * bool(p)):
            assert client.predict(rows, terms[:order + at % 3], first + at, 3, f"GF({p})" if p else "Q",
                                  first_index=first) == terms[at:at + 3]


def test_far_terms_that_are_known_or_open(http):
    def predict(rows, terms, at, **settings):
        return http.post("/v1/predict", {"equation": rows, "terms": terms, "from": at, **settings})

    factorials = [[-1, -1], [1]]
    assert predict(factorials, [1], P - 1, field=FIELD)["terms"] == [str(P - 1)]  # Wilson's theorem
    assert predict(factorials, [1], 10**5)["terms"] == [str(factorial(10**5))]
    assert predict([[-1], [-1], [1]], [0, 1], 16 * 10**50 + 5, field="GF(7)")["terms"] == ["5"]
    assert predict([["-1/2"], [1]], [8], 5)["terms"] == ["1/4"]
    catalan = [[-2, -4], [2, 1]]
    assert predict(catalan, [1], 5000, field="GF(1009)").problem == (409, "underdetermined")
    assert predict([[-1], [-5, 1]], [1], 50).problem == (409, "underdetermined")
    assert predict(factorials, [1], 10**9).problem == predict(factorials, [1], 10**6).problem == (422, "limit_exceeded")
    for rows, terms, settings in [(catalan, [1, 1, 3], {}), (catalan, [], {}), ([[1]], [1], {}), ([[1], [0]], [1], {}),
                                  (catalan, [1], {"field": "Z/10"}), (catalan, [1], {"recurrence": [1]}),
                                  (catalan, [1], {"from": -1})]:
        assert predict(rows, terms, 9, **settings).problem == (400, "invalid_request")
    terms = equations.holonomic(random.Random(1), 2, 2, 60, P)
    found = guesses(http, terms[:50], [], field=FIELD)[0]
    assert predict(found["coefficients"], terms[:2], 59, field=FIELD)["terms"] == strings(terms[59:])


def test_the_command_gives_formulas():
    assert run("guess", given=b"1 4 9 16 25 36 49")[0].startswith("a(n) = (n + 1)^2\n  formula, ")
    assert "tentative" in run("guess", given=b"1 2 3 4 5")[0]
    assert json.loads(run("guess", "--json", given=b"1 2 3 4 5")[0])["guesses"] == []
    assert run("predict", "--equation=[[-1,-1],[1]]", "--from=10", given=b"1")[0] == "3628800\n"
