"""Sessions, with the same tests on every store."""

import concurrent.futures
import time

import pytest

from conftest import new_store
from harness import Daemon, Events, read_reply, until
from sequences import FIELD, fibonacci, hard_session, recurrent, strings


@pytest.fixture(scope="module", params=["memory", "sqlite", "postgresql"])
def node(request):
    with Daemon("--store", new_store(request.param, request)) as started:
        yield started


@pytest.fixture
def http(node):
    return node.http()


def test_a_life(http):
    created = http.post("/v1/sessions")
    session = created.headers["Location"]
    assert created.status == 201 and session == "/v1/sessions/" + created["id"]
    assert (len(created["id"]), created["field"], created["ttl"]) == (32, "Q", 7 * 86400)
    appended = http.post(session + "/terms", "0 1 1 2 3 5")
    assert appended["length"] == 6 and "degree" not in appended.json
    assert http.get(session)["degree"] == 2
    assert http.get(session + "/polynomial")["text"] == "x^2 - x - 1"
    assert http.get(session + "/terms?from=2&count=3").json == {"from": 2, "terms": ["1", "2", "3"]}
    assert http.get(session + "/terms?from=99")["terms"] == []
    assert http.call("HEAD", session).status == 200
    assert http.call("DELETE", session).status == 204
    for method, suffix in [("GET", ""), ("DELETE", ""), ("POST", "/terms"), ("GET", "/events")]:
        assert http.call(method, session + suffix).problem == (404, "not_found")


def test_put_is_safe_to_repeat(http):
    body = {"field": "GF(256)", "terms": [1, 2], "degree_bound": 4}
    assert http.call("PUT", "/v1/sessions/mine", body).status == 201
    again = http.call("PUT", "/v1/sessions/mine", body | {"field": "gf(2^8)", "confirmations": 16})
    assert (again.status, again["length"]) == (200, 2)
    for change in [{"field": "GF(7)"}, {"modulus": "x^8+x^4+x^3+x+1"}, {"degree_bound": None},
                   {"confirmations": 3}, {"ttl": 5}]:
        assert http.call("PUT", "/v1/sessions/mine", body | change).problem == (409, "session_conflict")
    assert http.call("PUT", "/v1/sessions/mine", body | {"terms": [1, 3]}).problem == (409, "term_conflict")


@pytest.mark.parametrize("id", ["a" * 65, "a" * 500, "a%2Fb", "a%00", "a.b", "%27;--"])
def test_bad_ids(http, id):
    assert http.call("PUT", "/v1/sessions/" + id).problem == (400, "invalid_request")
    assert http.get("/v1/sessions/" + id).problem == (404, "not_found")


def test_a_refusal_changes_nothing(http):
    assert http.call("PUT", "/v1/sessions/never", {"terms": [1, "x"]})["index"] == 1
    assert http.get("/v1/sessions/never").status == 404
    session = http.create(terms=[1, 2])
    for body in [[3, "x"], {"terms": [3], "ofset": 2}, {"terms": [9, 3], "offset": 1}, {"offset": 2}]:
        assert http.post(session + "/terms", body).status in (400, 409)
    assert http.get(session + "/terms")["terms"] == ["1", "2"]


def test_listing_is_paged_in_order(launch, store):
    http = launch("--store", store).http()
    ids = ["A", "B-", "_", "a", "a0", "b", "z"]
    for id in reversed(ids):
        http.call("PUT", "/v1/sessions/" + id, {"terms": [1] * len(id)})
    seen, after = [], ""
    while after is not None:
        page = http.get(f"/v1/sessions?limit=3&after={after}")
        seen, after = seen + [(s["id"], s["length"]) for s in page["sessions"]], page["next"]
    assert seen == [(id, len(id)) for id in ids]
    assert http.get("/v1/sessions?limit=7")["next"] is None


def test_gaps(http):
    session, far = http.create(), 10**18

    def append(offset, terms):
        return http.post(session + "/terms", {"offset": offset, "terms": terms})

    append(4, [3, 5])
    reply = append(far, [7])
    assert (reply["length"], reply["pending"], reply["missing"]) == (0, 3, [[0, 4], [6, far]])
    assert http.post(session + "/terms", [1]).problem == (409, "offset_required")
    conflict = append(2, [1, 2, 3, 6])
    assert (conflict.problem, conflict["index"]) == ((409, "term_conflict"), 5)
    assert append(0, [0, 1])["missing"] == [[2, 4], [6, far]]
    reply = http.post(session + "/terms?offset=1&evaluate=true", "1 1 2 6/2 5.0 8")
    assert (reply["length"], reply["pending"], reply["degree"]) == (7, 1, 2)
    assert append(0, fibonacci(7))["length"] == 7
    assert http.get(session + "/terms")["terms"] == strings(fibonacci(7))


def test_only_the_first_hundred_gaps_are_listed(http):
    session = http.create(field="GF(2)")
    for offset in range(240, 0, -2):
        reply = http.post(f"{session}/terms?offset={offset}", [1])
    assert (reply["pending"], len(reply["missing"]), reply["missing"][99]) == (120, 100, [199, 200])


def test_appends_with_no_offset_stay_whole(node, http):
    session = http.create(field=FIELD)

    def write(number):
        client = node.http()
        return [client.post(session + "/terms", [number, i, number])["offset"] for i in range(20)]

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        places = list(pool.map(write, range(8)))
    terms = http.get(session + "/terms")["terms"]
    assert len(terms) == 480
    for number, offsets in enumerate(places):
        for i, offset in enumerate(offsets):
            assert terms[offset:offset + 3] == strings([number, i, number])


def test_of_racing_values_one_wins(node, http):
    session, clients = http.create(), [node.http() for _ in range(8)]
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        for offset in range(15):
            statuses = list(pool.map(
                lambda i: clients[i].post(session + "/terms", {"offset": offset, "terms": [i]}).status, range(8)))
            assert sorted(statuses) == [200] + [409] * 7
            assert http.get(f"{session}/terms?from={offset}")["terms"] == [str(statuses.index(200))]


def test_wait(node, http):
    session = http.create(terms=fibonacci(4))
    assert http.get(session + "?wait=0.05")["terms_needed"] == 16
    waiter = node.ask(f"{session}?wait=50")
    until(lambda: http.metric("watchers") == 1)
    http.post(session + "/terms", fibonacci(10)[4:])
    http.post(session + "/terms", fibonacci(20)[10:])
    assert read_reply(waiter)["state"] == "stable"


def test_delete_ends_a_wait(node, http):
    session = http.create()
    waiter = node.ask(f"{session}?wait=50")
    until(lambda: http.metric("watchers") == 1)
    http.call("DELETE", session)
    assert read_reply(waiter).problem == (404, "not_found")


def test_events(node, http):
    terms, _ = recurrent(3, 22)
    session = http.create(field=FIELD)
    events = Events(node, session)
    assert events.next()[1]["length"] == 0
    http.post(session + "/terms?offset=2", terms[2:])
    assert events.next()[1]["pending"] == 20
    http.post(session + "/terms?offset=0", terms[:2])
    assert events.next() == ("status", http.get(session).json)
    http.call("DELETE", session)
    assert (events.next()[0], events.next()) == ("deleted", None)


def test_idle_sessions_expire_and_used_ones_do_not(node, http):
    idle, used, kept = http.create(ttl=2), http.create(ttl=2), http.create(ttl=0)
    events = Events(node, idle)
    assert events.next()[0] == "status"
    end = time.monotonic() + 2.5
    until(lambda: http.get(used)["ttl"] == 2 and time.monotonic() > end)
    assert events.next()[0] == "deleted"
    assert [http.get(session).status for session in (idle, used, kept)] == [404, 200, 200]
    assert http.call("PUT", idle, {"field": "GF(5)"}).status == 201


def test_a_computation_holds_up_neither_appends_nor_deletion(node, http):
    session = hard_session(http, 2_000_000)
    askers = [node.ask(session) for _ in range(2)]
    until(lambda: http.metric("compute_running") == 1 == http.metric("watchers"))
    assert http.post(session + "/terms", [5, 6])["length"] == 2_000_002
    assert http.get(session + "/terms?from=2000000")["terms"] == ["5", "6"]
    assert http.metric("compute_running") == 1
    assert http.call("DELETE", session).status == 204
    assert [read_reply(asker).problem for asker in askers] == [(404, "not_found")] * 2


def test_an_append_computes_nothing(launch):
    http = launch("--compute-timeout=1ms").http()
    session = hard_session(http, 100_000)
    assert http.post(session + "/terms", [1]).status == 200
    assert http.get(session).problem == (503, "compute_timeout")


@pytest.mark.parametrize("method, target, problem", [
    ("GET", "/v1/nothing", (404, "not_found")),
    ("GET", "/v1/solve", (405, "method_not_allowed")),
    ("GET", "/static/../README.md", (404, "not_found")),
    ("GET", "/v1/sessions?limt=1", (400, "invalid_request")),
    ("GET", "/v1/sessions?limit=0", (400, "invalid_request")),
    ("GET", "/v1/sessions?limit=%", (400, "invalid_request")),
    ("GET", "/v1/sessions?limit=1&limit=2", (400, "invalid_request")),
    ("GET", "/v1/sessions/x?wait=-1", (400, "invalid_request")),
    ("POST", "/v1/sessions/x/terms?offset=99999999999999999999", (400, "invalid_request")),
    ("POST", "/v1/sessions/x/terms?evaluate=maybe", (400, "invalid_request")),
])
def test_bad_requests(daemon, method, target, problem):
    reply = daemon.http().call(method, target)
    assert reply.problem == problem
    assert reply.headers["Allow"] == ("POST" if reply.status == 405 else None)
