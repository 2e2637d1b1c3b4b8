"""PostgreSQL with a synchronous standby, with stuck transactions, and at a node's start."""

import concurrent.futures
import contextlib
import os
import shutil
import socket
import struct
import subprocess
import threading
import time

import pytest

from harness import BUILD, free_port, until
from postgres import Postgres

WAITING = "SELECT pid FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
CONNECTIONS = "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'masseyd'"


@pytest.fixture
def pair(postgres):
    """A primary, its synchronous standby, and the URI of both."""
    with Postgres() as primary:
        primary.new_database()
        with Postgres(standby_of=primary) as standby:
            primary.configure(synchronous_standby_names="*")
            until(lambda: primary.sql("d1", "SELECT sync_state FROM pg_stat_replication") == "sync")
            yield primary, standby, f"postgresql://massey@127.0.0.1:{primary.port},127.0.0.1:{standby.port}/d1"


def ended_by(function, primary, request):
    """The reply to a request whose commit is ended while it waits for the standby."""
    with concurrent.futures.ThreadPoolExecutor() as pool:
        reply = pool.submit(request)
        while not reply.done():
            primary.sql("d1", f"SELECT {function}(pid) FROM ({WAITING}) AS waiting")
        return reply.result()


@pytest.mark.parametrize("function", ["pg_terminate_backend", "pg_cancel_backend"])
def test_a_repeat_is_as_safe_as_a_first_write(launch, pair, function):
    primary, standby, uri = pair
    daemon = launch("--store", uri)
    http = daemon.http()
    session = http.create(terms=[1, 2])
    standby.crash()
    for _ in range(2):
        assert ended_by(function, primary, lambda: http.post(session + "/terms?offset=2", [4, 8])).status == 503
        assert ended_by(function, primary, lambda: http.call("PUT", "/v1/sessions/late", {})).status == 503
    assert http.get(session)["length"] == 4  # the primary shows them, and the node now holds them
    primary.crash()
    standby.start()
    standby.run("pg_ctl", "promote", "--wait")
    other = launch("--store", uri).http()
    assert until(lambda: other.post(session + "/terms?offset=4", [16]).json.get("pending")) == 1
    until(lambda: http.post(session + "/terms?offset=2", [4, 8]).status == 200)
    assert other.get(session + "/terms")["terms"] == ["1", "2", "4", "8", "16"]
    primary.start()


def test_commits_that_wait_for_a_standby_take_no_more_connections(launch, pair):
    primary, standby, uri = pair
    daemon = launch("--store", uri)
    http = daemon.http()
    session = http.create(terms=[1, 2])
    standby.crash()
    with concurrent.futures.ThreadPoolExecutor(12) as pool:
        assert set(pool.map(lambda _: daemon.http().post("/v1/sessions").status, range(12))) == {503}
    for _ in range(20):
        assert http.post(session + "/terms?offset=2", [4]).status == http.get("/healthz").status == 503
        assert http.get(session)["length"] == 2 and int(primary.sql("d1", CONNECTIONS)) <= 13
    standby.start()
    until(lambda: http.post(session + "/terms?offset=2", [4]).status == http.get("/healthz").status == 200)


def test_a_locked_session_holds_up_no_other(launch, postgres):
    uri = postgres.new_database()
    daemon = launch("--store", uri)
    http = daemon.http()
    locked, free = http.call("PUT", "/v1/sessions/locked", {}).headers["Location"], http.create()
    with concurrent.futures.ThreadPoolExecutor(30) as pool:
        pool.submit(postgres.sql, uri,
                    "SELECT FROM massey_sessions WHERE id = 'locked' FOR UPDATE; SELECT pg_sleep(100)")
        holder = until(lambda: postgres.sql(uri, "SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        try:
            assert daemon.http().post(locked + "/terms", [1]).problem == (503, "store_unavailable")
            waiting = [pool.submit(daemon.http().post, f"{locked}/terms?offset={i}", [i]) for i in range(20)]
            until(lambda: http.metric("watchers") >= 10)
            assert [http.post(free + "/terms", [1]).status for _ in range(10)] == [200] * 10
            assert http.get("/healthz").status == 200 and not any(each.done() for each in waiting)
        finally:
            postgres.sql(uri, f"SELECT pg_cancel_backend({holder})")
        assert {each.result().status for each in waiting} == {200}
    assert http.get(locked)["length"] == 20


@contextlib.contextmanager
def refusing_server(state, message):
    """Speaks just enough of PostgreSQL's protocol to turn every client away."""
    body = f"SSCHWERWIEGEND\0VFATAL\0C{state}\0M{message}\0\0".encode()

    def serve():
        with contextlib.suppress(OSError):
            while True:
                with listener.accept()[0] as client:
                    client.recv(1000)
                    client.sendall(b"E" + struct.pack(">I", len(body) + 4) + body)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield f"postgresql://massey@127.0.0.1:{listener.getsockname()[1]}/d?sslmode=disable&gssencmode=disable"
        listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize("state, message, waits", [
    ("57P03", "das Datenbanksystem startet", True), ("53300", "FATAL: keine freien Plätze", True),
    ("08P01", "FATAL: the pooler has no server", True), ("28P01", "too many wrong passwords", False),
    ("3D000", "Datenbank »d« existiert nicht", False)])
def test_a_starting_node_goes_by_the_code_and_not_the_words(launch, state, message, waits):
    with refusing_server(state, message) as uri:
        if waits:
            assert launch("--store", uri).http().get("/healthz").problem == (503, "store_unavailable")
        else:
            done = subprocess.run([BUILD / "masseyd", "--store", uri, "--listen=127.0.0.1:0"], capture_output=True,
                                  timeout=30)
            assert done.returncode == 1 and message[-10:].encode() in done.stderr


def test_a_node_waits_while_its_role_has_no_connection_left(launch, postgres):
    uri = postgres.new_database()
    postgres.sql(uri, "CREATE ROLE crowded LOGIN CONNECTION LIMIT 0; GRANT ALL ON SCHEMA public TO crowded")
    http = launch("--store", uri.replace("massey@", "crowded@")).http()
    assert http.get("/healthz").status == 503
    postgres.sql(uri, "ALTER ROLE crowded CONNECTION LIMIT -1")
    until(lambda: http.get("/healthz").status == 200)


def test_a_node_waits_behind_pgbouncer(launch, postgres):
    program = shutil.which("pgbouncer", path=os.environ["PATH"] + ":/usr/sbin") or pytest.skip("no PgBouncer")
    uri, port = postgres.new_database(), free_port()
    with open(f"{postgres.folder}/users", "w") as users, open(f"{postgres.folder}/bouncer.ini", "w") as settings:
        users.write('"massey" ""\n')
        settings.write(f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
                       f"listen_port = {port}\nunix_socket_dir =\nauth_type = trust\nauth_file = users\n"
                       "server_login_retry = 0.3\nclient_login_timeout = 0.5\n")
    postgres.crash()
    with subprocess.Popen([program, "-q", "bouncer.ini"], cwd=postgres.folder, user=postgres.user) as bouncer:
        try:
            time.sleep(0.3)
            try:
                nodes = [launch("--store", uri.replace(str(postgres.port), str(port))).http() for _ in range(2)]
            finally:
                postgres.start()
            until(lambda: all(node.get("/healthz").status == 200 for node in nodes))
            assert nodes[1].get(nodes[0].create(terms=[1, 2]))["length"] == 2
        finally:
            bouncer.kill()
