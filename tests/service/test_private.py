"""Unix sockets, Python's private daemon, and results in a notebook."""

import os
import signal
import stat
import subprocess
import sys
import textwrap
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import massey
from harness import BUILD, ROOT, until
from sequences import fibonacci

PRELUDE = """import massey, os, signal, sys, threading, time
def pid(): return massey.private._daemon._process.pid
def works(client=massey): assert client.solve([1, 2, 4, 8]).text == "x - 2"
"""


def python(script, folder, path=BUILD):
    environment = {"PYTHONPATH": ROOT / "src" / "python", "PATH": path, "TMPDIR": folder}
    return subprocess.Popen([sys.executable, "-B", "-c", PRELUDE + textwrap.dedent(script)], env=environment, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


def test_a_unix_socket(tmp_path_factory):
    path = tmp_path_factory.mktemp("u") / "s"
    command = [BUILD / "masseyd", f"--listen=unix:{path}"]
    path.write_text("not a socket")
    assert subprocess.run(command, capture_output=True).returncode == 1 and path.read_text() == "not a socket"
    path.unlink()
    for ending in (signal.SIGKILL, signal.SIGTERM):
        with subprocess.Popen(command, stderr=subprocess.PIPE, umask=0) as daemon:
            try:
                assert massey.Client(f"unix:{path}").solve(range(100_000), "GF(7)").degree == 2
                assert stat.S_IMODE(path.stat().st_mode) == 0o600
                assert b"in use" in subprocess.run(command, capture_output=True).stderr
                assert subprocess.run([BUILD / "massey", "stream", f"--url=unix:{path}"], text=True,
                                      capture_output=True,
                                      input=str(fibonacci(30))).stdout == "x^2 - x - 1\n"
            finally:
                daemon.send_signal(ending)
            assert b"error" not in daemon.stderr.read()
        assert path.exists() == (ending == signal.SIGKILL)


@pytest.mark.parametrize("ending", ["", "os.kill(os.getpid(), signal.SIGKILL)"])
def test_it_outlives_its_thread_and_ends_with_its_parent(tmp_path, ending):
    parent = python(f"""
        starter = threading.Thread(target=works)
        starter.start(), starter.join(), time.sleep(0.4)
        first = pid()
        works()
        print(first, pid(), massey.local().url[5:], flush=True)
        {ending}""", tmp_path)
    first, second, path = parent.communicate()[0].split()
    until(lambda: not is_running(first) and not os.path.exists(path))
    assert first == second


def test_forks_and_interrupts_do_not_break_it(tmp_path):
    parent = python("""
        client = massey.local()
        session, first = client.session(), pid()
        if os.fork() == 0:
            session.append([1, 2, 4])
            sys.exit()
        os.wait()
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
        threading.Timer(0.3, os.killpg, [0, signal.SIGINT]).start()
        try:
            session.wait()
        except KeyboardInterrupt:
            print(session.terms(), pid() == first, flush=True)
        os.kill(first, signal.SIGKILL)
        works(client)
        path = massey.local().url[5:]
        if os.fork() == 0:
            while os.path.exists(path):
                time.sleep(0.01)
            works(client)
            print("an orphan has its own")""", tmp_path)
    assert parent.communicate()[0] == "[1, 2, 4] True\nan orphan has its own\n"


def test_with_no_daemon_it_says_what_is_missing(tmp_path):
    said = python("massey.private.shutil.which = lambda *_, **__: None; massey.local()", tmp_path).communicate()[0]
    assert "no_daemon" in said and "./bootstrap wheel" in said


def test_results_in_a_notebook(daemon):
    client, (x, z, n), a = massey.Client(daemon.url), sympy.symbols("x z n"), sympy.Function("a")
    halves = client.solve([Fraction(1, 2**k) + 3**k for k in range(30)])
    assert halves._repr_latex_() == r"$x^{2} - \frac{7}{2} x + \frac{3}{2} \qquad \text{stable}$"
    assert sympy.factor(halves) == (x - 3) * (2 * x - 1) / 2
    assert client.solve(fibonacci(9), "GF(11)").to_sympy() == sympy.Poly(x**2 - x - 1, modulus=11)
    assert client.solve([1, 2, 4, 8], "GF(2^8)").to_sympy() == sympy.Poly(x + z, x, z, modulus=2)
    matrix = client.solve([[[2**k, 0], [0, 3**k]] for k in range(4)], "GF(101)", rows=2, columns=2)
    assert matrix.to_sympy() == sympy.diag(x - 2, x - 3) and "x + 99 & 0" in matrix._repr_latex_()
    assert len(client.solve(list(sympy.primerange(9999)), "GF(10007)")._repr_latex_()) < 1000
    guesses = client.guess([sympy.catalan(k) for k in range(20)], kinds="all")
    assert all(guess.latex in guesses._repr_latex_() for guess in guesses) and len(guesses) == 4
    for guess in (guess for guess in guesses if guess.kind in ("formula", "holonomic")):
        assert sympy.sympify(guess, strict=True).replace(a, sympy.catalan).subs(n, 30) == 0
    assert [guess.to_sympy() for guess in guesses] == [sympy.sympify(guess.text) for guess in guesses]
    with pytest.raises(ValueError):
        massey.Guess("linear", "().__class__", "", "", 0, "stable", []).to_sympy()
