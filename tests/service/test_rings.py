"""The integers modulo m."""

import random

import pytest

from sequences import extend, strings


@pytest.mark.parametrize("name, canonical", [("Z/2^32", "Z/4294967296"), ("Zmod(12)", "Z/12"), ("Z/12Z", "Z/12"),
                                             ("mod 12", "Z/12"), ("Z/7", "GF(7)"), ("Z/2", "GF(2)")])
def test_names(http, name, canonical):
    assert http.solve([1, 1], field=name)["field"] == canonical


def test_a_field_of_composite_order_points_to_the_ring(http):
    reply = http.solve([1], field="GF(10^9)")
    assert reply.problem == (400, "invalid_field") and "Z/10^9" in reply["detail"]


def test_a_congruential_generator_is_predicted_far(http):
    m, a, c = 2**32, 1664525, 1013904223
    terms = [1]
    while len(terms) < 30:
        terms.append((a * terms[-1] + c) % m)
    session = http.create(field="Z/2^32", terms=terms)
    assert (http.get(session)["degree"], http.get(session)["state"]) == (2, "stable")
    assert http.get(f"{session}/prediction?from={10**20 * m}&count=30")["terms"] == strings(terms)


def test_the_lagged_fibonacci_generator_survives_a_restart(launch, durable_store):
    draw = random.Random(1)
    terms = extend([draw.getrandbits(64) for _ in range(55)], [0] * 23 + [1] + [0] * 30 + [1], 3000, 2**64)
    first = launch("--store", durable_store)
    session = first.http().create(field="Z/2^64")
    for at in range(0, 140, 7):
        first.http().post(session + "/terms?evaluate=true", terms[at:at + 7])
    first.stop()
    http = launch("--store", durable_store).http()
    reply = http.get(session + "/polynomial?include=profile")
    assert reply["coefficients"] == http.solve(terms[:140], field="Z/2^64")["coefficients"]
    assert (reply["degree"], reply["state"], reply["profile"][-1][1]) == (55, "stable", 55)
    assert http.get(session + "/prediction?from=2990&count=10")["terms"] == strings(terms[2990:])


def test_a_modulus_that_cannot_be_factored(http):
    p, q = 2**521 - 1, 2**607 - 1
    terms = [(p * 3**n + q * 5**n * n) % (p * q) for n in range(40)]
    reply = http.solve(strings(terms[:30]), field=f"Z/{p * q}", next=10)
    assert (reply["degree"], reply["next"]) == (2, strings(terms[30:]))


@pytest.mark.parametrize("path", ["solve?include=factors", "solve?include=period", "solve?include=closed_form",
                                  "explain?", "solve?rows=2"])
def test_what_needs_a_field_is_refused(http, path):
    assert http.post(f"/v1/{path}&field=Z/8", "2 6 2 6").problem == (400, "invalid_request")


def test_a_fraction_needs_a_unit(http):
    assert http.solve(["1/3", 1, 3], field="Z/8", next=1)["next"] == ["1"]
    assert http.solve(["1/2"], field="Z/8").problem == (400, "invalid_term")
