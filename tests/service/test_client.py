"""The Python client, and the examples that use it."""

import concurrent.futures
import itertools
import os
import pickle
import re
import socket
import subprocess
import sys
import threading
from fractions import Fraction

import gmpy2
import numpy
import pytest
import sympy

import massey
from harness import ROOT, free_port, until
from sequences import FIELD, fibonacci, recurrent


@pytest.fixture
def client(daemon):
    with massey.Client(daemon.url) as opened:
        yield opened


def test_results_are_numbers(client):
    found = client.solve([4, 2, 1, Fraction(1, 2)], include=["factors", "generating_function"], next=1)
    assert [(type(c), c) for c in found.coefficients] == [(Fraction, Fraction(-1, 2)), (int, 1)]
    assert found.extras == {"next": [Fraction(1, 4)], "factors": [([Fraction(-1, 2), 1], 1)],
                            "generating_function": {"numerator": [4], "denominator": [1, Fraction(-1, 2)]}}
    assert client.solve([1, 3, 2], field="GF(7)", include=["period"]).extras["period"] == 6


def test_numbers_longer_than_python_will_print(client):
    ratio = -(7**20000)
    sys.set_int_max_str_digits(640)
    try:
        assert client.solve([1, ratio]).coefficients == [-ratio, 1]
        assert client.solve([ratio, 10**5000]).coefficients == [Fraction(-10**5000, ratio), 1]
    finally:
        sys.set_int_max_str_digits(0)


def test_errors_carry_their_code(client):
    with pytest.raises(massey.MasseyError) as caught:
        client.solve([1, "x"])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.status, error.index) == ("invalid_term", 400, 1)
    session = client.session()
    session.append([1, 2])
    with pytest.raises(massey.TermConflict):
        session.append([3], offset=1)
    with pytest.raises(TypeError):
        session.append([0.1])
    session.delete()
    session.delete()
    with pytest.raises(massey.NotFound):
        session.status()
    with pytest.raises(massey.Unavailable):
        massey.Client(f"http://127.0.0.1:{free_port()}", retry_for=0).solve([1])


def test_feed_draws_no_term_too_many(client):
    terms, polynomial = recurrent(12, 100)
    source = iter(terms)
    found = client.session(field=FIELD).feed(source)
    assert (found.coefficients, found.settled, next(source)) == (list(map(int, polynomial)), True, terms[40])
    assert client.session().feed(fibonacci(7)).state == "candidate"
    assert client.session(degree_bound=5).feed(itertools.count()).length == 7


def test_feed_keeps_the_terms_drawn_before_a_failure(client):
    session = client.session()
    with pytest.raises(ZeroDivisionError):
        session.feed(6 // n for n in (1, 2, 3, 0))
    assert session.terms() == [6, 3, 2]


def append_square(session, index):
    return session.append([index**2], offset=index).field


def test_sessions_go_to_workers(client):
    session = client.session()
    with concurrent.futures.ProcessPoolExecutor(3) as pool:
        assert set(pool.map(append_square, itertools.repeat(session), range(29, -1, -1))) == {"Q"}
    assert (session.wait(30).state, session.predict(10**20), session.terms(28)) == ("stable", [10**40], [784, 841])


def test_one_connection_serves_many_calls(launch, tmp_path):
    (tmp_path / "tokens").write_text("me secret\n")
    daemon = launch("--token-file", tmp_path / "tokens", "--max-connections=1")
    session = massey.Client(daemon.url, token="secret", retry_for=0).session(id="kept")
    assert [session.append([n]).length for n in range(50)] == list(range(1, 51))
    assert daemon.http("secret").get("/healthz").status == 503  # the one place is still taken
    assert session.wait(0.01).length == 50


def test_a_restart_is_invisible(launch, tmp_path):
    daemon = launch("--store", f"sqlite:{tmp_path}/s.db", port=free_port())
    restart = threading.Timer(0.3, daemon.start)

    def terms():
        for index, term in enumerate(fibonacci(99)):
            if index == 17:
                daemon.kill()
                restart.start()
            yield term

    assert massey.Client(daemon.url).session().feed(terms()).coefficients == [-1, -1, 1]
    restart.join()


def test_a_lost_reply_doubles_nothing(daemon):
    """A relay that passes each request on, and drops every other reply."""
    def relay():
        for number in range(6):
            with listener.accept()[0] as near:
                data = near.recv(9999)
                while not data.endswith(b"}"):
                    data += near.recv(9999)
                with daemon.send(data.replace(b"\r\n", b"\r\nConnection: close\r\n", 1)) as far:
                    near.sendall(far.makefile("rb").read() * (number % 2))

    with socket.create_server(("127.0.0.1", 0)) as listener, concurrent.futures.ThreadPoolExecutor() as pool:
        listener.settimeout(60)
        pool.submit(relay)
        session = massey.Client(f"http://127.0.0.1:{listener.getsockname()[1]}", retry_for=30).session()
        assert [session.append([7, 7]).length for _ in range(2)] == [2, 4]


@pytest.mark.parametrize("name, last_line", [
    ("wiedemann.py", "solved 300 equations: Ax = b"),
    ("interpolate.py", "+42 -3*x^1*y^1*z^1 +7*x^20*y^3 +11*y^15*z^2 +5*z^18"),
])
def test_examples(daemon, tmp_path, name, last_line):
    result = subprocess.run([sys.executable, ROOT / "docs/examples" / name, daemon.url], cwd=tmp_path, text=True,
                            env=os.environ | {"PYTHONPATH": str(ROOT / "src/python")}, capture_output=True, timeout=200)
    assert result.returncode == 0, result.stderr
    assert result.stdout.splitlines()[-1] == last_line


def test_block_wiedemann_survives_a_restart(launch, tmp_path):
    daemon = launch(f"--store=sqlite:{tmp_path}/db", port=free_port())
    command = [sys.executable, ROOT / "docs/examples/block_wiedemann.py", daemon.url, "30000"]
    with subprocess.Popen(command, cwd=tmp_path, text=True, stdout=subprocess.PIPE,
                          env=os.environ | {"PYTHONPATH": str(ROOT / "src/python")}) as example:
        until(lambda: any(max(s["column_lengths"]) for s in daemon.http().get("/v1/sessions")["sessions"]), 120)
        daemon.kill()
        daemon.start()
        output = example.communicate(timeout=200)[0]
    assert example.returncode == 0 and "has Av = 0" in output
    assert int(re.search(r"from (\d+) terms: proven, proven, proven, proven", output)[1]) < 2 * 30000 / 64 + 16


def test_other_libraries_numbers(client):
    half = Fraction(1, 2)
    for terms in ([sympy.Integer(2), sympy.Rational(1), sympy.Rational(1, 2)], [gmpy2.mpz(2), 1, gmpy2.mpq(1, 2)],
                  numpy.array([4, 2, 1], dtype="u1")):
        assert client.solve(terms).coefficients == [-half, 1]
    assert client.solve(map(sympy.GF(7), [1, 5, 4]), "GF(7)").coefficients == [2, 1]
    assert client.solve(numpy.array([True, True]), "GF(2)").coefficients == [1, 1]
    for inexact in (sympy.Float(2), gmpy2.mpfr(2), numpy.float32(2), sympy.sqrt(2)):
        with pytest.raises(TypeError):
            client.solve([inexact])


def test_warnings_are_shown(client):
    class Bytes(list):
        """As galois makes a class for each field."""
        characteristic, degree, irreducible_poly = 2, 8, "x^8 + x^4 + x^3 + x + 1"
    with pytest.warns(massey.MasseyWarning, match="format=signs"):
        assert "signs" in client.solve([1, -1, -1, 1], "GF(2)").warnings[0]
    with pytest.warns(massey.MasseyWarning, match="modulus='x.8"):
        client.solve(Bytes([1, 2]), "GF(2^8)")


def test_guesses_many_sequences_and_known_recurrences(client):
    catalan = [sympy.catalan(n) for n in range(22)]
    best = client.guess(catalan[:20], next=2)[0]
    assert (best.coefficients, best.next) == ([[-2, -4], [2, 1]], catalan[20:])
    assert str(best) == "(n + 2)*a(n + 1) = 2*(2*n + 1)*a(n), confirmed by 16 terms"
    session = client.session()
    session.append(fibonacci(20) + [1] + fibonacci(40)[21:])
    assert session.guess()[0].corrections == [(20, 1, 6765)]
    assert [each.coefficients for each in client.solve_many([[1, 2], fibonacci(6)]).results] == [[-2, 1], [-1, -1, 1]]
    assert client.solve_many([1, 1, 0, 1], "GF(2)", split=2, coefficients=False).degrees == [1, 2]
    assert client.predict([1, 1], [0, 1], 10**30 * 60, 3, "Z/10") == [0, 1, 1]
    assert client.solve(fibonacci(9), coefficients=False).degree == 2


@pytest.mark.parametrize("field, size", [("GF(2)", 2), (FIELD, 998244353), ("GF(2^61-1)", 2**61 - 1)])
def test_matrices_as_arrays_lists_and_columns(client, field, size):
    terms = numpy.tile(numpy.random.default_rng(1).integers(size, size=(5, 3, 3)), (40, 1, 1))
    expected = client.solve(terms.tolist(), field, rows=3, columns=3)
    assert client.solve(terms, field, rows=3, columns=3) == expected
    session = client.session(field, rows=3, columns=3, degree_bound=15)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        feeds = [pool.submit(session.feed, terms[:, :, 0].tolist(), column=0),
                 pool.submit(pickle.loads(pickle.dumps(session)).feed, iter(terms[:, :, 1:]), column=1, width=2)]
    assert [(f.result().state, f.result().coefficients) for f in feeds] == [("proven", expected.coefficients)] * 2
    assert session.generator_array().tolist() == expected.coefficients
    assert session.status().column_lengths == [len(session.terms())] * 3
    with pytest.raises(massey.MasseyError, match="rows"):
        session.append(terms[:, :2])
