"""The command line."""

import contextlib
import json
import os
import pty
import re
import signal
import subprocess

import pytest

from harness import BUILD, ROOT, free_port, until
from sequences import FIELD, fibonacci, recurrent, strings


def massey(*arguments, input="", **options):
    return subprocess.run([BUILD / "massey", *arguments],
                          input=input,
                          capture_output=True,
                          text=True,
                          timeout=120,
                          **options)


def lines(terms):
    return "".join(f"{term}\n" for term in terms)


@pytest.mark.parametrize("arguments, text, status, output", [
    (["solve"], lines(fibonacci(20)), 0, "x^2 - x - 1\n"),
    (["solve", "--degree-bound=2", "--next", "2", "--include=recurrence"
      ], "0 1 1 2", 0, "x^2 - x - 1\nrecurrence: 1, 1\nnext: 3, 5\n"),
    (["solve", "-"], "1, 2, 7, -9, 2, 7", 3, "x^3 + x^2 + x\n"),
    (["solve", "--degree-bound=1"], lines(fibonacci(30)), 3, "x^2 - x - 1\n"),
    (["solve"], '{"field": "GF(7)", "terms": [1, 2]}', 3, "x + 5\n"),
    (["solve"], "1 x", 1, ""),
    (["solve", "--field=GF(6)"], "1", 1, ""),
    (["solve", "/nonexistent"], "", 1, ""),
    ([], "", 2, ""),
    (["solve", "--url=x"], "", 2, ""),
    (["solve", "--next=x"], "", 2, ""),
    (["solve", "--what"], "", 2, ""),
    (["solve", "--fi=GF(7)", "--co", "1"], "1 2 4", 0, "x + 5\n"),
    (["solve", "--kinds=linear"], "", 2, ""),
    (["solve", "--field=GF(2)", "--encoding=bits"], "UUU", 3, "x^2 + 1\n"),
    (["solve", "--field=GF(7)"], '{"field": "GF(5)", "terms": [1, 2]}', 3, "x + 5\n"),
    (["solve", "--include=closed_form"], "2 4 9 20 43 90", 3, "x^3 - 4*x^2 + 5*x - 2\nclosed_form: 3*2^n - n - 1\n"),
])
def test_solve(arguments, text, status, output):
    result = massey(*arguments, input=text)
    assert (result.returncode, result.stdout) == (status, output) and result.stderr


def test_solve_gives_the_reply_of_the_daemon(http, tmp_path):
    (tmp_path / "terms.csv").write_text("n;a(n)\r\n1;1\r\n2;3\r\n3;2\r\n", encoding="utf-16")
    result = massey("solve", "--field", "GF(7)", "--json", "--include=period", tmp_path / "terms.csv")
    assert json.loads(result.stdout) == http.post("/v1/solve?field=GF(7)&include=period",
                                                  (tmp_path / "terms.csv").read_bytes()).json


@pytest.mark.parametrize("arguments, text, status, output", [
    (["solve", "--coefficients=false"], lines(fibonacci(20)), 0, "stable: degree 2 from 20 terms over Q\n"),
    (["solve", "--field=GF(7)", "--rows=2"], "1 1 2 2 4 4", 3, "degrees: [1]\nF[0]: [[\"5\"]]\nF[1]: [[\"1\"]]\n"),
    (["guess", "--next=2"], "1 1 2 6 24 120 720 5040", 3,
     "a(n) = n!\n  formula, candidate: confirmed by 4 of 8 terms\n  next: 40320, 362880\n"
     "a(n + 1) = (n + 1)*a(n)\n  holonomic, candidate: confirmed by 4 of 8 terms\n  next: 40320, 362880\n"),
    (["guess"], "2 3 5 7 11 13 17 19", 3, ""),
    (["solve-many", "--split=lines", "--coefficients=false"], "1 2 4\n0 1 1 2\n", 0, "1\n2\n"),
    (["predict", "--recurrence=1,1", "--field=Z/10", f"--from={6 * 10**400}", "--count=2"], "0 1", 0, "0\n1\n"),
])
def test_other_commands(arguments, text, status, output):
    result = massey(*arguments, input=text)
    assert (result.returncode, result.stdout) == (status, output)


def test_randomness_of_a_file(data, tmp_path):
    (tmp_path / "e").write_text("".join((data / "e-bits.txt").read_text().split())[:10**6])
    assert "chi-square 2.706000" in massey("randomness", "--split=1000", tmp_path / "e").stdout


def shown_on(screen, terminal):
    """All of it: a terminal hands its output over in pieces, and then fails once it is closed."""
    os.close(terminal)
    output = b""
    with contextlib.suppress(OSError), open(screen, "rb", buffering=0) as reader:
        while piece := reader.read(9999):
            output += piece
    return output


@pytest.mark.parametrize("flags, shown", [([], False), (["--coefficients=true"], True)])
def test_a_terminal_is_shown_a_mere_fit_only_on_request(flags, shown):
    screen, terminal = pty.openpty()
    status = subprocess.run([BUILD / "massey", "solve", *flags], input=b"2 3 5 7 11 13",
                            stdout=terminal, stderr=terminal)
    output = shown_on(screen, terminal)
    assert output.startswith(b"massey: no recurrence was found") and (b"x^3" in output, status.returncode) == (shown, 3)


def test_workers_stream_their_own_columns(daemon, http):
    flags = ["--field=GF(7)", "--rows=2", "--columns=2", "--session=columns", "--degree-bound=2", "--json"]
    for column, text in enumerate([b"1 0 2 0 4 0 1 0", b"0 1 0 3 0 2 0 6"]):
        reply = json.loads(stream(daemon, *flags, f"--column={column}").communicate(text, timeout=60)[0])
    assert (reply["state"], reply["coefficients"][0]) == ("proven", [["5", "0"], ["0", "4"]])


def test_every_flag_is_in_the_man_page():
    page = (ROOT / "docs/massey.1").read_text().replace("\\-", "-")
    flags = re.findall(r"^  (--[a-z-]+)", massey("--help").stdout, re.M)
    assert len(flags) > 10 and [flag for flag in flags if flag not in page] == []


def stream(daemon, *flags, **options):
    options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([BUILD / "massey", "stream", "--url", daemon.url, *flags], **options)


@pytest.mark.parametrize("producer, field, text", [
    (["seq", "1000000000000"], "Q", b"x^2 - 2*x + 1\n"), (["seq", "-s,", "1000000000000"], "Q", b"x^2 - 2*x + 1\n"),
    (["yes", "011"], "GF(2)", b"x^2 + x + 1\n"), (["sh", "-c", "yes 011 | tr -d '\n'"], "GF(2)", b"x^2 + x + 1\n"),
])
def test_stream_stops_its_producer(launch, producer, field, text):
    daemon = launch()
    with subprocess.Popen(producer, stdout=subprocess.PIPE) as source:
        consumer = stream(daemon, "--field", field, stdin=source.stdout)
        source.stdout.close()
        try:
            assert (consumer.communicate(timeout=60)[0], consumer.returncode) == (text, 0)
        finally:
            consumer.kill()
        assert source.wait(60) in (-signal.SIGPIPE, 128 + signal.SIGPIPE)
    assert daemon.http().get("/v1/sessions")["sessions"] == []


TERMS = strings(recurrent(3, 9000)[0])


@pytest.mark.parametrize("text", [
    lines(TERMS), ", ".join(TERMS), "n,a(n)\r\n" + "".join(f"{i},{t}\r\n" for i, t in enumerate(TERMS)),
    "[" + ",\n".join(TERMS) + "]\n", json.dumps({"terms": TERMS}), "# a, b, c, d, e, f\n" + " ".join(TERMS) + " ...",
    lines(" ".join(TERMS[i:i + 9]) for i in range(0, 9000, 9)),
], ids=["column", "row", "csv", "brackets", "json", "comment", "wrapped"])
@pytest.mark.parametrize("piece", [7, 4099])
def test_stream_reads_the_same_however_the_text_arrives(daemon, http, text, piece):
    id = os.urandom(8).hex()
    with stream(daemon, "--field", FIELD, "--confirmations=99999", "--session", id, bufsize=0) as consumer:
        for at in range(0, len(text), piece):
            consumer.stdin.write(text[at:at + piece].encode())
        errors = consumer.communicate(timeout=100)[1]
    assert consumer.returncode == 3, errors
    assert http.get(f"/v1/sessions/{id}/terms")["terms"] == TERMS


def test_stream_holds_back_a_line_that_may_be_a_row(daemon, http):
    with stream(daemon, "--session=rows", "--json", bufsize=0) as consumer:
        for index, term in enumerate([5, 10, 20, 40]):
            consumer.stdin.write(f"{index} {term}\n".encode())
            until(lambda: http.get("/v1/sessions/rows").json.get("length") == (index and index + 1))
        assert json.loads(consumer.communicate(timeout=60)[0])["text"] == "x - 2"


def test_stream_notices_that_it_misread_the_start(daemon, http):
    """The first two lines are indexed rows. With the rest, they begin a list."""
    with stream(daemon, "--session=changed", bufsize=0) as consumer:
        consumer.stdin.write(b"1 7\n2 9\n")
        until(lambda: http.get("/v1/sessions/changed").json.get("length") == 2)
        errors = consumer.communicate(b"5 8 13\n7 7 7\n9 9 9\n", timeout=60)[1]
    assert consumer.returncode == 1 and b"--format" in errors


@pytest.mark.parametrize("text", ["1\n2\nx\n", "512\n1,024\n", "0 1\n1 2\n3 8\n", "[1, 2, 3, 4, 5, 6,\n"])
def test_stream_refuses_what_solve_refuses(daemon, text):
    result = massey("stream", "--url", daemon.url, input=text)
    assert (result.returncode, result.stdout) == (1, "") and "line" in result.stderr


@pytest.mark.parametrize("kind", ["memory", "sqlite"])
def test_stream_outlasts_a_restart(launch, tmp_path, kind):
    daemon = launch("--store", "memory" if kind == "memory" else f"sqlite:{tmp_path}/s.db", port=free_port())
    with stream(daemon, "--session=s", bufsize=0) as consumer:
        consumer.stdin.write(lines(fibonacci(9)).encode())
        until(lambda: daemon.http().get("/v1/sessions/s").json.get("length") == 9)
        daemon.kill()
        consumer.stdin.write(lines(fibonacci(30)[9:]).encode())
        assert b"trying again" in consumer.stderr.readline()
        daemon.start()
        assert (consumer.wait(60), consumer.stdout.read()) == (0, b"x^2 - x - 1\n")


def test_stream_shows_progress_on_a_terminal(daemon):
    screen, terminal = pty.openpty()
    stream(daemon, stderr=terminal).communicate(lines(fibonacci(6)).encode(), timeout=60)
    assert b"6 terms, degree 2, candidate, 14 more needed" in shown_on(screen, terminal)


def test_stream_with_a_token_and_without_a_daemon(launch, tmp_path):
    (tmp_path / "tokens").write_text("me secret\n")
    environment = os.environ | {"MASSEY_URL": launch("--token-file", tmp_path / "tokens").url}
    assert "unauthorized" in massey("stream", input="1", env=environment).stderr
    assert massey("stream", input="1 " * 30, env=environment | {"MASSEY_TOKEN": "secret"}).returncode == 0
    assert massey("stream", "--retry=0", f"--url=http://127.0.0.1:{free_port()}").returncode == 1
