"""Sequences for the tests, made by plain arithmetic."""

import random

P = 998244353
FIELD = f"GF({P})"


def extend(start, signature, count, modulus=None):
    terms = list(start)
    while len(terms) < count:
        value = sum(c * a for c, a in zip(signature, reversed(terms)))
        terms.append(value % modulus if modulus else value)
    return terms


def fibonacci(count):
    return extend([0, 1], [1, 1], count)[:count]


def recurrent(order, count, seed=1):
    """Terms modulo P, and their minimal polynomial as the API writes it."""
    draw = random.Random(seed)
    signature = [draw.randrange(1, P) for _ in range(order)]
    terms = extend([draw.randrange(P) for _ in range(order)], signature, count, P)
    return terms, strings([-c % P for c in reversed(signature)] + [1])


def strings(values):
    return [str(value) for value in values]


def hard_session(http, count, field="GF(2^64-59)"):
    """A session whose status takes about a second for each million terms."""
    session = http.create(field=field)
    reply = http.post(session + "/terms?encoding=u64le", random.Random(1).randbytes(8 * count),
                      Content_Type="application/octet-stream")
    assert reply["length"] == count
    return session


def endless_session(http):
    """Its status takes minutes on any machine, since the solver for rings is quadratic."""
    return hard_session(http, 1_000_000, "Z/2^64")
