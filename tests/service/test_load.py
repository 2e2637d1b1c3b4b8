"""Everything at once. CI also runs this under ThreadSanitizer."""

import concurrent.futures
import os
import random

from harness import SANITIZED, Http, until
from sequences import FIELD, recurrent

TERMS, _ = recurrent(400, 3000)
ROUNDS = int(os.environ.get("MASSEY_SOAK_ROUNDS", 3))


def act(daemon, http, draw):
    number = draw.randrange(5)
    session, start = f"/v1/sessions/s{number}", draw.choice([0, draw.randrange(3000)])
    terms = TERMS[start:start +
                  draw.choice([2, 100, 1500])] if number else [2**70 + i for i in range(start, start + 50)]
    kind = draw.randrange(10)
    if kind == 0:
        with daemon.ask(f"{session}/events") as watcher:
            return int(watcher.recv(100).split()[1])
    reply = http.call(*[
        ("PUT", session, {"field": FIELD if number else "Q"}),
        ("DELETE", session) if draw.randrange(3) == 0 else ("PUT", session, {"field": FIELD if number else "Q"}),
        ("POST", f"{session}/terms?offset={start}", terms),
        ("POST", f"{session}/terms?offset={start}&evaluate=true", terms),
        ("GET", session + "?wait=0.01"), ("GET", session + "/polynomial?next=3&include=profile"),
        ("GET", session + "/terms?count=50"), ("GET", "/v1/sessions"), ("GET", "/metrics"),
    ][kind - 1])
    assert reply.status < 500, reply.json
    return reply.status


def run_round(daemon, seed):
    def client(number):
        http, draw = daemon.http(), random.Random(seed * 100 + number)
        return {act(daemon, http, draw) for _ in range(120)}

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert set().union(*pool.map(client, range(8))) <= {200, 201, 204, 404}
    http = daemon.http()
    for number in range(5):
        http.call("DELETE", f"/v1/sessions/s{number}")
    until(lambda: http.metric("memory_used_bytes") == 0 == http.metric("sessions_in_memory"))
    return daemon.status_line("VmRSS")


def test_a_mixed_load_leaves_nothing_behind(launch, store, monkeypatch):
    """Under a sanitizer, leaks are its business, and its quarantine makes the process grow."""
    monkeypatch.setattr(Http, "check", None)  # which would slow the clients to a crawl
    daemon = launch("--store", store)
    resident = [run_round(daemon, seed) for seed in range(ROUNDS)]
    print("resident KiB after each round:", resident)
    assert SANITIZED or resident[-1] < resident[len(resident) // 3] + 16_000
