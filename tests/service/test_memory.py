"""What the daemon holds and uses is what its budget counts, at extreme shapes too."""

import concurrent.futures
import gzip
import random
import resource

import pytest

from harness import SANITIZED
from sequences import FIELD

MIB = 1 << 20
UNCOUNTED = 24 * MIB  # the constant of docs/operations.md
DRAW = random.Random(1)
WIDE, HUGE = "GF(2^3217-1)", "GF(2^1279)&modulus=x^1279+x^216+1"


def digits(count, base=7):
    return "".join(DRAW.choices("0123456789"[:base], k=count))


def numbers(count, bits):
    return " ".join(str(DRAW.getrandbits(bits)) for _ in range(count))


def create(query, body="", copies=1, ask=None):
    def run(http):
        for _ in range(copies):
            reply = http.post("/v1/sessions?" + query, body() if callable(body) else body)
            assert reply.status == 201, reply.body
            assert ask is None or http.get(reply.headers["Location"] + ask).status == 200
    return run


def post(path, body, **headers):
    def run(http):
        reply = http.post(path, body(), **headers)
        assert reply.status == 200, reply.body[:300]
    return run


def gaps(http):
    session = http.create(field=WIDE)
    for offset in range(1, 2000, 2):
        http.post(f"{session}/terms?offset={offset}", "1")


SHAPES = {
    "empty wide matrices": create(f"field={WIDE}&rows=512&columns=512", copies=40),
    "their polynomial": create(f"field={WIDE}&rows=2&columns=256", ask="/polynomial"),
    "a square term": create("field=GF(7)&rows=256&columns=256&format=digits", lambda: digits(2**16), 2, ""),
    "tall matrices": create("field=GF(7)&rows=128&columns=1&format=digits", lambda: digits(128 * 70), 2, ""),
    "flat matrices of bits": create("field=GF(2)&rows=1&columns=512", lambda: digits(512 * 130, 2), 1, "/polynomial"),
    "empty extensions": create("field=GF(3^239)", copies=600, ask=""),
    "empty tabulated extensions": create("field=GF(2^16)", copies=300, ask=""),
    "a wide extension": create(f"field={HUGE}", lambda: numbers(600, 1279), 2, "/polynomial"),
    "a wide prime": create(f"field={WIDE}", lambda: numbers(1000, 3200), 2, "/polynomial"),
    "a ring of many primes": create("field=Z/614889782588491410", lambda: numbers(30000, 59), 2, "/polynomial"),
    "a ring of many levels": create("field=Z/2^512", lambda: numbers(100, 512), 2, "/polynomial"),
    "rationals": create("", lambda: numbers(400, 64), 2, "/polynomial"),
    "rationals just past a word": create("", lambda: "4611686018427387905/3 " * 500_000, 2, "/terms"),
    "bits": create("field=GF(2)", lambda: digits(4_000_000, 2), 2, "/polynomial?include=text,profile"),
    "gaps": gaps,
    "a solve": post(f"/v1/solve?field={FIELD}&include=text,latex,generating_function", lambda: numbers(500_000, 29)),
    "a gzip": post("/v1/solve", lambda: gzip.compress(b"1 2" + b" " * (60 * MIB)), Content_Encoding="gzip"),
    "a printout": post("/v1/solve", lambda: "array([" + "np.int64(1), " * 500_000 + "1])"),
    "many sequences": post("/v1/solve-many?field=GF(7)&split=2&format=digits", lambda: digits(600_000)),
    "a guess": post(f"/v1/guess?field={FIELD}&kinds=algebraic,corrected", lambda: numbers(200_000, 29)),
    "a prediction": post("/v1/predict?recurrence=1,1&count=20000", lambda: "0 1"),
    "steps": post(f"/v1/explain?field={WIDE}", lambda: numbers(60, 3200)),
    "an algebra": post("/v1/algebra/minimal-polynomial", lambda: {"splitting": "x^6-x-1", "element": "x1+2*x2+3*x3"}),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_resident_memory_stays_near_what_is_counted(launch, shape):
    daemon = launch("--max-memory=1GiB")
    http, idle = daemon.http(), daemon.status_line("VmRSS")
    SHAPES[shape](http)
    grown = 1024 * (daemon.status_line("VmHWM") - idle)
    assert SANITIZED or grown <= 1.25 * http.metric("memory_peak_bytes") + UNCOUNTED


@pytest.mark.parametrize("threads, query, size", [
    (2, "GF(2^60-93)&rows=16&columns=16&encoding=u8", 256 * 2048),
    (8, f"{FIELD}&rows=32&columns=32&encoding=u8", 1024 * 1024),
    (32, "GF(2)&rows=64&columns=64&encoding=bits", 512 * 2048)])
def test_resident_memory_of_many_threads_is_counted(launch, threads, query, size):
    daemon = launch(f"--solve-threads={threads}")
    http, idle = daemon.http(), daemon.status_line("VmRSS")
    post("/v1/solve?coefficients=false&field=" + query, lambda: DRAW.randbytes(size),
         Content_Type="application/octet-stream")(http)
    grown = 1024 * (daemon.status_line("VmHWM") - idle)
    assert SANITIZED or grown <= 1.25 * http.metric("memory_peak_bytes") + UNCOUNTED


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_the_default_budget_fits_a_small_cap(launch, limit):
    cap = None if SANITIZED else lambda: resource.setrlimit(limit, (256 * MIB, 256 * MIB))
    daemon = launch(*["--max-memory=64MiB"] * SANITIZED, preexec_fn=cap)
    bodies = [gzip.compress(b"1 " * size) for size in (127 * MIB, 20 * MIB, 2 * MIB, MIB // 4)]

    def send(body):
        return daemon.http().post("/v1/solve?field=GF(7)", body, Content_Encoding="gzip").status

    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert set(pool.map(send, bodies * 4)) <= {200, 422, 503}
    assert (send(bodies[0]), send(bodies[-1])) == (422, 200)


def test_one_name_cannot_hold_more_than_its_share(launch, store, tmp_path):
    (tmp_path / "tokens").write_text(f"alice {'a' * 32}\nbob {'b' * 32}\n")
    daemon = launch("--store", store, "--token-file", tmp_path / "tokens", "--max-name-memory=2MiB")
    alice, bob = daemon.http("a" * 32), daemon.http("b" * 32)
    kept = bob.create(field=FIELD, terms=[1] * 50_000)
    replies = [alice.post("/v1/sessions", {"field": FIELD, "terms": [1] * 50_000}) for _ in range(12)]
    assert (replies[-1].status == 201) == (store != "memory")  # stored sessions make way, and load again
    assert alice.metric("memory_sessions_bytes") < 2.7 * MIB and bob.get(kept)["degree"] == 1
    first = replies[0].headers["Location"]
    refusal = alice.post(first + "/terms", [1] * 300_000)
    assert refusal.problem == (422, "limit_exceeded") and "max-name-memory" in refusal["detail"]
    assert alice.get(first)["length"] == 50_000
    for reply in replies:
        alice.call("DELETE", reply.headers["Location"] or first)
    assert alice.post("/v1/sessions", {"field": FIELD, "terms": [1] * 100_000}).status == 201
