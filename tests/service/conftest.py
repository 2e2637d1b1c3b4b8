import contextlib
import os
import signal
import subprocess
import sys

import pytest

import contract
from harness import BUILD, DATA, ROOT, Daemon, Http
from postgres import Postgres, find_programs

sys.path.insert(0, str(ROOT / "src" / "python"))


@pytest.fixture(scope="session")
def daemon():
    """One daemon with the default settings, for the tests that only ask it things."""
    with Daemon() as shared:
        yield shared


@pytest.fixture(scope="session", autouse=True)
def every_reply_is_checked_against_openapi(daemon):
    Http.check = contract.checker(daemon.http().get("/openapi.json").json)


@pytest.fixture(autouse=True)
def a_test_that_hangs_fails():
    signal.signal(signal.SIGALRM, lambda *_: pytest.fail("the test ran too long"))
    signal.alarm(int(os.environ.get("MASSEY_TEST_SECONDS", 480)))
    yield
    signal.alarm(0)


@pytest.fixture
def http(daemon):
    return daemon.http()


@pytest.fixture
def launch():
    """Starts daemons that must stop cleanly when the test ends."""
    with contextlib.ExitStack() as started:
        yield lambda *flags, **options: started.enter_context(Daemon(*flags, **options))


@pytest.fixture(scope="session")
def postgres():
    if not find_programs():
        pytest.skip("PostgreSQL is not installed")
    if subprocess.run([BUILD / "masseyd", "--check-config", "--store=postgresql://"]).returncode:
        pytest.skip("masseyd was built without PostgreSQL")
    with Postgres() as server:
        yield server


def new_store(kind, request):
    if kind == "postgresql":
        return request.getfixturevalue("postgres").new_database()
    folder = request.getfixturevalue("tmp_path_factory").mktemp("store")
    return "memory" if kind == "memory" else f"sqlite:{folder}/sessions.db"


@pytest.fixture(params=["memory", "sqlite", "postgresql"])
def store(request):
    return new_store(request.param, request)


@pytest.fixture(params=["sqlite", "postgresql"])
def durable_store(request):
    return new_store(request.param, request)


@pytest.fixture
def data():
    if not DATA.is_dir():
        pytest.skip("the shared data is absent")
    return DATA


def pytest_unconfigure(config):
    reporter = config.pluginmanager.get_plugin("terminalreporter")
    if reporter and not hasattr(config, "workerinput"):
        passed, failed, errors, skipped = (
            len(reporter.stats.get(kind, [])) for kind in ("passed", "failed", "error", "skipped"))
        print(f"service: {passed} passed, {failed + errors} failed, {skipped} skipped")
