"""Short work passes long work, and names share the CPUs. Order and shares are tested here; times are benchmarks."""

import os
import random
import select

import pytest

from harness import SANITIZED, read_reply, until
from sequences import FIELD

DRAW = random.Random(1)
ENDLESS = " ".join(str(DRAW.getrandbits(29)) for _ in range(30000))


def ask(daemon, token, path, body):
    return daemon.send(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n"
                       f"Content-Length: {len(body)}\r\n\r\n{body}")


def ask_endlessly(daemon, token):
    return ask(daemon, token, f"/v1/guess?field={FIELD}&max_order=900&max_degree=900", ENDLESS)


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(f"alice {'a' * 32}\nbob {'b' * 32}\n")
    return "--token-file", tmp_path / "tokens"


@pytest.mark.parametrize("named", [False, True])
def test_short_work_passes_a_full_queue(launch, tokens, named):
    daemon = launch("--compute-threads=2", "--max-queue=4", *tokens * named)
    other = daemon.http("b" * 32)
    askers = [ask_endlessly(daemon, "a" * 32) for _ in range(8)]
    until(lambda: other.metric('problems_total{code="overloaded"}') == 2, 100)
    assert (other.metric("compute_running"), other.metric("compute_queued")) == (2, 4)
    before = other.metric("handovers_total")
    assert other.solve(DRAW.sample(range(2**29), 4000), field=FIELD)["degree"] == 2000
    assert other.metric("handovers_total") > before
    long = other.solve([DRAW.getrandbits(64) for _ in range(20_000)], field="Z/2^64")
    assert long.status == (200 if named else 503)  # a name of its own has a place of its own
    assert [read_reply(asker).status for asker in select.select(askers, [], [], 0)[0]] == [503, 503]
    for asker in askers:
        asker.close()


def test_names_share_the_cpu_evenly(launch, tokens):
    """Bob's one solve gets half of one CPU, where a share by requests would be a fifth."""
    cpu = min(os.sched_getaffinity(0))
    daemon = launch(*tokens, preexec_fn=lambda: os.sched_setaffinity(0, {cpu}))
    bob, terms = daemon.http("b" * 32), [DRAW.getrandbits(64) for _ in range(10_000 if SANITIZED else 60_000)]
    askers = [ask_endlessly(daemon, "a" * 32) for _ in range(4)]
    until(lambda: bob.metric("compute_running") == 4)
    before = daemon.ticks_by_thread()
    assert bob.solve(terms, field="Z/2^64").status == 200
    used = daemon.ticks_by_thread() - before
    assert bob.metric("compute_running") == 4
    assert 0.3 < max(used.values()) / used.total() < 0.75, used
    for asker in askers:
        asker.close()
