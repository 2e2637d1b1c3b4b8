"""Closed by default."""

import signal
import ssl
import subprocess

import pytest

import massey
from harness import BUILD, Events, read_reply, until
from relay import Relay

ALICE, BOB = "alice-0123456789", "bob-0123456789"


@pytest.fixture
def tokens(tmp_path):
    path = tmp_path / "tokens"
    path.write_text(f"# name and token\nalice {ALICE}\r\n\nbob\t{BOB}\n")
    return path


def test_tokens_are_needed(launch, tokens):
    daemon = launch("--token-file", tokens, "--log-level=debug")
    for token in (None, "wrong", ALICE[:-1], ALICE + "0", "alice", "x" * 2000):
        for path in ("/v1/sessions", "/metrics", "/v1/nothing"):
            reply = daemon.http(token).get(path)
            assert (reply.problem, reply.headers["WWW-Authenticate"]) == ((401, "unauthorized"), "Bearer")
    assert daemon.http().post("/v1/solve", "1 " * 500_000).status == 401
    for path in ("/healthz", "/", "/static/main.js", "/openapi.json"):
        assert daemon.http().get(path).status == 200
    assert daemon.http().get("/v1/sessions", Authorization="bearer " + ALICE).status == 200
    assert "0123456789" not in daemon.log and "/v1/sessions 200" in daemon.log


def test_names_cannot_detect_one_another(launch, tokens, store):
    daemon = launch("--token-file", tokens, "--store", store)
    alice, bob = daemon.http(ALICE), daemon.http(BOB)
    probes = [("GET", ""), ("GET", "/terms"), ("POST", "/terms"), ("GET", "/polynomial"), ("GET", "/events"),
              ("GET", "/prediction"), ("DELETE", "")]
    before = [bob.call(method, "/v1/sessions/s" + suffix).body for method, suffix in probes]
    alice.call("PUT", "/v1/sessions/s", {"terms": [1]})
    assert [bob.call(method, "/v1/sessions/s" + suffix).body for method, suffix in probes] == before
    assert bob.get("/v1/sessions")["sessions"] == []
    assert bob.call("PUT", "/v1/sessions/s", {"field": "GF(5)", "terms": [2]}).status == 201
    assert [s["field"] for s in alice.get("/v1/sessions")["sessions"]] == ["Q"]
    assert alice.get("/v1/sessions/s/terms")["terms"] == ["1"]


def test_tokens_are_read_again_on_sighup(launch, tokens):
    daemon = launch("--token-file", tokens)
    session = daemon.http(ALICE).create()
    events = Events(daemon, session, ALICE)
    events.next()
    tokens.write_text("a-lone-secret\n")
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: "old tokens stay" in daemon.log)
    assert daemon.http(ALICE).get(session).status == 200 and "secret" not in daemon.log
    tokens.write_text("alice new-token\n")
    daemon.process.send_signal(signal.SIGHUP)
    assert events.next()[1]["code"] == "unauthorized"
    assert [daemon.http(token).get(session).status for token in (ALICE, "new-token")] == [401, 200]


@pytest.fixture
def certificate(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=localhost", "-addext",
                    "subjectAltName=DNS:localhost", "-keyout", key, "-out", cert], check=True, capture_output=True)
    return cert, key


def test_stream_tries_a_broken_handshake_again(launch, certificate):
    cert, key = certificate
    with Relay(launch("--tls-cert", cert, "--tls-key", key).port, drop_first=2) as relay:
        command = [BUILD / "massey", "stream", f"--url=https://localhost:{relay.port}", "--ca-file", cert]
        result = subprocess.run(command, input=b"1 2 4", capture_output=True, timeout=60)
    assert (result.stdout, relay.drop_first) == (b"x - 2\n", 0)


def test_stream_keeps_loopback_traffic_from_a_proxy(daemon):
    with Relay(daemon.port) as proxy:
        result = subprocess.run([BUILD / "massey", "stream", "--url", daemon.url], input=b"1 2 4", capture_output=True,
                                env={"http_proxy": f"http://127.0.0.1:{proxy.port}"}, timeout=60)
    assert (result.stdout, proxy.sockets) == (b"x - 2\n", [])


def test_the_client_does_not_retry_a_missing_ca_file(daemon, tmp_path):
    with pytest.raises(massey.MasseyError) as refusal:
        massey.Client(f"https://localhost:{daemon.port}", ca_file=str(tmp_path / "absent"), retry_for=9999).solve([1])
    assert refusal.value.code == "untrusted"


def test_tls(launch, certificate):
    cert, key = certificate
    daemon = launch("--tls-cert", cert, "--tls-key", key)
    for version in (ssl.TLSVersion.TLSv1_2, ssl.TLSVersion.TLSv1_3):
        context = ssl.create_default_context(cafile=cert)
        context.minimum_version = context.maximum_version = version
        assert daemon.http(tls=context).solve([3] * 100_000)["text"] == "x - 1"
    for flag, accepted in (("-tls1_1", False), ("-tls1_2", True)):
        attempt = subprocess.run(["openssl", "s_client", flag, "-cipher", "DEFAULT:@SECLEVEL=0", "-connect",
                                  f"127.0.0.1:{daemon.port}"], input=b"", capture_output=True, timeout=30)
        assert (b"Cipher is (NONE)" not in attempt.stdout) == accepted


@pytest.mark.parametrize("headers", [
    {"Origin": "https://foreign.example"}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"},
    {"Host": "foreign.example"}, {"Host": "localhost.foreign.example"}, {"Host": "127.0.0.1.foreign.example:80"},
    {"Host": "foreign.example", "Origin": "http://foreign.example"}, {"Host": "[::1"},
    {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Mode": "no-cors"},
])
def test_a_foreign_page_cannot_drive_the_daemon(http, headers):
    reply = http.call("PUT", "/v1/sessions/foreign", **headers)
    assert reply.problem == (403, "forbidden_origin") and "Access-Control-Allow-Origin" not in reply.headers
    assert http.get("/v1/sessions/foreign").status == 404


def test_our_own_names(daemon, http):
    for host in ("localhost", f"127.0.0.1:{daemon.port}", "[::1]:8469"):
        assert http.get("/v1/sessions?limit=1", Host=host, Origin="http://" + host).status == 200


def test_listed_origins(launch, tokens):
    origin = "https://app.example"
    daemon = launch("--token-file", tokens, "--cors-origin", "http://other.example:81", "--cors-origin", origin)
    preflight = daemon.http().call("OPTIONS", "/v1/sessions/s", Origin=origin, Access_Control_Request_Method="PUT")
    assert preflight.status == 204 and "PUT" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    for reply in (preflight, daemon.http(BOB).post("/v1/sessions",
                                                   Origin=origin), daemon.http().get("/metrics",
                                                                                     Origin=origin)):
        assert (reply.headers["Access-Control-Allow-Origin"], reply.headers["Vary"]) == (origin, "Origin")
    assert daemon.http().call("OPTIONS", "/v1/solve", Origin=origin + ".evil").status == 403
    assert daemon.http(BOB).get("/v1/sessions", Host="massey.example").status == 200


def test_clients_text_stays_text(launch):
    daemon = launch("--log-level=debug")
    reply = read_reply(daemon.send(b'GET /\x1b[2J\xff"%0Aforged HTTP/1.1\r\nHost: localhost\r\n\r\n'))
    assert '\ufffd"%0Aforged' in reply["detail"]
    assert r"/\x1b[2J\xff" in daemon.log and "\x1b" not in daemon.log
    assert b"forged" not in daemon.http().get("/metrics").body
