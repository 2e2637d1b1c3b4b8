"""Input that could lose its meaning is read rightly, or gets a warning that names the mend."""

import gzip
import json
import random
import struct
import subprocess

import numpy
import pytest

import massey
from harness import BUILD
from sequences import extend

BINARY = {"Content_Type": "application/octet-stream"}
WORDS = [random.Random(i).getrandbits(32) for i in range(600)]


def run(*words, given=b"", url=""):
    done = subprocess.run([BUILD / "massey", *words], input=given, capture_output=True, timeout=60,
                          env={"MASSEY_URL": url})
    return done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("query, body, mend", [
    ("field=GF(2)", " ".join(map(str, WORDS)), "format=hex"), ("field=GF(2)", json.dumps(WORDS), "format=list"),
    ("field=GF(2)", "200, 17, -45", "last bit"), ("field=GF(2)&encoding=u8", b"\x96\xa1\x02", "encoding=bits"),
    ("field=GF(2)&encoding=u32le", struct.pack("<2I", 2, 1), "encoding=bits"),
    ("field=GF(2)&encoding=bits", b"PK\3\4 and more", "ZIP"),
    ("field=GF(2)&encoding=bits", gzip.compress(b"cut short", mtime=0)[:-3], "gzip"),
    ("field=GF(2^8)", "1, a, a^2, a + 1", "modulus"), ("field=GF(9)", "[1, w, w + 1]", "x^2+2*x+2"),
    ("", "n;a\n16;987\n17;1.597\n18;2.584\n", "thousands"), ("", "500\n1.000\n2.000\n", "thousands"),
    ("", "1.597;2.584;4.181", "thousands"), ("", "0110 1001 1100", "field=GF(2)"), ("", "01101", "field=GF(2)"),
    ("", "11010010 10111000 11100101", "field=GF(2)"), ("", "110100101110", "field=GF(2)")])
def test_a_doubt_names_the_mend(http, query, body, mend):
    reply = http.post("/v1/solve?" + query, body, **BINARY if "encoding" in query else {})
    assert mend in reply["warnings"][0]


@pytest.mark.parametrize("query, body", [
    ("field=GF(2)&format=list", "200 17 45"), ("field=GF(2)&encoding=u8", b"\0\1\1"), ("", "1 11 111 1111 11111"),
    ("field=GF(8)&modulus=x^3%2Bx%2B1", "1, a, a^2"), ("", "0.125, 1.125, 2.125"), ("", "1.000 2.000 4.000"),
    ("", "1, 10, 100, 1000, 10000"), ("", "1.5, 2.25, 3.375")])
def test_no_doubt_where_the_meaning_is_plain(http, query, body):
    assert http.post("/v1/solve?" + query, body, **BINARY if "encoding" in query else {})["warnings"] == []


def test_randomness_doubts_words():
    assert "last bit" in run("randomness", given=" ".join(map(str, WORDS)).encode())[1]


def test_a_gzipped_binary_file_is_unpacked(daemon, http):
    data = numpy.packbits(extend([1] + [0] * 6, [0] * 5 + [1, 1], 800, 2)).tobytes()
    path = "/v1/solve?field=GF(2)&encoding=bits"
    reply = http.post(path, gzip.compress(data), **BINARY)
    assert (reply["length"], reply["degree"]) == (800, 7) and "unpacked" in reply["warnings"][0]
    twice = http.post(path, gzip.compress(gzip.compress(data)), Content_Encoding="gzip", **BINARY)
    assert twice["length"] == 8 * len(gzip.compress(data)) and "gzip" in twice["warnings"][0]
    for command in ("solve", "stream"):
        said = run(command, "--field=GF(2)", "--encoding=bits", given=gzip.compress(data), url=daemon.url)
        assert said[0] == "x^7 + x + 1\n"


@pytest.mark.parametrize("text", ["1, α^{12}, α^{ 3}", r"1, \alpha^{12}, \alpha^3",
                                  "1, a^(12), a**3", "1, a^-3, a^{-12}"])
def test_exponents_as_they_are_typeset(http, text):
    session = http.post("/v1/sessions?field=GF(16)", text).headers["Location"]
    assert http.get(session + "/terms")["terms"] == ["1", "15", "8"]


def test_a_refusal_quotes_what_was_written(http):
    assert "α^{k}" in http.post("/v1/solve?field=GF(16)", "1, α^{k}, α")["detail"]


@pytest.mark.parametrize("opening, closing", [("```json\n", "\n```\n"), ("```\r\n", "\r\n```"), ("~~~ js\n", "\n~~~")])
def test_json_in_a_fence(http, opening, closing):
    reply = http.post("/v1/solve", opening + '{"field": "GF(7)",\n "terms": [1, 3, 2]}' + closing)
    assert reply["text"] == "x + 4"


def test_numpy_integers_wherever_python_takes_one(daemon):
    i = numpy.uint8
    with massey.Client(daemon.url) as client:
        assert client.solve([1, 2, 4], degree_bound=i(1), confirmations=i(1), next=i(1), first_index=i(1)).settled
        assert client.solve_many([1, 2, 1, 3], split=i(2), coefficients=numpy.False_).degrees == [1, 1]
        assert client.predict([2], [1], numpy.int64(10), i(2)) == [1024, 2048]
        found = client.guess(range(9), max_order=i(3), max_degree=i(1), first_index=numpy.int8(-1), next=i(1))
        assert found[0].next == [9]
        session = client.session(ttl=i(200), degree_bound=i(9))
        session.append(range(250), i(0))
        session.append(range(250, 260), i(250))
        assert session.append([260]).length == 261 and session.terms(i(250), i(10)) == list(range(250, 260))
        assert session.predict(numpy.int64(300), i(1)) == [300] and session.wait(i(1)).settled
        matrices = client.session("GF(7)", rows=i(200), columns=i(2))
        assert matrices.append([numpy.ones(200, int)], i(0), column=i(1), width=i(1)).column_lengths == [0, 1]


def test_an_unknown_coding_and_head_on_events(http):
    reply = http.post("/v1/solve", "1 2", Content_Encoding="br")
    assert (reply.problem, reply.headers["Accept-Encoding"]) == ((415, "invalid_request"), "gzip")
    reply = http.call("HEAD", http.create() + "/events")
    assert (reply.status, reply.type, reply.headers["Content-Length"]) == (200, "text/event-stream", None)
    assert http.get("/healthz").status == 200


def test_the_command_prints_mathematics(daemon):
    for command in ("solve", "stream"):
        printed = run(command, "--include=factors,generating_function,closed_form", url=daemon.url,
                      given=b"1 5\n2 3\n3 7\n4 15\n5 31\n6 63\n7 127\n8 255\n")[0]
        assert printed.splitlines()[1:] == ["generating_function: (5 - 12*x + 8*x^2)/(1 - 3*x + 2*x^2)",
                                            "factors: (x - 2)*(x - 1)*x", "closed_form: 2^n - 1, for n >= 2"]
    assert "factors: (x - 1)^3\n" in run("solve", "--include=factors", given=b"0 1 4 9 16 25 36")[0]
    assert "terms in GF(7)" in run("guess", "--field=GF(7)", given=b"1 3 2 6 4 5 " * 5)[0]


def test_help_and_advice_are_to_the_point():
    flags = run("guess", "--help")[0]
    assert "--kinds" in flags and not any(f"--{name}" in flags for name in ("url", "rows", "split", "include"))
    noise = " ".join(map(str, WORDS)).encode()
    assert "--max-" not in run("guess", given=b"3 1 4 15 9 26 5 35 89 7")[1]
    assert "--max-order" in run("guess", given=noise)[1]
