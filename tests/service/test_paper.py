"""The paper's routes."""

import itertools
import random
from fractions import Fraction

import pytest

from sequences import strings

EXAMPLE = [1, 2, 7, -9, 2, 7]
ROUTE = "/v1/algebra/minimal-polynomial"


@pytest.mark.parametrize("algorithm, scale, shape", [
    ("usual", Fraction(49, 67), [1, 1, 1]), ("modified", Fraction(-9, 670), [0, 1, 1, 1]),
    ("lazy", Fraction(-9, 670), [0, 1, 1, 1]),
])
def test_the_example(http, algorithm, scale, shape):
    reply = http.post("/v1/explain", {"terms": EXAMPLE, "algorithm": algorithm})
    assert reply["steps"][-1]["cofactor"] == strings(scale * c for c in shape)
    assert (reply["coefficients"], reply["hankel_rank"], reply["fits"]) == (strings([0, 1, 1, 1]), 3, True)
    lengths = [step["length"] for step in reply["steps"]]
    assert lengths == ([2, 4, 4, 6, 6] if algorithm == "lazy" else [6, 6, 6][:len(lengths)])


def test_terms_beyond_the_bound_do_not_fit(http):
    reply = http.post("/v1/explain", {"terms": [0, 0, 0, 1], "algorithm": "modified"})
    assert (reply["coefficients"], reply["fits"]) == (["1"], False)


def test_the_limits_of_explain(http):
    assert http.post("/v1/explain", {"terms": [1, 2, 3]}).problem == (400, "invalid_request")
    assert http.post("/v1/explain", {"terms": [1] * 202}).problem == (422, "limit_exceeded")
    assert http.post("/v1/explain", {"terms": [], "algorithm": "fast"}).problem == (400, "invalid_request")
    terms = [random.Random(i).randrange(101) for i in range(200)]
    assert len(http.post("/v1/explain?field=GF(101)&algorithm=lazy", terms)["steps"]) > 150


def quotient(basis, element, variables="xy", **more):
    return {"variables": list(variables), "basis": basis, "element": element, **more}


ROOTS = ["x^2-2", "y^2-3"]


@pytest.mark.parametrize("body, text, dimension", [
    (quotient(ROOTS, "x+y"), "x^4 - 10*x^2 + 1", 4),
    (quotient(ROOTS, "x+y", point=[0, 0]), "x^4 - 10*x^2 + 1", 4),
    (quotient(ROOTS, "xy"), "x^2 - 6", 4),
    (quotient(["2x**2 - 4", "0", "(y-1)(y+1) - 2"], "3/4*x + 0.5 y - y/2"), "x^2 - 9/8", 4),
    (quotient(ROOTS, "0"), "x", 4), (quotient(ROOTS, "x^1000/2^500"), "x - 1", 4),
    (quotient(["x^3", "y^2"], "x+y"), "x^4", 6),
    (quotient(["x^3", "y^2"], "x+y", field="GF(3)"), "x^3", 6),
    (quotient(["x^2", "x*y", "y^3"], "1+x+y"), "x^3 - 3*x^2 + 3*x - 1", 4),
    (quotient(["x^2-1"], "x", "x", point=[1]), "x^2 - 1", 2),
    (quotient(["x^3-x"], "x", "x", point=["1" + "0" * 30]), "x^3 - x", 3),
    (quotient(["x-y^2", "y^3-2"], "x", order="lex"), "x^3 - 4", 3),
    (quotient(["x^2+x", "y^2+y"], "x+y", field="GF(2)", point=[1, 1]), "x^2 + x", 4),
    (quotient(["x^63+1"], "x", "x", field="GF(2)"), "x^63 + 1", 63),
    (quotient(["1"], "x"), "1", 0),
    ({"splitting": "x^4-x-1", "element": "x1+x2"}, "x^6 + 4*x^2 - 1", 24),
    ({"splitting": "x^4-x-1", "element": "x1*x2+x3*x4"}, "x^3 + 4*x - 1", 24),
    ({"splitting": "x^4-x-1", "element": "x1+x2+x3+x4"}, "x", 24),
    ({"splitting": "2x^3-1", "element": "x3", "point": [1, 2, 3]}, "x^3 - 1/2", 6),
    ({"splitting": "x^4-x-1", "element": "x1+x2", "field": "GF(2^127-1)"}, f"x^6 + 4*x^2 + {2**127 - 2}", 24),
])
def test_minimal_polynomials(http, body, text, dimension):
    reply = http.post(ROUTE, body)
    assert (reply["text"], reply["dimension"], reply["state"]) == (text, dimension, "proven")


@pytest.mark.parametrize("field", ["Q", "GF(1000003)"])
def test_both_ways_to_a_normal_form_agree(http, field):
    """The rule for z raises the degree, so an element that names z is rewritten in rounds."""
    basis = ["z-(x+2y)^4", "x^3-y-1", "y^3-2y/3+5"]
    by_rounds, at_once = (http.post(ROUTE, quotient(basis, element, "zxy", order="lex", field=field))
                          for element in ("z", "(x+2y)^4"))
    assert by_rounds["coefficients"] == at_once["coefficients"] and at_once["degree"] == 9


def test_laziness_in_a_large_algebra(http):
    reply = http.post(ROUTE, {"splitting": "x^7-x-1", "element": "x1+x2"})
    assert reply["text"] == "x^21 + 25*x^15 + 57*x^14 - 53*x^9 - 30*x^8 - 289*x^7 + 27*x^3 - 27*x^2 + 9*x - 1"
    assert reply["dimension"] == 5040 and reply["terms_used"] <= 50


@pytest.mark.parametrize("p", [2, 3])
def test_functions_on_a_grid(http, p):
    """Modulo x^p - x and its like, an element is a function, and has one root for each value."""
    draw = random.Random(p)
    for _ in range(25):
        c = [draw.randrange(p) for _ in range(4)]
        values = {(c[0] + c[1] * x * y + c[2] * z + c[3] * x * x * z) % p
                  for x, y, z in itertools.product(range(p), repeat=3)}
        body = quotient([f"{v}^{p}-{v}" for v in "xyz"], "{}+{}xy+{}z+{}x^2z".format(*c), "xyz",
                        field=f"GF({p})", point=c[:3])
        found = list(map(int, http.post(ROUTE, body)["coefficients"]))
        assert len(found) == len(values) + 1
        assert all(sum(a * v**i for i, a in enumerate(found)) % p == 0 for v in values)


@pytest.mark.parametrize("body, reason", [
    (quotient(["x^2-y", "x*y-1", "y^3"], "x"), "not a Groebner basis"),
    (quotient(["x^2"], "x"), "power of y"), (quotient(["x*y", "y^2"], "x"), "power of x"),
    (quotient([], "x"), "zero-dimensional"), (quotient(ROOTS, "x+*y"), "position 3"),
    (quotient(ROOTS, "(x+y"), "position 5"), (quotient(ROOTS, "x+z"), "unknown variable at position 3"),
    (quotient(ROOTS, "x2"), "position 1"), (quotient(ROOTS, "x 2"), "position 3"), (quotient(ROOTS, ""), "position 1"),
    (quotient(ROOTS, "1/x"), "position 3"), (quotient(ROOTS, "x/0"), "position 3"),
    (quotient(ROOTS, "x^-1"), "position 3"), (quotient(["x^2", "y^^2"], "x"), "basis[1]"),
    (quotient(ROOTS, "x/7", field="GF(7)"), "denominator"), (quotient(ROOTS, "x", "xx"), "twice"),
    (quotient(ROOTS, "x", ["x", "2"]), "cannot name"), (quotient(ROOTS, "x", point=[1]), "coordinates"),
    ({"splitting": "5", "element": "1"}, "constant"), ({"splitting": "x^2-2", "element": "x3"}, "unknown variable"),
])
def test_invalid_algebras(http, body, reason):
    reply = http.post(ROUTE, body)
    assert reply.problem == (400, "invalid_algebra") and reason in reply["detail"]


@pytest.mark.parametrize("body", [
    quotient(ROOTS, "x^999999999"), quotient(ROOTS, "(x+y)^1000000"), quotient(ROOTS, "9^9^9^9"),
    quotient(ROOTS, "(" * 5000 + "x" + ")" * 5000), quotient(ROOTS, "-" * 5000 + "x"),
    quotient(["x^999999999", "y"], "x"), {"splitting": "x^40-1", "element": "x1"},
    {"splitting": "x^6-2", "element": "(x1+x2+x3+x4+x5+x6)^9999"},
])
def test_what_is_too_large(http, body):
    assert http.post(ROUTE, body).problem == (422, "limit_exceeded")


@pytest.mark.parametrize("body", [{"element": "x"}, {"splitting": "x"}, quotient(ROOTS, "x", splitting="x"),
                                  quotient(ROOTS, "x", order="weird"), quotient("x^2", "x")])
def test_incomplete_requests(http, body):
    assert http.post(ROUTE, body).problem == (400, "invalid_request")
