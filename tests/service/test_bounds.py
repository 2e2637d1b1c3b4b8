"""Every request can be ended, asking again goes further, and what was stored can be read back."""

import os
import random
import signal
import time

import pytest

from harness import SANITIZED, read_reply, until
from sequences import FIELD, hard_session, strings

DRAW = random.Random(1)
SLOW = {
    "factors over Q": ("/v1/solve?include=factors", ([0] * 479 + [1]) * 2),
    "factors in a word field": ("/v1/solve?include=factors&field=GF(2^31-1)", DRAW.sample(range(2**31), 4096)),
    "factors in an extension": ("/v1/solve?include=factors&field=GF(2^409)&modulus=x^409+x^87+1",
                                [DRAW.getrandbits(409) for _ in range(38)]),
    "a period": ("/v1/solve?include=period&field=GF(2^31-1)", DRAW.sample(range(2**31), 4096)),
    "a modulus": ("/v1/solve?field=GF(2^3217)&modulus=x^3217+x^67+1", [1]),
    "a guess": (f"/v1/guess?field={FIELD}&max_order=900&max_degree=900", DRAW.sample(range(2**29), 30000)),
    "an unknown modulus": ("/v1/guess?kinds=modular&max_order=999", [DRAW.getrandbits(500) for _ in range(600)]),
    "the next terms of a guess": ("/v1/guess?next=1000000", [1, 1, 2, 6, 24, 120, 720, 5040, 40320]),
    "a ring": ("/v1/solve?field=Z/2^64", [DRAW.getrandbits(64) for _ in range(60000)]),
    "matrices": ("/v1/solve?field=GF(7)&rows=512&columns=512&format=digits", "".join(DRAW.choices("0123456", k=2**21))),
    "many sequences": ("/v1/solve-many?field=GF(7)&split=200&format=digits", "".join(DRAW.choices("012345", k=2**22))),
    "many sequences in an extension": ("/v1/solve-many?field=GF(3^40)&split=256", DRAW.sample(range(2**60), 2**18)),
    "a far term": (f"/v1/predict?field={FIELD}&from={'9' * 999}", {"recurrence": [3] * 50000, "terms": [1] * 50000}),
    "long fractions": ("/v1/sessions", ["/".join("".join(DRAW.choices("123456789", k=499_000)) for _ in "ab")] * 64),
}


@pytest.mark.parametrize("name", SLOW)
def test_slow_work_is_cut_short(launch, name):
    daemon = launch("--compute-timeout=100ms")
    assert daemon.http().post(*SLOW[name]).problem == (503, "compute_timeout")
    assert daemon.children() == []


@pytest.mark.parametrize("parts", [
    ("x = f\n", ">>> \n", "[1, 2]", "\n"), ("", "word\n", "1 2", " "), ("t\n", "a:", "\n1 2", "\n"),
    ("", "f(a=", "1", ")"), ("{", "1 ", "", ","), ("a, ", "7", "", "7"), ("", "0\n", "", "\n")], ids=str)
def test_every_reader_is_linear(launch, parts):
    daemon = launch()

    def cost(size):
        before = daemon.cpu_seconds()
        daemon.http().post("/v1/sessions?field=GF(4)",
                           parts[0] + parts[1] * (size // len(parts[1])) + parts[2] + parts[3] * size)
        return daemon.cpu_seconds() - before

    assert cost(800_000) < 24 * cost(100_000) + 0.2  # where a square would give 64


def test_the_longest_stretch_is_recorded(launch):
    http = launch().http()
    assert http.metric("longest_stretch_seconds") == 0
    http.get(hard_session(http, 200_000))
    assert 0 < http.metric("longest_stretch_seconds") < (10 if SANITIZED else 0.5)


@pytest.mark.parametrize("ballast", [0, 12_000_000], ids=["forked", "spawned"])
def test_a_killed_child_is_an_error_whatever_is_inherited(launch, ballast):
    daemon = launch(preexec_fn=lambda: signal.signal(signal.SIGCHLD, signal.SIG_IGN))
    http = daemon.http()
    hard_session(http, ballast)
    path, terms = SLOW["factors over Q"]
    asker = daemon.send(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(str(terms))}\r\n\r\n{terms}")
    child = until(daemon.children)[0]
    until(lambda: open(f"/proc/{child}/oom_score_adj").read() == "1000\n")
    assert open(f"/proc/{child}/cmdline").read().startswith("masseyd-child") == bool(ballast)
    os.kill(int(child), signal.SIGKILL)
    assert read_reply(asker).problem == (422, "limit_exceeded")
    test_work_in_another_process_gives_the_same(http)


def test_a_client_that_goes_ends_its_process(launch):
    daemon = launch()
    path, terms = SLOW["factors over Q"]
    asker = daemon.send(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(str(terms))}\r\n\r\n{terms}")
    until(daemon.children)
    asker.close()
    until(lambda: daemon.http().metric('problems_total{code="overloaded"}') == 1)
    assert daemon.children() == []


def test_work_in_another_process_gives_the_same(http):
    factors = http.solve(([0] * 59 + [1]) * 2, include="factors")["factors"]
    assert sorted(len(f["coefficients"]) - 1 for f in factors) == [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]
    assert http.solve([1], field="GF(2^1279)", modulus="x^1279+x^216+1").status == 200
    assert http.solve([1], field="GF(2^1279)", modulus="x^1279+x^215+1").problem == (400, "invalid_field")


def test_steps_that_would_be_too_long_are_refused_early(launch):
    http = launch("--max-memory=32MiB").http()  # too little to hold them until they pass their limit
    assert "fractions" in http.post("/v1/explain", DRAW.sample(range(10**9), 200))["detail"]


def test_asking_again_goes_further_over_q(launch, http):
    terms = DRAW.sample(range(2**32), 700)
    hurried = launch("--compute-timeout=20ms").http()
    session = hurried.create(terms=terms)
    assert hurried.get(session + "/polynomial").problem == (503, "compute_timeout")
    answer = until(lambda: hurried.get(session + "/polynomial").json.get("coefficients"), 200)
    assert answer == http.solve(terms)["coefficients"]


@pytest.mark.parametrize("query, terms, asked", [
    ("field=GF(7)&rows=320&columns=320&format=digits", "".join(DRAW.choices("0123456", k=8 * 320**2)), ""),
    ("field=GF(7)&rows=48&columns=48&format=digits", "".join(DRAW.choices("0123456", k=400 * 48**2)), "/polynomial"),
    (f"field={FIELD}", DRAW.sample(range(2**29), 700 if SANITIZED else 1500), "/guess"),
    ("", ([0] * 251 + [1]) * 2, "/polynomial?include=factors")], ids=["status", "generator", "guess", "factors"])
def test_asking_again_goes_further_than_any_one_step(launch, http, query, terms, asked):
    daemon = launch("--compute-timeout=30ms")
    hurried = daemon.http()
    for client in (http, hurried):
        client.call("DELETE", "/v1/sessions/again")
        assert client.call("PUT", "/v1/sessions/again?" + query, terms).status == 201
    path = "/v1/sessions/again" + asked
    assert hurried.get(path).problem == hurried.get(path).problem == (503, "compute_timeout")
    if not SANITIZED:  # it gives its CPU back meanwhile
        time.sleep(0.5)
        idle = daemon.cpu_seconds()
        time.sleep(0.5)
        assert daemon.cpu_seconds() - idle < 0.2
    assert until(lambda: (reply := hurried.get(path)).status == 200 and reply.json, 200) == http.get(path).json


def test_unfinished_work_gives_way(launch):
    http = launch("--compute-timeout=30ms").http()
    terms = DRAW.sample(range(2**29), 2500)
    session = http.create(field=FIELD, terms=terms)
    until(lambda: http.get(session).status == 200)
    for step in ("/polynomial", None):
        assert [http.get(session + "/guess").status for _ in range(3)] == [503] * 3
        until(lambda: http.get(session + step).status == 200 if step else http.call("DELETE", session))
    until(lambda: http.metric("memory_used_bytes") == 0)


@pytest.mark.parametrize("field", ["Q", "GF(2)", FIELD])
def test_a_full_daemon_reads_back_what_it_took(launch, store, field):
    flags = ("--store", store, "--max-memory=4MiB")
    daemon = launch(*flags)
    http = daemon.http()
    session, length = http.create(field=field), 0
    for size in (100_000, 5000, 100):
        while (reply := http.post(f"{session}/terms?encoding=u8", bytes(size - 1) + b"\1",
                                  Content_Type="application/octet-stream")).status == 200:
            length += size
        assert reply.problem == (422, "limit_exceeded")
    if store != "memory":
        daemon.stop()
        http = launch(*flags).http()
    assert http.get(session + "/terms?count=1")["terms"] == ["0"]
    assert 0 < len(http.get(session + "/terms")["terms"]) < length
    assert http.get(f"{session}/terms?from={length - 2}")["terms"] == strings([0, 1])
    assert http.get(session).status in (200, 422)


def test_a_status_that_can_never_fit_says_why(launch):
    http = launch("--max-memory=8MiB").http()
    session = http.create(field="GF(2^64-59)")
    while http.post(session + "/terms?encoding=u64le", DRAW.randbytes(80_000),
                    Content_Type="application/octet-stream").status == 200:
        continue
    reply = http.get(session)
    needed, held, allowed = (float(word) for word in reply["detail"].split() if "." in word)
    assert reply.problem == (422, "limit_exceeded") and needed + held > allowed


def test_head_on_events_has_no_length_and_no_body(daemon):
    connection = daemon.send(f"HEAD {daemon.http().create()}/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
    head, rest = connection.makefile("rb").read().split(b"\r\n\r\n", 1)
    assert b"text/event-stream" in head and b"Connection: close" in head and b"Length" not in head and rest == b""


def test_a_whole_url_as_the_target(daemon):
    assert read_reply(daemon.send("GET http://localhost:1/healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")).status == 200


@pytest.mark.parametrize("query, accept, expected", [
    ("", "application/octet-stream;q=0", "application/json"),
    ("", "application/octet-stream ; Q=0.0, */*", "application/json"),
    ("&encoding=u8", "application/json;q=0, application/octet-stream;q=0.5", "application/octet-stream"),
])
def test_weights_in_accept(http, query, accept, expected):
    assert http.post("/v1/solve?field=GF(7)" + query, "1 2", Accept=accept).type == expected
