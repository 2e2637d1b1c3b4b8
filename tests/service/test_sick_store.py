"""A sick store loses nothing, says so, and recovers."""

import concurrent.futures
import contextlib
import os
import random
import re
import sqlite3
import threading
import time
from pathlib import Path

import pytest

from harness import Events, free_port, read_reply, until
from postgres import Postgres
from relay import Relay
from sequences import FIELD, recurrent, strings
from writers import Writers

BINARY = {"Content_Type": "application/octet-stream"}


def upload(http, session, size):
    return http.post(session + "/terms?encoding=u64le", random.randbytes(size), **BINARY)


def fill_disk(http, session):
    for size in (1 << 19, 1 << 15, 1 << 10):
        until(lambda: upload(http, session, size).status == 503)


def size_of(folder):
    return sum(path.stat().st_size for path in folder.iterdir())


@pytest.mark.parametrize("room", [1 << 20, 1], ids=["full", "unwritable"])
def test_a_session_in_use_outlives_a_full_disk(launch, tmp_path, room):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db")
    http = daemon.http()
    session, filler = http.create(ttl=1, terms=[1, 2]), http.create(field=FIELD)
    daemon.limit_files(room)
    fill_disk(http, filler)
    assert http.get("/healthz").problem == (503, "store_unavailable")
    for _ in range(25):
        assert http.get(session)["length"] == 2 and len(http.get("/v1/sessions")["sessions"]) == 2
        time.sleep(0.1)
    daemon.limit_files()
    assert http.get("/healthz").status == 200
    for _ in range(10):
        assert http.get(session)["length"] == 2
        time.sleep(0.1)
    assert "takes writes again" in daemon.log and (room == 1 or "refuses writes" in daemon.log)


@pytest.mark.parametrize("expires", [False, True])
def test_space_is_freed_when_there_is_none(launch, tmp_path, expires):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db")
    http = daemon.http()
    large, later = http.create(field=FIELD, ttl=2 * expires), http.create(field=FIELD)
    assert upload(http, large, 20 << 20).status == upload(http, later, 1 << 20).status == 200
    daemon.limit_files(22 << 20)
    fill_disk(http, later)
    kept = http.get(later + "/terms")["terms"]
    assert expires or http.call("DELETE", large).status == 204
    until(lambda: size_of(tmp_path) < 6 << 20)
    assert http.get("/healthz").status == upload(http, later, 1 << 20).status == 200
    daemon.kill()
    assert launch("--store", f"sqlite:{tmp_path}/s.db").http().get(f"{later}/terms?count={len(kept)}")["terms"] == kept


def test_a_small_append_after_a_large_one_reads_little(launch, tmp_path):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db")
    http = daemon.http()
    session = http.create(field=FIELD)
    upload(http, session, 30 << 20)

    def bytes_read():
        return int(re.search(r"rchar: (\d+)", Path(f"/proc/{daemon.process.pid}/io").read_text())[1])

    before = bytes_read()
    assert all(http.post(session + "/terms", [1]).status == 200 for _ in range(20))
    assert bytes_read() - before < 20 * 100_000


def test_a_backup_ends_while_terms_come(launch, tmp_path):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db")
    terms = recurrent(3, 3000)[0]
    session = daemon.http().create(field=FIELD, terms=terms[:9])
    with Writers(daemon.port, session, terms, rounds=1) as writers:
        writers.run_a_round()
        sqlite3.connect(tmp_path / "s.db").execute(f"VACUUM INTO '{tmp_path}/copy.db'")
    copied = launch("--store", f"sqlite:{tmp_path}/copy.db").http().get(session + "/terms")["terms"]
    assert len(copied) >= 9 and copied == strings(terms[:len(copied)])


@contextlib.contextmanager
def locked(postgres, uri):
    with concurrent.futures.ThreadPoolExecutor() as pool:
        pool.submit(postgres.sql, uri, "BEGIN; LOCK massey_sessions; SELECT pg_sleep(100)")
        sleeper = until(lambda: postgres.sql(uri, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        try:
            yield
        finally:
            postgres.sql(uri, f"SELECT pg_cancel_backend({sleeper})")


def test_a_locked_table_holds_no_request_and_no_more_connections(launch, postgres):
    uri = postgres.new_database()
    daemon = launch("--store", uri, "--compute-timeout=100ms")
    session = daemon.http().create()
    count = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'masseyd' AND datname = current_database()"
    with locked(postgres, uri):
        for _ in range(3):
            askers = [daemon.ask(session) for _ in range(16)]
            assert {read_reply(asker).problem for asker in askers} == {(503, "store_unavailable")}
        assert int(postgres.sql(uri, count)) <= 13
    until(lambda: daemon.http().post(session + "/terms?offset=0", [1]).status == 200)


def test_a_session_that_is_deleted_while_it_loads_is_not_found(launch, postgres):
    uri = postgres.new_database()
    session, reader = launch("--store", uri).http().create(terms=[1, 2]), launch("--store", uri)
    deletion = """BEGIN; LOCK massey_batches;
        DO $$ BEGIN WHILE NOT EXISTS (SELECT FROM pg_locks WHERE NOT granted) LOOP PERFORM pg_sleep(0.01); END LOOP;
        END $$; DELETE FROM massey_batches; DELETE FROM massey_sessions; COMMIT"""
    with concurrent.futures.ThreadPoolExecutor() as pool:
        deleted = pool.submit(postgres.sql, uri, deletion)
        until(lambda: postgres.sql(uri, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        assert reader.http().get(session).problem == (404, "not_found")
        deleted.result()


def test_a_stalled_store_does_not_hold_up_a_stop(launch, postgres):
    uri = postgres.new_database()
    daemon = launch("--store", uri, "--drain-timeout=100ms")
    session = daemon.http().create()
    with locked(postgres, uri):
        asker = daemon.ask(session)
        until(lambda: int(postgres.sql(uri, "SELECT count(*) FROM pg_locks WHERE NOT granted")) >= 2)
        daemon.stop()
        assert read_reply(asker).problem == (503, "overloaded")


def test_expiry_works_in_pieces(launch, postgres):
    uri = postgres.new_database()
    http = launch("--store", uri).http()
    postgres.sql(uri, """
        CREATE FUNCTION bounded() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            ASSERT (SELECT count(*) FROM gone) <= 20000; RETURN NULL; END $$;
        CREATE TRIGGER bounded AFTER DELETE ON massey_batches REFERENCING OLD TABLE AS gone
            EXECUTE FUNCTION bounded();
        INSERT INTO massey_sessions SELECT k, '', k, 'Q', NULL, -1, 16, 1, 1, 30000 FROM generate_series(1, 3) k;
        INSERT INTO massey_batches (key, revision, start, length, terms)
            SELECT k, r, r - 1, 1, '1,' FROM generate_series(1, 3) k, generate_series(1, 30000) r""")
    until(lambda: postgres.sql(uri, "SELECT count(*) FROM massey_sessions") == "0", 100)
    assert http.get("/healthz").status == 200


def test_a_node_waits_for_its_database_and_a_session_in_use_outlives_an_outage(launch, postgres):
    uri = postgres.new_database()
    first = launch("--store", uri)
    session = first.http().create(ttl=2, terms=[1])
    statuses, done = [], threading.Event()

    def use():
        while not done.wait(0.1):
            statuses.append(first.http().get(session).status)

    user = threading.Thread(target=use)
    user.start()
    try:
        postgres.crash()
        try:
            late = launch("--store", uri).http()
            assert late.get("/healthz").problem == (503, "store_unavailable") and late.solve([1, 2]).status == 200
            until(lambda: statuses.count(503) > 25)
        finally:
            postgres.start()
        until(lambda: late.get("/healthz").status == 200)
        until(lambda: first.http().get(session).status == late.get(session).status == 200)
    finally:
        done.set()
        user.join()
    assert set(statuses) <= {200, 503}


def test_a_node_follows_a_failover_and_never_uses_a_standby(launch, postgres):
    with Postgres() as old, Postgres(standby_of=old) as new:
        old.new_database()
        until(lambda: new.sql("postgres", "SELECT 1 FROM pg_database WHERE datname = 'd1'"))
        http = launch("--store", f"postgresql://massey@127.0.0.1:{new.port},127.0.0.1:{old.port}/d1").http()
        session = http.create(terms=[1, 2])
        until(lambda: new.sql("d1", "SELECT count(*) FROM pg_tables WHERE tablename = 'massey_batches'") == "1"
              and new.sql("d1", "SELECT count(*) FROM massey_batches") == "1")
        old.crash()
        assert http.get("/healthz").status == http.get(session).status == 503
        new.run("pg_ctl", "promote", "--wait")
        old.start()
        until(lambda: http.get("/healthz").status == 200)
        assert http.post(session + "/terms", [4])["length"] == 3
        assert new.sql("d1", "SELECT count(*) FROM massey_batches") == "2"


def test_a_silent_connection_is_noticed(launch, postgres):
    uri = postgres.new_database()
    writer = launch("--store", uri).http()
    with Relay(postgres.port) as relay:
        watcher = launch("--store", uri.replace(str(postgres.port), str(relay.port)))
        until(lambda: "connected to PostgreSQL" in watcher.log)
        session = writer.create()
        events = Events(watcher, session)
        events.next()
        relay.silence()
        writer.post(session + "/terms", [1])
        assert events.next()[1]["length"] == 1 and "lost PostgreSQL" in watcher.log


def test_a_role_with_only_data_privileges(launch, postgres):
    uri = postgres.new_database()
    launch("--store", uri)
    postgres.sql(uri, "CREATE ROLE plain LOGIN;"
                      "GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO plain")
    http = launch("--store", uri.replace("massey@", "plain@")).http()
    assert http.call("DELETE", http.create(terms=[1])).status == 204


def test_listing_loads_no_session(launch, durable_store):
    daemon = launch("--store", durable_store)
    http, draw = daemon.http(), random.Random(1)
    upload(http, http.create(field=FIELD), 8 << 20)
    for _ in range(30):
        session = http.create(field="GF(2^127)", modulus="x^127+x+1", terms=[1] * draw.randrange(3))
        for _ in range(draw.randrange(9)):
            http.post(f"{session}/terms?offset={draw.randrange(12)}", [1] * draw.randrange(5))
    listed = http.get("/v1/sessions")["sessions"]
    assert all(each.items() <= http.get("/v1/sessions/" + each["id"]).json.items() for each in listed)
    daemon.stop()
    http = launch("--store", durable_store, "--max-memory=4MiB").http()
    assert http.get("/v1/sessions")["sessions"] == listed and http.metric("sessions_in_memory") == 0


def test_nothing_acknowledged_is_lost_in_a_mix_of_faults(launch, durable_store, request, tmp_path):
    faults = int(os.environ.get("MASSEY_FAULTS", 12))
    seed = int(os.environ.get("MASSEY_SEED", random.randrange(1 << 32)))
    print(f"MASSEY_SEED={seed}")
    draw = random.Random(seed)
    daemon = launch("--store", durable_store, port=free_port())
    terms, polynomial = recurrent(10, 300 * (faults + 1), seed)
    session = daemon.http().create(field=FIELD)

    def kill():
        daemon.kill()
        daemon.start()

    def fill():
        size = Path(durable_store.removeprefix("sqlite:")).stat().st_size
        daemon.limit_files(draw.choice([1000, draw.randrange(size), size]))
        time.sleep(draw.random() / 10)
        draw.choice([kill, daemon.limit_files])()

    def restart_database():
        request.getfixturevalue("postgres").crash()
        request.getfixturevalue("postgres").start()

    def stop_when_full():
        daemon.limit_files(Path(durable_store.removeprefix("sqlite:")).stat().st_size)
        daemon.stop()
        daemon.start()

    def lock_session():
        request.getfixturevalue("postgres").sql(
            durable_store, f"SELECT FROM massey_sessions FOR UPDATE; SELECT pg_sleep({draw.random() / 3})")

    def lose_standby():
        postgres = request.getfixturevalue("postgres")
        postgres.configure(synchronous_standby_names="absent")
        time.sleep(draw.random() / 3)
        postgres.sql(durable_store, f"SELECT pg_{draw.choice(['cancel', 'terminate'])}_backend(pid)"
                                    " FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
        postgres.configure(synchronous_standby_names="")

    own = [restart_database, lock_session, lose_standby] if "://" in durable_store else [fill, stop_when_full]
    with Writers(daemon.port, session, terms, rounds=faults + 1, seconds=240 + faults) as writers:
        for _ in range(faults):
            writers.run_a_round()
            draw.choice([kill, *own])()
    kill()
    assert daemon.http().get(session + "/terms")["terms"] == strings(terms)
    assert daemon.http().get(session + "/polynomial")["coefficients"] == polynomial
