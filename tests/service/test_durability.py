"""What has been acknowledged stays."""

import resource
import shutil
import sqlite3
import subprocess

import pytest

from harness import BUILD, ROOT, free_port, until
from sequences import FIELD, fibonacci, recurrent, strings
from writers import Writers

FIXTURES = ROOT / "tests" / "fixtures"
FIXTURE = FIXTURES / "schema-1.db"
STORED = {
    "rationals": ({"degree_bound": 9}, ["-3/7", "0", str(-10**40), "1/" + str(3**50)]),
    "bits": ({"field": "GF(2)", "confirmations": 5}, list("1101" * 20 + "1")),
    "word": ({"field": FIELD}, strings(fibonacci(30))),
    "large": ({"field": "GF(2^255-19)"}, ["1", str(2**255 - 20)]),
    "bytes": ({"field": "GF(2^8)", "modulus": "x^8+x^4+x^3+x+1"}, ["87", "193", "255"]),
    "extension": ({"field": "GF(3^5)"}, ["242", "0", "3"]),
}


def fill(http):
    """Makes what the fixture holds: each session's terms, and its first again behind a gap."""
    for id, (settings, terms) in STORED.items():
        assert http.call("PUT", f"/v1/sessions/{id}", settings | {"ttl": 0, "terms": terms[:1]}).status == 201
        http.post(f"/v1/sessions/{id}/terms", terms[1:])
        http.post(f"/v1/sessions/{id}/terms?offset={10**15}", terms[:1])


def check_whole(http):
    assert [s["id"] for s in http.get("/v1/sessions")["sessions"]] == sorted(STORED)
    for id, (settings, terms) in STORED.items():
        assert http.get(f"/v1/sessions/{id}/terms")["terms"] == terms
        assert http.get(f"/v1/sessions/{id}")["missing"] == [[len(terms), 10**15]]
        assert http.post(f"/v1/sessions/{id}/terms?offset={10**15}", terms[:1])["pending"] == 1
        assert http.call("PUT", f"/v1/sessions/{id}", settings | {"ttl": 0}).status == 200
    assert http.get("/v1/sessions/word/polynomial")["degree"] == 2


def test_everything_survives_a_kill(launch, durable_store):
    daemon = launch("--store", durable_store)
    fill(daemon.http())
    daemon.http().call("DELETE", daemon.http().create(terms=[1]))
    daemon.kill()
    http = launch("--store", durable_store).http()
    assert (http.metric("sessions"), http.metric("sessions_in_memory")) == (len(STORED), 0)
    check_whole(http)


def fill_schema_2(http):
    """Adds what the second fixture has besides: a ring, and matrices with one column ahead."""
    http.call("PUT", "/v1/sessions/z-ring", {"field": "Z/10^30", "ttl": 0, "terms": [1, 10**29]})
    http.call("PUT", "/v1/sessions/z-matrix", {"field": "GF(7)", "ttl": 0, "rows": 2, "columns": 2})
    http.post("/v1/sessions/z-matrix/terms", [[[1, 2], [3, 4]]])
    http.post("/v1/sessions/z-matrix/terms?column=1", "5 6 0 1")


def check_schema_2(http):
    assert http.get("/v1/sessions/z-ring/terms")["terms"] == strings([1, 10**29])
    assert http.post("/v1/sessions/z-matrix/terms?column=0&offset=1", "2 2")["column_lengths"] == [2, 3]
    assert http.get("/v1/sessions/z-matrix/terms")["terms"] == [[["1", "2"], ["3", "4"]], [["2", "5"], ["2", "6"]]]
    for id in ("z-ring", "z-matrix"):
        assert http.call("DELETE", f"/v1/sessions/{id}").status == 204


@pytest.mark.parametrize("version", [1, 2])
def test_a_released_store_opens(launch, durable_store, version, request):
    fixture = FIXTURES / f"schema-{version}.db"
    if durable_store.startswith("sqlite:"):
        shutil.copyfile(fixture, durable_store.removeprefix("sqlite:"))
    else:
        request.getfixturevalue("postgres").restore(durable_store, fixture.with_suffix(".sql"))
    http = launch("--store", durable_store).http()
    if version == 2:
        check_schema_2(http)
    check_whole(http)


def test_no_acknowledged_term_is_lost_in_twenty_kills(launch, tmp_path):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db", port=free_port())
    terms, polynomial = recurrent(40, 6000)
    session = daemon.http().create(field=FIELD)
    with Writers(daemon.port, session, terms, rounds=21) as writers:
        for _ in range(20):
            writers.run_a_round()
            daemon.kill()
            daemon.start()
    assert daemon.http().get(session + "/terms")["terms"] == strings(terms)
    assert daemon.http().get(session + "/polynomial")["coefficients"] == polynomial


def test_sessions_leave_memory_under_pressure(launch, durable_store):
    http = launch("--store", durable_store, "--max-memory=16MiB").http()
    batch = list(range(50_000))
    sessions = [http.create(field=FIELD, terms=[number] + batch) for number in range(40)]
    assert http.metric("sessions_in_memory") < 25
    until(lambda: http.metric("sessions") == 40)  # a node counts again every few seconds
    for number, session in enumerate(sessions):
        assert http.get(session + "/terms?count=2")["terms"] == [str(number), "0"]
        assert http.post(session + "/terms", [7])["length"] == 50_002


def test_a_full_disk(launch, tmp_path):
    store = f"sqlite:{tmp_path}/s.db"
    daemon = launch("--store", store)
    http, pid = daemon.http(), daemon.process.pid
    session, length = http.create(field=FIELD), 0
    unlimited = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (300_000, unlimited[1]))
    while (reply := http.post(session + "/terms", list(range(length, length + 5000)))).status == 200:
        length += 5000
        assert length < 100_000
    assert (reply.problem, reply.headers["Retry-After"]) == ((503, "store_unavailable"), "1")
    assert http.post("/v1/sessions", {"terms": [1] * 100_000}).status == 503
    assert (http.get(session)["length"], http.metric("sessions")) == (length, 1)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, unlimited)
    assert http.post(session + "/terms", [length])["length"] == length + 1
    daemon.kill()
    assert launch("--store", store).http().get(session + "/terms")["terms"] == strings(range(length + 1))


def refusal(store):
    result = subprocess.run([BUILD / "masseyd", "--listen=127.0.0.1:0", "--store", store],
                            capture_output=True, text=True, timeout=60)
    assert result.returncode == 1
    return result.stderr


def test_a_second_daemon_on_one_file_is_refused(launch, tmp_path):
    first = launch("--store", f"sqlite:{tmp_path}/s.db")
    (tmp_path / "alias.db").symlink_to("s.db")
    assert "in use" in refusal(f"sqlite:{tmp_path}/alias.db")
    assert first.http().create() and "keeps nothing" not in first.log


@pytest.mark.parametrize("script, reason", [("PRAGMA user_version = 4", "newer"),
                                            ("CREATE TABLE other (x)", "another program")])
def test_a_foreign_file_is_refused_untouched(tmp_path, script, reason):
    sqlite3.connect(tmp_path / "s.db").executescript(script)
    before = (tmp_path / "s.db").read_bytes()
    assert reason in refusal(f"sqlite:{tmp_path}/s.db")
    assert (tmp_path / "s.db").read_bytes() == before


def test_a_newer_postgresql_schema_is_refused(launch, postgres):
    uri = postgres.new_database()
    launch("--store", uri)
    postgres.sql(uri, "UPDATE massey_schema SET version = 4")
    assert "newer" in refusal(uri)


def test_a_password_is_not_logged(launch, postgres):
    assert "secret" not in launch("--store", f"postgresql://me:secret@127.0.0.1:{free_port()}/none").log
    assert "secret" not in refusal(f"postgresql://me:secret@127.0.0.1:{postgres.port}/none")
    assert "secret" not in refusal("postgresql://me:secret@[127.0.0.1/none")


def test_damaged_terms_are_not_served(launch, tmp_path):
    shutil.copyfile(FIXTURE, tmp_path / "s.db")
    sqlite3.connect(tmp_path / "s.db").executescript("UPDATE massey_batches SET terms = x'ffffffffffffffff'")
    http = launch("--store", f"sqlite:{tmp_path}/s.db").http()
    for id in ("rationals", "word", "large"):
        assert http.get(f"/v1/sessions/{id}").problem == (503, "store_unavailable")


def test_expired_sessions_leave_the_file(launch, tmp_path):
    http = launch("--store", f"sqlite:{tmp_path}/s.db", "--session-ttl=1").http()
    http.create(terms=[1, 2])
    until(lambda: http.metric("sessions") == 0 == http.metric("sessions_in_memory"))
    until(lambda: sqlite3.connect(tmp_path / "s.db").execute("SELECT count(*) FROM massey_batches").fetchone() == (0,))
