"""Past a limit the refusal names the setting, and other clients are still served."""

import concurrent.futures
import contextlib
import random
import resource
import select
import threading

import pytest

from harness import SANITIZED, read_reply, until
from sequences import FIELD, P, endless_session, hard_session


def refused(reply, status, code, setting):
    return reply.problem == (status, code) and setting in reply["detail"]


def test_max_body(launch):
    daemon = launch("--max-body=1KiB")
    http = daemon.http()
    assert http.post("/v1/solve", "1 " * 512).status == 200
    for body in ("1 " * 513, "1 " * 10_000_000, iter([b"1 " * 400] * 100)):
        assert refused(daemon.http().post("/v1/solve", body), 413, "body_too_large", "max-body")
    unsent = daemon.send("POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99999999999\r\n\r\n")
    assert read_reply(unsent).status == 413


def test_max_sessions(launch, store):
    http = launch("--max-sessions=2", "--store", store).http()
    first, _ = http.create(), http.create()
    assert refused(http.post("/v1/sessions"), 422, "limit_exceeded", "max-sessions")
    assert http.call("PUT", first).status == 200
    http.call("DELETE", first)
    assert http.create()


def test_max_term_digits_and_gaps(launch):
    http = launch("--max-term-digits=10", "--max-gaps=2").http()
    assert http.solve([-10**10 + 1, 10**10 - 1]).status == 200
    for term in (10**10, "1/" + "3" * 10, "0." + "0" * 50):
        assert refused(http.solve([1, term]), 422, "limit_exceeded", "max-term-digits")
    session = http.create()
    assert [http.post(f"{session}/terms?offset={at}", [1]).status for at in (2, 9, 3, 0)] == [200] * 4
    assert refused(http.post(session + "/terms?offset=20", [1]), 422, "limit_exceeded", "max-gaps")


def test_a_timeout_keeps_the_session_and_its_progress(launch):
    http = launch("--compute-timeout=100ms").http()
    session = hard_session(http, 1_000_000)
    reply = http.get(session)
    assert refused(reply, 503, "compute_timeout", "compute-timeout") and reply.headers["Retry-After"]
    appended = http.post(session + "/terms?evaluate=true", [1])
    assert appended["length"] == 1_000_001 and "not evaluated" in appended["warnings"][0]
    assert len(http.get(session + "/terms?from=999990")["terms"]) == 11

    long = http.create(field=FIELD)
    for _ in range(8):
        http.post(long + "/terms?encoding=u8", bytes(range(100)) * 20_000, Content_Type="application/octet-stream")
    assert until(lambda: http.get(long).json.get("degree"), 120) == 100


def test_max_queue_and_clients_that_go(launch):
    """Those that come together are tried in no set order. Only a refusal shows that the queue is full."""
    daemon = launch("--compute-threads=1", "--max-queue=1")
    http = daemon.http()
    late, *sessions = (endless_session(http) for _ in range(4))
    askers = [daemon.ask(session) for session in sessions]
    unlucky, = select.select(askers, [], [], 60)[0]
    assert refused(read_reply(unlucky), 503, "overloaded", "max-queue")
    assert (http.metric("compute_running"), http.metric("compute_queued")) == (1, 1)
    assert refused(http.get(late), 503, "overloaded", "max-queue")
    assert http.solve([1, 2, 4])["degree"] == 1
    for asker in askers:
        asker.close()
    until(lambda: http.metric('problems_total{code="overloaded"}') == 4)  # the other two were cancelled
    assert http.solve(random.Random(1).sample(range(P), 20_000), field=FIELD)["degree"] == 10_000


def test_max_connections(launch):
    daemon = launch("--max-connections=3")
    held = [daemon.http() for _ in range(3)]
    assert [http.get("/healthz").status for http in held] == [200] * 3
    assert refused(daemon.http().get("/healthz"), 503, "overloaded", "max-connections")
    held.pop().connection.close()
    until(lambda: daemon.http().get("/healthz").status == 200)


@pytest.mark.parametrize("start", ["", "GET /healthz HTTP/1.1\r\nX: ",
                                   "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"])
def test_a_dripping_client_is_cut_off(launch, start):
    daemon = launch("--request-timeout=300ms")
    connection = daemon.send(start)
    with contextlib.suppress(ConnectionError):
        for _ in range(600):
            connection.sendall(b"1" if start else b"")
            if select.select([connection], [], [], 0.05)[0]:
                break
        else:
            pytest.fail("it was never cut off")
    assert daemon.http().get(daemon.http().create() + "?wait=0.6").status == 200


def test_a_stalled_upload_is_told_why(launch):
    stalled = launch("--request-timeout=200ms").send(
        "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\n1 2")
    assert refused(read_reply(stalled), 408, "request_timeout", "request-timeout")


def test_a_thousand_watchers_cost_no_threads(launch):
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    daemon = launch()
    http, threads = daemon.http(), daemon.status_line("Threads")
    session = http.create(confirmations=2)
    watchers = [daemon.ask(f"{session}{suffix}")
                for suffix in ["?wait=600", "/events"] * 500]
    until(lambda: http.metric("watchers") == 1000)
    assert daemon.status_line("Threads") == threads
    http.post(session + "/terms", [1] * 100_000)
    assert all(read_reply(watcher)["state"] == "stable" for watcher in watchers[::2])
    for watcher in watchers:
        watcher.close()
    until(lambda: http.metric("connections") == 1)


def test_small_calls_need_no_other_thread(launch):
    http, draw = launch().http(), random.Random(1)
    session = http.create(field=FIELD)
    for _ in range(300):
        http.post(session + "/terms?evaluate=true", [draw.randrange(P), draw.randrange(P)])
    assert (http.get(session)["degree"], http.metric("handovers_total")) == (300, 0)


@pytest.fixture
def capped(launch):
    """A daemon held to 1 GiB of address space, with a bystander who must be served throughout.
    A sanitizer needs terabytes of address space, so under one only max-memory holds it."""
    cap = None if SANITIZED else lambda: resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    daemon = launch("--max-memory=400MiB", "--max-body=100MiB", preexec_fn=cap)
    done, http = threading.Event(), daemon.http()
    session = http.create(field=FIELD)

    def stand_by():
        while not done.wait(0.05):
            assert http.post(session + "/terms?evaluate=true", [1])["degree"] == 1

    with concurrent.futures.ThreadPoolExecutor() as pool:
        bystander = pool.submit(stand_by)
        yield daemon
        done.set()
        bystander.result()


def test_oversized_requests_under_a_memory_cap(capped):
    draw = random.Random(1)
    big = "GF(2^4096-2549)"
    for path, body, status, setting in [
        ("/v1/solve", b"1 " * 55_000_000, 413, "max-body"),
        ("/v1/solve", b"1 " * 45_000_000, 422, "max-memory"),
        (f"/v1/solve?field={big}", b"1 " * 1_000_000, 422, "max-memory"),
        ("/v1/solve", b'{"terms": ' + b"[" * 5_000_000, 422, "max-nesting"),
        ("/v1/solve", b'{"x": [' + b"{}," * 5_000_000 + b"{}]}", 422, "JSON body"),
        ("/v1/solve", b"7" * 50_000_000, 422, "max-term-digits"),
        ("/v1/solve", [draw.getrandbits(64) for _ in range(20_000)], 422, "max-memory"),
        (f"/v1/solve?field={big}&next=1000000", b"1 2 4", 422, "max-memory"),
        ("/v1/algebra/minimal-polynomial", {"splitting": "x^2-2", "element": "(x1+x2+1)^9000"}, 422, "too large"),
    ]:
        reply = capped.http().post(path, body)
        assert reply.status == status and setting in reply["detail"], reply.body


def test_a_flood_of_sessions_under_a_memory_cap(capped):
    def flood(_):
        http, made = capped.http(), []
        for _ in range(2000):
            reply = http.post("/v1/sessions?field=GF(7)&encoding=u8",
                              b"1" * 100_000,
                              Content_Type="application/octet-stream")
            if reply.status != 201:
                assert refused(reply, 422, "limit_exceeded", "max-memory")
                return made
            made.append(reply.headers["Location"])

    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        sessions = sum(pool.map(flood, range(4)), [])
    http = capped.http()
    assert http.get(sessions[0])["degree"] <= 1
    for session in sessions:
        http.call("DELETE", session)
    assert http.metric("memory_sessions_bytes") < 100_000


def test_many_large_requests_at_once_under_a_memory_cap(capped):
    body = b"0 " * 8_000_000
    with concurrent.futures.ThreadPoolExecutor(12) as pool:
        replies = list(pool.map(lambda _: capped.http().post("/v1/solve?field=GF(7)", body), range(12)))
    assert all(r.status == 200 or refused(r, 503, "overloaded", "max-memory") for r in replies)
    assert capped.http().post("/v1/solve?field=GF(7)", body)["degree"] == 0
