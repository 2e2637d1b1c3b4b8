"""Sequences of matrices, in one call and fed by columns."""

import random
import struct
import threading

import pytest

from harness import Events
from sequences import FIELD, P

BINARY = "application/octet-stream"


def wiedemann(draw, size, m, n, count, p=P):
    """U A^k V for a sparse matrix A."""
    matrix = [[(draw.randrange(size), draw.randrange(p)) for _ in range(3)] for _ in range(size)]
    left, right = ([[draw.randrange(p) for _ in range(size)] for _ in range(k)] for k in (m, n))
    terms = []
    for _ in range(count):
        terms.append([[sum(a * b for a, b in zip(u, v)) % p for v in right] for u in left])
        right = [[sum(c * v[j] for j, c in row) % p for row in matrix] for v in right]
    return terms


def generates(reply, terms, p=P):
    f = reply["coefficients"]
    return all(sum(a * int(f[k][i][j]) for k in range(d + 1) for i, a in enumerate(terms[t + k][r])) % p == 0
               for j, d in enumerate(reply["degrees"]) for t in range(len(terms) - d) for r in range(len(terms[0])))


def entries(terms):
    return [int(entry) for term in terms for row in term for entry in row]


def test_json_text_and_binary_are_read_alike(http):
    terms = wiedemann(random.Random(1), 12, 3, 2, 40)
    reply = http.solve(terms[:30], field=FIELD, rows=3, columns=2)
    assert (reply["rows"], reply["length"], reply["degree"]) == (3, 30, sum(reply["degrees"]))
    assert generates(reply, terms)
    query = f"/v1/solve?field={FIELD}&rows=3&columns=2"
    text = "\n".join(f"{a} {b}" for term in terms[:30] for a, b in term)
    assert http.post(query, text)["coefficients"] == reply["coefficients"]
    packed = http.post(query + "&encoding=u32le&count=30", struct.pack("<180I", *entries(terms[:30])),
                       Content_Type=BINARY, Accept=BINARY)
    assert [value for value, in struct.iter_unpack("<I", packed.body)] == entries(reply["coefficients"])
    assert packed.headers["Massey-Degrees"] == ",".join(map(str, reply["degrees"]))


def test_rows_that_look_like_a_table_are_entries(http):
    assert http.post("/v1/solve?field=GF(7)&rows=2&columns=2", "0 5\n1 6\n2 3\n3 1\n")["length"] == 2


def test_one_by_one_is_the_scalar_sequence(http):
    plain = http.solve([1, 1, 2, 3, 5]).json
    assert http.solve([1, 1, 2, 3, 5], rows=1, columns=1).json == plain
    assert http.solve([[[1]], [[1]], [[2]], [[3]], [[5]]], rows=1, columns=1).json == plain


@pytest.mark.parametrize("p", [2, 3, P])
def test_proven_is_never_early_and_no_term_is_wasted(http, p):
    draw = random.Random(p)
    for _ in range(25):
        size, m, n = draw.randint(1, 20), draw.randint(1, 4), draw.randint(2, 4)
        terms = wiedemann(draw, size, m, n, 3 * size + 9, p)
        settings = {"field": f"GF({p})", "rows": m, "columns": n, "degree_bound": size, "confirmations": 1000}
        session = http.create(**settings)
        status = http.get(session)
        while needed := status["terms_needed"]:
            status = http.post(session + "/terms?evaluate=true", terms[status["length"]:][:needed])
        assert status["state"] == "proven" and generates(http.get(session + "/polynomial"), terms, p)
        assert http.solve(terms[:status["length"] - 1], **settings)["state"] != "proven"


def test_columns_arrive_out_of_order_and_repeated(launch, store):
    draw = random.Random(2)
    terms = wiedemann(draw, 15, 2, 3, 24)
    daemon = launch("--store", store)
    http = daemon.http()
    session = http.create(field=FIELD, rows=2, columns=3, degree_bound=15)
    waited = []
    waiter = threading.Thread(target=lambda: waited.append(daemon.http().get(session + "?wait=60")["state"]))
    waiter.start()
    pieces = [(at, column, width) for at in range(0, 24, 4) for column, width in ((0, 1), (1, 2), (2, 1))] * 2
    draw.shuffle(pieces)
    for at, column, width in pieces:
        part = [[row[column:column + width] if width > 1 else row[column] for row in term] for term in terms[at:at + 4]]
        query = f"?offset={at}&column={column}" + f"&width={width}" * (width > 1)
        assert http.post(session + "/terms" + query, part).status == 200
    waiter.join()
    if store != "memory":
        daemon.stop()
        http = launch("--store", store).http()
    reply = http.get(session + "/polynomial")
    assert (reply["column_lengths"], waited) == ([24] * 3, ["proven"])
    assert reply["coefficients"] == http.solve(terms, field=FIELD, rows=2, columns=3)["coefficients"]
    assert entries(http.get(session + "/terms?from=3&count=5")["terms"]) == entries(terms[3:8])
    assert http.get("/v1/sessions")["sessions"][0]["column_lengths"] == [24] * 3


def test_a_column_fed_through_one_node_is_seen_through_another(launch, postgres):
    store = postgres.new_database()
    nodes = [launch("--store", store) for _ in range(2)]
    session = nodes[0].http().create(field="GF(2)", rows=3, columns=2)
    events = Events(nodes[0], session)
    assert events.next()[1]["column_lengths"] == [0, 0]
    nodes[1].http().post(session + "/terms?column=1", "101 110")
    assert events.next()[1]["column_lengths"] == [0, 2]
    events.close()


@pytest.mark.parametrize("query, body, code", [
    ("", [[[1, 2], [3]]], "invalid_term"), ("", [[[1, 2], [3, 4, 5]]], "invalid_term"),
    ("", [1, 2, 3, 4], "invalid_term"),
    ("", [[[1, 2], [3, 4]], [[1, 2]]], "invalid_term"), ("", [[[1, 2], [3, 4], [5, 6]]], "invalid_term"),
    ("", "1 2 3 4 5", "invalid_term"), ("column=0", [[1, 2, 3]], "invalid_term"),
    ("column=2", [[1, 2]], "invalid_request"),
    ("column=1&width=2", "1 2 3 4", "invalid_request"), ("width=1", "1 2", "invalid_request"),
    ("", [[[1, 2], [3, 4]]], "offset_required"), ("offset=0", [[[1, 2], [4, 4]]], "term_conflict")])
def test_a_bad_append_changes_nothing(http, query, body, code):
    session = http.create(field="GF(7)", rows=2, columns=2)
    before = http.post(session + "/terms?column=0", [[1, 3]])["column_lengths"]
    assert http.post(f"{session}/terms?{query}", body)["code"] == code
    assert http.get(session)["column_lengths"] == before == [1, 0]


def test_what_matrices_do_not_have(http):
    session = http.create(field="GF(7)", columns=2)
    for path in ("/polynomial?include=text", "/polynomial?next=1", "/prediction", "/guess"):
        assert http.get(session + path).problem == (400, "invalid_request")
    for settings in ({"rows": 2}, {"field": "GF(7)", "rows": 0}, {"field": "GF(7)", "columns": 513}):
        assert http.post("/v1/sessions", settings).problem == (400, "invalid_request")
    assert http.call("PUT", session, {"field": "GF(7)", "rows": 2}).problem == (409, "session_conflict")
