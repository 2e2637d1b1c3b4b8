"""A token for one session."""

import signal
import subprocess
import time

import pytest

import massey
from harness import BUILD, Events, until
from sequences import fibonacci

OLD, NEW, BOB = "alice-0123456789", "alice-9876543210", "bob-0123456789"
READS = {"getStatus", "readTerms", "getPolynomial", "predictTerms", "guessSession", "watchSession"}
ALLOWED = {"read": READS, "append": READS | {"appendTerms"}}


@pytest.fixture
def tokens(tmp_path):
    path = tmp_path / "tokens"
    path.write_text(f"alice {OLD}\nbob {BOB}\nalice {NEW}\n")
    return path


def granted(daemon, token=OLD, id="s", **terms):
    daemon.http(token).call("PUT", f"/v1/sessions/{id}", fibonacci(6))
    reply = daemon.http(token).post(f"/v1/sessions/{id}/grants", terms)
    assert reply.status == 201 and 0 <= reply["expires"] - time.time() - terms.get("ttl", 3600) + 0.9 < 2
    return reply["token"]


def status_of(daemon, token, method, path):
    connection = daemon.send(f"{method} {path} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\n\r\n")
    with connection:
        return int(connection.recv(12)[9:])


@pytest.mark.parametrize("rights", ALLOWED)
def test_every_route_against_every_right(launch, tokens, rights):
    daemon = launch("--token-file", tokens, "--log-level=debug")
    grant = granted(daemon, rights=rights)
    granted(daemon, id="other")
    for path, methods in daemon.http().get("/openapi.json")["paths"].items():
        for method, operation in methods.items():
            own, other = (status_of(daemon, grant, method.upper(), path.format(id=id, file="main.js"))
                          for id in ("s", "other"))
            if operation.get("security") == []:
                assert (own, other) == (200, 200)
                continue
            expected = 200 if operation["operationId"] in ALLOWED[rights] else 403 if "{id}" in path else 401
            assert (own, other) == (expected, 401), operation["operationId"]
            assert (operation.get("x-grant") in (rights, "read")) == (own == 200)
    assert status_of(daemon, grant, "PATCH", "/v1/sessions/s") == 403
    assert grant[-40:] not in daemon.log and OLD not in grant


def test_no_changed_grant_is_taken(launch, tokens):
    daemon = launch("--token-file", tokens)
    grant = granted(daemon)
    changed = [grant[:at] + "AB"[grant[at] == "A"] + grant[at + 1:] for at in range(len(grant))]
    for token in changed + [grant[:at] for at in range(1, len(grant))] + [grant + "A", grant + "=", grant * 2]:
        assert daemon.http(token).get("/v1/sessions/s").status == 401


def test_it_is_not_for_another_session_of_that_id(launch, tokens, store):
    daemon = launch("--token-file", tokens, "--store", store)
    grant, bobs = granted(daemon, rights="append"), granted(daemon, BOB, rights="append")
    node = launch("--token-file", tokens, "--store", store) if store.startswith("postgres") else daemon
    assert node.http(grant).post("/v1/sessions/s/terms", [8])["length"] == 7
    assert node.http(bobs).get("/v1/sessions/s")["length"] == 6
    daemon.http(NEW).call("DELETE", "/v1/sessions/s")
    assert node.http(grant).get("/v1/sessions/s").problem == (401, "unauthorized")
    granted(daemon)
    assert node.http(grant).post("/v1/sessions/s/terms", [8]).problem == (401, "unauthorized")


def test_it_ends_with_its_time_or_its_token(launch, tokens):
    daemon = launch("--token-file", tokens)
    brief, old, new = granted(daemon, ttl=1), granted(daemon), granted(daemon, NEW)
    streams = [Events(daemon, "/v1/sessions/s", token) for token in (brief, old)]
    assert daemon.http(brief).get("/v1/sessions/s?wait=100")["detail"] == "the grant has expired"
    tokens.write_text(f"alice {NEW}\n")
    daemon.process.send_signal(signal.SIGHUP)
    until(lambda: daemon.http(old).get("/v1/sessions/s").status == 401)
    for events in streams:
        assert (events.next()[0], events.next()[1]["code"], events.next()) == ("status", "unauthorized", None)
    assert daemon.http(new).get("/v1/sessions/s").status == 200


def test_what_cannot_be_granted(launch, tokens, http):
    assert "token-file" in http.post(http.create() + "/grants")["detail"]
    owner = launch("--token-file", tokens).http(OLD)
    assert owner.post("/v1/sessions/absent/grants").status == 404
    for terms in ({"ttl": 0}, {"rights": "delete"}, {"rights": ["read"]}):
        assert owner.post(owner.create() + "/grants", terms).problem == (400, "invalid_request")


def test_workers_feed_with_a_grant(launch, tokens):
    daemon = launch("--token-file", tokens)
    grant = massey.Client(daemon.url, OLD).session("GF(7)", id="job").grant("append", 60)
    joined = massey.Client(daemon.url, grant.token).session(id="job")
    assert joined.append([0, 1]).field == "GF(7)"
    with pytest.raises(massey.MasseyError, match="forbidden"):
        joined.delete()
    for flags, said in [([], "--field"), (["--field=GF(7)"], "x^2 + 6*x + 6")]:
        done = subprocess.run([BUILD / "massey", "stream", "--session=job", *flags], capture_output=True, text=True,
                              env={"MASSEY_URL": daemon.url, "MASSEY_TOKEN": grant.token}, input=str(fibonacci(40)))
        assert said in done.stdout + done.stderr
