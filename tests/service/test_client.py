"""The Python client, and the examples that use it."""

import concurrent.futures
import itertools
import os
import pickle
import socket
import subprocess
import sys
import threading
from fractions import Fraction

import pytest

import massey
from harness import ROOT, free_port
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
