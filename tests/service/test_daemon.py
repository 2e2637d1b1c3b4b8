"""Settings, signals, systemd, metrics and OpenAPI."""

import fcntl
import os
import re
import signal
import socket
import subprocess

import jsonschema
import pytest

from harness import BUILD, ROOT, Events, Http, read_reply, until
from sequences import endless_session, hard_session


def masseyd(*flags):
    return subprocess.run([BUILD / "masseyd", *flags], capture_output=True, text=True, timeout=60)


def test_version(http):
    assert masseyd("--version").stdout == f"masseyd {http.get('/healthz')['version']}\n"


def test_every_setting_is_documented():
    names = set(re.findall(r"^  --([a-z-]+)", masseyd("--help").stdout, re.M)) - {"config", "check-config", "help"}
    assert len(names) > 20
    assert set(re.findall(r"^#([a-z-]+) = ", (ROOT / "conf/masseyd.conf").read_text(), re.M)) == names
    for page in ("masseyd.8", "operations.md"):
        text = (ROOT / "docs" / page).read_text().replace("\\-", "-")
        assert [name for name in names if name not in text] == []


def test_the_sample_file_is_valid_with_its_comments_and_without(tmp_path):
    sample = (ROOT / "conf/masseyd.conf").read_text()
    (tmp_path / "all.conf").write_text(re.sub(r"^#(?!token|tls)([a-z-]+ = )", r"\1", sample, flags=re.M))
    for path in (ROOT / "conf/masseyd.conf", tmp_path / "all.conf"):
        assert masseyd("--config", path, "--check-config").returncode == 0


def test_flags_win_over_the_file(launch, tmp_path):
    (tmp_path / "c").write_text("session-ttl = 2 h\n  max-memory = 64M\nkernel = portable\nlisten = nowhere\n")
    http = launch("--max-memory", "1.5GiB", "--config", tmp_path / "c").http()
    assert (http.post("/v1/sessions")["ttl"], http.get("/healthz")["kernel"]) == (7200, "portable")
    assert http.metric("memory_limit_bytes") == 3 << 29


@pytest.mark.parametrize("flags, text, reason", [
    (["--frobnicate"], "", "unknown flag"), (["--listen"], "", "needs a value"), (["extra"], "", "unexpected"),
    (["--listen=8469"], "", "HOST:PORT"), (["--listen=127.0.0.1:70000"], "", "HOST:PORT"),
    (["--listen=0.0.0.0:0"], "", "allow-anonymous"), (["--listen=[::]:0"], "", "allow-anonymous"),
    (["--store=redis://x"], "", "store"), (["--kernel=mmx"], "", "kernel"), (["--max-body=-1"], "", "max-body"),
    (["--max-body=0"], "", "max-body"), (["--session-ttl=5 fortnights"], "", "session-ttl"),
    (["--tls-cert=x"], "", "tls-key"), (["--cors-origin=*"], "", "cors-origin"),
    (["--token-file=/nonexistent"], "", "token-file"), (["--token-file=/dev/null"], "", "no tokens"),
    ([], "# one\nlisen = x\n", "line 2"), ([], "listen\n", "line 1"), ([], "\r\rlisten\r", "line 3"),
])
def test_bad_settings_are_named(tmp_path, flags, text, reason):
    (tmp_path / "c").write_text(text)
    result = masseyd("--check-config", "--config", tmp_path / "c", *flags)
    assert result.returncode == 2 and reason in result.stderr


def test_listening_beyond_loopback_can_be_allowed():
    assert masseyd("--check-config", "--listen=0.0.0.0:0", "--allow-anonymous").returncode == 0


def test_a_port_in_use(daemon):
    result = masseyd(f"--listen=127.0.0.1:{daemon.port}")
    assert result.returncode == 1 and "cannot listen" in result.stderr


def test_the_memory_store_says_that_it_keeps_nothing(daemon):
    assert "warning: the memory store keeps nothing" in daemon.log


def test_sigterm_drains(launch):
    daemon = launch("--drain-timeout=120")
    http = daemon.http()
    quiet, hard = http.create(), hard_session(http, 1_000_000)
    events = Events(daemon, quiet)
    events.next()
    waiter = daemon.ask(f"{quiet}?wait=600")
    upload = daemon.send("POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Length: 5\r\n\r\n1 2")
    asker = daemon.ask(hard)
    until(lambda: http.metric("watchers") == 2 and http.metric("compute_running") == 1)
    daemon.process.terminate()
    assert (read_reply(waiter)["state"], events.next()) == ("candidate", None)
    upload.sendall(b" 4")
    assert (read_reply(upload)["text"], read_reply(asker)["degree"]) == ("x - 2", 500_000)
    assert daemon.process.wait(60) == 0


def test_the_drain_has_an_end(launch):
    daemon = launch("--drain-timeout=0")
    http = daemon.http()
    asker = daemon.ask(endless_session(http))
    until(lambda: http.metric("compute_running") == 1)
    daemon.process.send_signal(signal.SIGINT)
    assert read_reply(asker).problem == (503, "overloaded") and daemon.process.wait(60) == 0


def test_systemd_passes_a_socket_and_is_notified(tmp_path):
    listener = socket.create_server(("127.0.0.1", 0))
    notices = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    notices.bind(f"\0massey-test-{os.getpid()}")
    notices.settimeout(60)
    with open(tmp_path / "journal", "w") as journal:
        stream = "{0.st_dev}:{0.st_ino}".format(os.fstat(journal.fileno()))
        environment = {"LISTEN_FDS": "1", "NOTIFY_SOCKET": f"@massey-test-{os.getpid()}", "JOURNAL_STREAM": stream}
        for _ in range(2):  # the socket outlives a daemon
            process = subprocess.Popen(["sh", "-c", 'LISTEN_PID=$$ exec "$0" 3<&0', BUILD / "masseyd"],
                                       stdin=listener, stderr=journal, env=os.environ | environment)
            try:
                assert notices.recv(99) == b"READY=1"
                assert Http(listener.getsockname()[1]).get("/healthz").status == 200
            finally:
                process.terminate()
            assert (notices.recv(99), process.wait(60)) == (b"STOPPING=1", 0)
    assert re.match("<4>the memory store.*\n<6>masseyd", (tmp_path / "journal").read_text())


def test_metrics(launch):
    http = launch().http()
    http.solve([1, 2])
    http.solve(["x"])
    assert http.metric('requests_total{route="solve",status="2xx"}') == 1
    assert http.metric('problems_total{code="invalid_term"}') == 1
    subprocess.run(["promtool", "check", "metrics"], input=http.get("/metrics").body, check=True)


def test_openapi_has_the_routes_of_the_reference(http):
    document = http.get("/openapi.json").json
    declared = {f"{method.upper()} {path}" for path, item in document["paths"].items() for method in item}
    reference = set(re.findall(r"^\| `([A-Z]+ /\S*)` \|", (ROOT / "docs/api.md").read_text(), re.M))
    assert document["openapi"] == "3.1.0" and declared == reference
    for schema in document["components"]["schemas"].values():
        jsonschema.Draft202012Validator.check_schema(schema)


def test_a_reply_that_breaks_the_schema_is_caught(http):
    reply = http.solve([1])
    for broken in (reply.json | {"surprise": 1}, reply.json | {"degree": "1"}, {"degree": 1}):
        reply.json = broken
        with pytest.raises(jsonschema.ValidationError):
            Http.check("POST", "/v1/solve", reply)
    with pytest.raises(AssertionError, match="missing from openapi.json"):
        Http.check("POST", "/v1/undeclared", reply)


def pass_sockets(listeners, *flags):
    def place():
        copies = [fcntl.fcntl(listener, fcntl.F_DUPFD, 100) for listener in listeners]
        for number, copy in enumerate(copies, 3):
            os.dup2(copy, number)

    return subprocess.Popen(["sh", "-c", 'LISTEN_PID=$$ exec "$@"', "sh", BUILD / "masseyd", *flags], text=True,
                            env={"LISTEN_FDS": str(len(listeners))}, preexec_fn=place, close_fds=False,
                            stderr=subprocess.PIPE)


def test_every_passed_socket_is_served():
    listeners = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
    process = pass_sockets(listeners)
    try:
        assert [Http(each.getsockname()[1]).get("/healthz").status for each in reversed(listeners)] == [200] * 3
    finally:
        process.terminate()
    assert process.communicate(timeout=60)[1].count("listening on") == 3


def test_any_passed_socket_beyond_loopback_needs_tokens():
    unbound = socket.socket()  # its address is the wildcard, and nothing can reach it
    process = pass_sockets([socket.create_server(("127.0.0.1", 0)), unbound], "--check-config")
    assert "beyond loopback" in process.communicate(timeout=60)[1] and process.returncode == 2


@pytest.mark.parametrize("end, encoding", [("\n", "utf-8"), ("\r", "utf-8"), ("\r\n", "utf-8-sig"), ("\r\n", "utf-16")])
def test_files_as_editors_save_them(launch, tmp_path, end, encoding):
    name = "é#" + "x" * 200
    (tmp_path / "t").write_bytes(end.join(["# tokens", "a one", "b two"]).encode(encoding))
    lines = ["# first", "[masseyd]", f"store = sqlite:{tmp_path}/{name}  # note", "session-ttl: 9 ; note",
             f"token-file={tmp_path}/t"]
    (tmp_path / "c").write_bytes(end.join(lines).encode(encoding))
    assert launch("--config", tmp_path / "c").http("two").post("/v1/sessions")["ttl"] == 9
    assert (tmp_path / name).exists()
