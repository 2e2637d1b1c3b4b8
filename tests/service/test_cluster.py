"""Nodes on one PostgreSQL, behind the shipped configuration of HAProxy."""

import concurrent.futures
import contextlib
import http.client
import os
import shutil
import subprocess

import pytest

from harness import ROOT, Events, Http, free_port, read_reply, until
from sequences import FIELD, fibonacci, recurrent, strings
from writers import Writers


@pytest.fixture
def nodes(postgres, launch):
    uri = postgres.new_database()
    with concurrent.futures.ThreadPoolExecutor(3) as pool:  # together, on an empty database
        return list(pool.map(lambda _: launch("--store", uri, port=free_port()), range(3)))


def is_healthy(port):
    with contextlib.suppress(OSError, http.client.HTTPException):
        connection = http.client.HTTPConnection("127.0.0.1", port)
        connection.request("GET", "/healthz")
        return connection.getresponse().status == 200


def is_routed(port):
    """Whether a node answers for sessions, as against HAProxy itself."""
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request("GET", "/v1/sessions")
    return "json" in connection.getresponse().headers["Content-Type"]


@pytest.fixture
def proxy(nodes):
    program = shutil.which("haproxy", path=os.environ["PATH"] + ":/usr/sbin")
    if not program:
        pytest.skip("HAProxy is not installed")
    port = free_port()
    addresses = {f"MASSEY_NODE{i + 1}": f"127.0.0.1:{node.port}" for i, node in enumerate(nodes)}
    with subprocess.Popen([program, "-q", "-db", "-f", ROOT / "conf/haproxy.cfg"],
                          env=addresses | {"MASSEY_BIND": f"127.0.0.1:{port}"}) as process:
        try:
            until(lambda: is_healthy(port))
            yield port
        finally:
            process.terminate()


def test_nothing_is_lost_as_nodes_and_the_database_fail(postgres, nodes, proxy):
    terms, polynomial = recurrent(30, 3000)
    session = Http(proxy).create(field=FIELD)
    with Writers(proxy, session, terms, rounds=9) as writers:
        for round in range(8):
            writers.run_a_round()
            if round % 4 == 3:
                postgres.crash()
                postgres.start()
            else:
                nodes[round % 4].kill()
                nodes[round % 4].start()
    for node in nodes:
        assert node.http().get(session + "/terms")["terms"] == strings(terms)
        assert node.http().get(session + "/polynomial")["coefficients"] == polynomial


def test_a_session_stays_on_one_node_until_that_fails(nodes, proxy):
    for number in range(30):
        Http(proxy).call("PUT", f"/v1/sessions/s{number}", {"terms": [number]})
        Http(proxy).get(f"/v1/sessions/s{number}/polynomial?next=1")
    held = [node.http().metric("sessions_in_memory") for node in nodes]
    assert sum(held) == 30 and min(held) > 0
    nodes[0].kill()
    for number in range(30):
        assert Http(proxy).get(f"/v1/sessions/s{number}/terms")["terms"] == [str(number)]


def test_of_two_nodes_racing_one_wins(nodes):
    clients = [node.http() for node in nodes]
    session = clients[2].create()
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        for offset in range(60):
            statuses = list(pool.map(lambda i: clients[i].post(f"{session}/terms?offset={offset}", [i]).status, (0, 1)))
            assert sorted(statuses) == [200, 409]
            assert clients[2].get(f"{session}/terms?from={offset}")["terms"] == [str(statuses.index(200))]


def test_appends_with_no_offset_on_all_nodes_are_ordered(nodes):
    session = nodes[0].http().create()

    def write(number):
        client = nodes[number % 3].http()
        return {client.post(session + "/terms", [n])["offset"]: n for n in range(number, 120, 6)}

    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        placed = {at: n for written in pool.map(write, range(6)) for at, n in written.items()}
    for node in nodes:
        assert node.http().get(session + "/terms")["terms"] == strings(placed[at] for at in range(120))


def test_a_cache_is_never_stale(nodes):
    first, second = nodes[0].http(), nodes[1].http()
    first.call("PUT", "/v1/sessions/s", {"terms": [1, 2, 4]})
    assert second.get("/v1/sessions/s/polynomial")["text"] == "x - 2"
    first.call("DELETE", "/v1/sessions/s")
    first.call("PUT", "/v1/sessions/s", {"terms": [1, 3, 9]})
    assert second.get("/v1/sessions/s/polynomial")["text"] == "x - 3"
    first.post("/v1/sessions/s/terms", [0])
    assert second.get("/v1/sessions/s")["degree"] == 3
    first.call("DELETE", "/v1/sessions/s")
    assert second.post("/v1/sessions/s/terms", [1]).status == 404


def test_watchers_hear_of_other_nodes(nodes):
    writer = nodes[0].http()
    session = writer.create()
    events = Events(nodes[1], session)
    events.next()
    waiter = nodes[2].ask(f"{session}?wait=600")
    until(lambda: nodes[2].http().metric("watchers") == 1)
    writer.post(session + "/terms", fibonacci(20))
    assert events.next()[1]["state"] == read_reply(waiter)["state"] == "stable"
    writer.call("DELETE", session)
    assert events.next()[0] == "deleted"


def test_a_lost_database(postgres, nodes, proxy):
    http = nodes[0].http()
    session = http.create(terms=[1, 2])
    events = Events(nodes[1], session)
    events.next()
    postgres.crash()
    try:
        for reply in (http.get("/healthz"), http.get(session), http.post(session + "/terms", [4])):
            assert reply.problem == (503, "store_unavailable")
        until(lambda: not is_routed(proxy))
        assert Http(proxy).solve([1, 2, 4])["degree"] == 1
    finally:
        postgres.start()
    assert http.get("/healthz").status == 200
    assert http.post(session + "/terms", [4])["length"] == events.next()[1]["length"] == 3


def test_a_stalled_database_blocks_no_other_request(postgres, nodes):
    http, uri = nodes[0].http(), nodes[0].command[2]
    session = http.create()
    with concurrent.futures.ThreadPoolExecutor() as pool:
        locker = pool.submit(postgres.sql, uri, "BEGIN; LOCK massey_sessions; SELECT pg_sleep(60)")
        sleeper = until(lambda: postgres.sql(uri, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        askers = [nodes[0].ask(session) for _ in range(20)]
        assert http.solve([1, 2, 4])["degree"] == 1 and not locker.done()
        postgres.sql(uri, f"SELECT pg_cancel_backend({sleeper})")
    assert [read_reply(asker).status for asker in askers] == [200] * 20


def test_the_statements_of_schema_2_work_beside_a_node_that_upgraded_it(launch, postgres):
    """They are what a node of the release before runs, until its turn comes to be replaced."""
    store = postgres.new_database()
    postgres.restore(store, ROOT / "tests" / "fixtures" / "schema-2.sql")
    http = launch("--store", store).http()
    http.call("PUT", "/v1/sessions/old", {"terms": [1, 2]})
    http.call("PUT", "/v1/sessions/new", {"residues": True, "kinds": "holonomic"})
    postgres.sql(store, """
        INSERT INTO massey_batches (key, revision, start, length, first_column, width, terms)
            SELECT key, 2, 2, 1, 0, 1, '4,' FROM massey_sessions WHERE id = 'old';
        UPDATE massey_sessions SET revision = 2, counted = 2, length = 3 WHERE id = 'old'""")
    assert http.get("/v1/sessions/old/terms")["terms"] == ["1", "2", "4"]
    field = postgres.sql(store, "SELECT field FROM massey_sessions WHERE id = 'new'")
    assert http.solve([], field=field.strip()).problem == (400, "invalid_field")
