"""SQLite on a small disk of its own: an upgrade finishes or changes nothing, and a full disk can be emptied."""

import contextlib
import os
import shutil
import socket
import sqlite3
import subprocess

import pytest

from harness import BUILD, ROOT


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", folder], capture_output=True).returncode:
        pytest.skip("this user cannot mount a disk")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def leave_free(disk, size):
    with open(disk / "filler", "ab") as filler:
        filler.write(bytes(max(shutil.disk_usage(disk).free - int(size), 0)))


def enlarged_store(disk, schema):
    shutil.copy(ROOT / f"tests/fixtures/schema-{schema}.db", disk / "s.db")
    with contextlib.closing(sqlite3.connect(disk / "s.db")) as store, store:
        store.execute("INSERT INTO massey_sessions (key, owner, id, field, degree_bound, confirmations, ttl, expires,"
                      " revision) VALUES (77, '', 'bulk', 'GF(7)', -1, 16, 0, 9000000000000, 100)")
        store.executemany("INSERT INTO massey_batches (key, revision, start, length, terms) "
                          "VALUES (77, ?, ?, 10000, ?)",
                          [(i + 1, 10000 * i, bytes(80000)) for i in range(100)])
    return (disk / "s.db").read_bytes()


@pytest.mark.parametrize("schema, share", [(1, 0.5), (1, 1.2), (1, 1.6), (1, 2.1), (1, 2.6), (2, 0), (2, 0.1)])
def test_an_upgrade_finishes_or_changes_nothing(disk, launch, schema, share):
    before = enlarged_store(disk, schema)
    leave_free(disk, share * len(before))
    try:
        http = launch("--store", f"sqlite:{disk}/s.db").http()
    except AssertionError as failure:
        assert share < 2.1 and "disk" in str(failure) and (disk / "s.db").read_bytes() == before
        return
    assert http.get("/v1/sessions/bulk/terms?from=999999")["terms"] == ["0"]
    assert http.post("/v1/sessions/bulk/terms", [1]).status == 200
    assert http.call("DELETE", "/v1/sessions/bulk").status == 204


def test_a_daemon_that_was_stopped_starts_on_a_full_disk(disk, launch):
    daemon = launch("--store", f"sqlite:{disk}/s.db")
    sessions = [daemon.http().create(field="GF(7)", terms=[1] * 500_000) for _ in range(2)]
    for session in sessions:
        leave_free(disk, 0)
        daemon.stop()
        leave_free(disk, 0)
        daemon.start()
        assert daemon.http().call("DELETE", session).status == 204


def test_a_backup_can_take_the_place_of_a_stopped_store(launch, tmp_path):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db")
    session = daemon.http().create(terms=[1])
    daemon.stop()
    backup = (tmp_path / "s.db").read_bytes()
    daemon.start()
    daemon.http().post(session + "/terms", [2])
    daemon.stop()
    (tmp_path / "s.db").write_bytes(backup)
    daemon.start()
    assert daemon.http().get(session)["length"] == 1


def test_systemd_is_told_to_wait_for_an_upgrade_and_to_outlive_a_child(launch, tmp_path):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind(str(tmp_path / "notify"))
        launch("--store", f"sqlite:{tmp_path}/s.db", env=os.environ | {"NOTIFY_SOCKET": str(tmp_path / "notify")})
        name, value = systemd.recv(100).split(b"=")
        assert name == b"EXTEND_TIMEOUT_USEC" and int(value) > 3600e6 and systemd.recv(100) == b"READY=1"
    assert "\nOOMPolicy=continue\n" in (BUILD / "systemd/masseyd.service").read_text()
