"""Guesses: those that must be made, and those that must not."""

import json
import random
from fractions import Fraction
from math import comb, factorial, gcd, isqrt

import pytest
import sympy

import equations
from sequences import FIELD, P, extend, fibonacci, recurrent, strings

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(60)]


def guess(http, terms, **settings):
    reply = http.post("/v1/guess", {"terms": strings(terms), **settings})
    return {found["kind"]: found for found in reply["guesses"]}


def test_catalan(http):
    found = guess(http, CATALAN[:20], next=3)
    assert list(found) == ["holonomic", "algebraic", "differential"]
    assert found["holonomic"] == {
        "kind": "holonomic", "order": 1, "degree": 1, "coefficients": [["-2", "-4"], ["2", "1"]],
        "surplus": 16, "state": "stable", "evidence": found["holonomic"]["evidence"],
        "next": strings(CATALAN[20:23]),
        "text": "(n + 2)*a(n + 1) - 2*(2*n + 1)*a(n)", "equation": "(n + 2)*a(n + 1) = 2*(2*n + 1)*a(n)",
        "latex": r"\left(n + 2\right) a(n + 1) = 2 \left(2 n + 1\right) a(n)"}
    assert found["algebraic"]["coefficients"] == [["1", "0"], ["-1", "0"], ["0", "1"]]
    assert found["algebraic"]["text"] == "x*F^2 - F + 1"
    assert all(each["next"] == strings(CATALAN[20:23]) for each in found.values())
    assert guess(http, CATALAN[:10])["holonomic"]["state"] == "candidate"


def test_first_index_comes_from_a_b_file_or_is_given(http):
    reply = http.post("/v1/guess?kinds=holonomic", "".join(f"{n} {factorial(n)}\n" for n in range(3, 15)))
    assert (reply["first_index"], reply["guesses"][0]["equation"]) == (3, "a(n + 1) = (n + 1)*a(n)")
    assert guess(http, map(factorial, range(12)), first_index=-4)["holonomic"]["equation"] == "a(n + 1) = (n + 5)*a(n)"


def test_a_session_is_guessed_like_its_terms(http):
    session = http.create(terms=strings(CATALAN[:20]))
    assert http.get(session + "/guess?next=3")["guesses"] == list(guess(http, CATALAN[:20], next=3).values())


def test_an_equation_that_restates_a_linear_guess_is_given_only_on_request(http):
    for count in (12, 40):
        assert list(guess(http, fibonacci(count))) == ["linear"]
        assert list(guess(http, [n * n for n in range(count)])) == ["linear"]
    assert guess(http, fibonacci(12))["linear"]["equation"] == "a(n + 2) = a(n + 1) + a(n)"
    assert guess(http, fibonacci(20), kinds=["algebraic"])["algebraic"]["text"] == "(x^2 + x - 1)*F + x"


def test_a_term_is_open_where_the_leading_coefficient_vanishes(http):
    terms = [Fraction(1, 21 - n) for n in range(20)]
    assert guess(http, terms, next=1)["holonomic"]["next"] == ["1"]
    found = guess(http, terms, next=2)["holonomic"]
    assert "next" not in found and found["undetermined"] == 21


@pytest.mark.parametrize("kind", ["holonomic", "algebraic", "differential"])
@pytest.mark.parametrize("modulus", [None, P, 2**61 - 1, 2**127 - 1])
def test_planted_equations_are_found(http, kind, modulus):
    draw = random.Random(f"{kind} {modulus}")
    for _ in range(8):
        order, degree = draw.randint(1, 4), draw.randint(1, 4)
        count = (order + 1) * (degree + 1) + order + 10
        terms = getattr(equations, kind)(draw, order, degree, count + 30, modulus)
        found = guess(http, terms[:count], field=f"GF({modulus})" if modulus else "Q", kinds=[kind], next=30)[kind]
        rows = [[int(c) for c in row] for row in found["coefficients"]]
        assert (found["order"], found["degree"]) <= (order, degree) or found["order"] < order
        assert {len(row) for row in rows} == {found["degree"] + 1} and len(rows) == found["order"] + 1
        assert not any(equations.residuals(kind, rows, terms, 0, modulus))
        assert found["next"] == strings(terms[count:])
        last = [c for c in rows[-1] if c][-1]
        assert last == 1 if modulus else last > 0 and gcd(*sum(rows, [])) == 1


@pytest.mark.parametrize("p", [3, 7, 101])
def test_small_prime_fields(http, p):
    terms = [comb(2 * n, n) // (n + 1) % p for n in range(700)]
    found = guess(http, terms[:600], field=f"GF({p})", kinds=["algebraic"], next=100)["algebraic"]
    assert (found["order"], found["degree"], found["next"]) == (2, 1, strings(terms[600:]))


def test_thue_morse_is_algebraic(http):
    terms = [bin(n).count("1") % 2 for n in range(400)]
    found = guess(http, terms[:200], field="GF(2)", next=200)["algebraic"]
    assert (found["order"], found["degree"], found["next"]) == (2, 3, strings(terms[200:]))


def test_text_is_the_equation(http):
    apery = [sum(comb(n, k)**2 * comb(n + k, k)**2 for k in range(n + 1)) for n in range(30)]
    found = guess(http, apery)
    assert found["holonomic"]["equation"].startswith("(n + 2)^3*a(n + 2) = (2*n + 3)*(17*n^2 + 51*n + 39)*a(n + 1) - ")
    x, n = sympy.symbols("x n")
    unknowns = {"holonomic": lambda i: sympy.Function("a")(n + i), "algebraic": lambda i: sympy.Symbol("F")**i,
                "differential": lambda i: sympy.Function("F")(x).diff((x, i))}
    for kind, each in [*found.items(), *guess(http, CATALAN).items()]:
        variable = n if kind == "holonomic" else x
        expected = sum(int(c) * variable**j * unknowns[kind](i)
                       for i, row in enumerate(each["coefficients"]) for j, c in enumerate(row))
        assert sympy.expand(sympy.sympify(each["text"]) - expected) == 0


def test_nothing_is_guessed_for_noise(http):
    primes = list(sympy.primerange(2000))
    draw = random.SystemRandom()
    for count in [*range(110), 200]:
        for terms in (primes, [n**n for n in range(count)], list(map(isqrt, range(count))),
                      [draw.randrange(10**6) for _ in range(count)]):
            assert guess(http, terms[:count]) == {}, terms[:count]
    for field, size in (("GF(2)", 2), ("GF(3)", 3), ("GF(2^8)", 256), (FIELD, P)):
        draw = random.Random(field)
        for count in range(0, 200, 7):
            assert guess(http, [draw.randrange(size) for _ in range(count)], field=field) == {}


@pytest.mark.parametrize("m, a, c", [(2**31, 1103515245, 12345), (2**31 - 1, 16807, 0), (2**32, 1664525, 1013904223),
                                     (2**48, 25214903917, 11), (2**64, 6364136223846793005, 1), (10**9, 314159270, 7),
                                     (2**31, 65539, 0), (2**127 - 1, 3**70, 5**50)])
def test_a_congruential_generator_is_recovered_from_16_outputs(http, m, a, c):
    for seed in range(1, 40, 2):
        terms = [random.Random(seed).randrange(m) | 1]
        while len(terms) < 21:
            terms.append((a * terms[-1] + c) % m)
        found = guess(http, terms[:16], next=5)["modular"]
        assert found["field"] in (f"Z/{m}", f"GF({m})") and found["next"] == strings(terms[16:])
        if gcd(terms[1] - terms[0], m) == 1:
            assert (found["multiplier"], found["increment"]) == (str(a), str(c))


def test_a_longer_recurrence_with_an_unknown_modulus(http):
    terms = extend([3, 1, 4, 1, 5], [0, 1, 0, 0, 1], 160, 10**9)
    found = guess(http, terms[:150], next=10)["modular"]
    assert (found["field"], found["next"]) == ("Z/1000000000", strings(terms[150:]))


@pytest.mark.parametrize("field, modulus", [("Q", None), (FIELD, P), ("GF(2)", 2), ("GF(7)", 7)])
def test_every_wrong_term_is_named_when_the_answer_is_unique(http, field, modulus):
    draw = random.Random(field)
    for _ in range(60):
        order, errors = draw.randint(1, 14), draw.randint(1, 5)
        count = 2 * order * (2 * errors + 1) + draw.choice((0, 0, 1, 700 if modulus else 9))
        start, signature = ([draw.randrange(modulus or 5) for _ in range(order - 1)] + [1] for _ in range(2))
        right = extend(start, signature, count + 2, modulus)
        given, first = right[:count], draw.randrange(count - errors)
        wrong = sorted(draw.sample(range(count), errors)) if draw.random() < 0.7 else range(first, first + errors)
        for index in wrong:
            given[index] = (given[index] + 1) % modulus if modulus else given[index] + 1
        found = guess(http, given, field=field, kinds=["corrected"], next=2)["corrected"]
        assert found["corrections"] == [{"index": i, "given": str(given[i]), "implied": str(right[i])} for i in wrong]
        assert found["next"] == strings(right[count:])


def test_a_bad_result_is_found_unasked(http):
    terms, polynomial = recurrent(200, 1300)
    terms[700] ^= 1
    found = http.post("/v1/guess", {"field": FIELD, "terms": terms})["guesses"][0]
    assert (found["kind"], found["coefficients"], found["corrections"][0]["index"]) == ("corrected", polynomial, 700)
    spoilt = fibonacci(30)[:17] + [1598] + fibonacci(30)[18:]
    assert list(guess(http, spoilt))[0] == "corrected"


def test_the_search_says_how_far_it_went_and_goes_further_on_request(http):
    terms = equations.holonomic(random.Random(1), 40, 1, 140, P)
    reply = http.post("/v1/guess", {"field": FIELD, "terms": terms})
    assert (reply["guesses"], reply["searched"]["holonomic"]["order"]) == ([], 32)
    assert guess(http, terms, field=FIELD, max_order=40)["holonomic"]["order"] == 40
    assert guess(http, CATALAN, kinds=["holonomic"], max_degree=0) == {}


@pytest.mark.parametrize("query", ["field=GF(4)&kinds=holonomic", "field=Z/8&kinds=corrected", "kinds=closed",
                                   "field=GF(5)&rows=2", "first_index=1.5", "include=latex"])
def test_refusals(http, query):
    assert http.post("/v1/guess?" + query, "1 2 3 1").problem == (400, "invalid_request")


def predictions(http, path, kind):
    """How often the five withheld terms come out right, and wrong."""
    outcomes = []
    for line in path.read_text().splitlines():
        terms = json.loads(line)["terms"]
        found = guess(http, terms[:-5], kinds=[kind], next=5).get(kind, {})
        outcomes += [found["next"] == terms[-5:]] if "next" in found else []
    return outcomes.count(True), outcomes.count(False)


def test_holonomic_sequences_of_the_oeis(http, data):
    right, wrong = predictions(http, data / "oeis-holonomic.jsonl", "holonomic")
    assert right >= 384 and wrong <= 1


@pytest.mark.parametrize("kind, least", [("holonomic", 140), ("algebraic", 60), ("differential", 70)])
def test_mixed_sequences_of_the_oeis(http, data, kind, least):
    right, wrong = predictions(http, data / "oeis-mixed.jsonl", kind)
    assert right >= least and wrong <= 0.04 * (right + wrong)
