"""A daemon of this process's own, for answers with nothing set up."""

from __future__ import annotations

import atexit
import os
import secrets
import shutil
import socket
import struct
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import Any, Iterable

from .client import Client
from .elements import Term
from .errors import MasseyError
from .results import Guesses, Polynomial
from .transport import Transport, UnixConnection

_BUNDLE = Path(__file__).with_name("_daemon")
_FLAGS = ["--session-ttl=0", "--compute-timeout=0", "--drain-timeout=0", "--request-timeout=1h", "--max-body=1TiB"]
_LONGEST_FOLDER = 60  # a socket's whole path has 107 bytes at most
_FOREVER = 1e9


def _find_program() -> tuple[str, dict[str, str]]:
    """With the environment that it needs. Of ours it gets none, so no notebook's libraries replace its own."""
    if (_BUNDLE / "masseyd").exists():
        return str(_BUNDLE / "masseyd"), {"LD_LIBRARY_PATH": str(_BUNDLE)}
    folders = [*os.get_exec_path(), "/usr/local/sbin", "/usr/sbin"]
    if installed := shutil.which("masseyd", path=os.pathsep.join(folders)):
        return installed, {}
    note = _BUNDLE / "missing.txt"
    why = note.read_text().strip() if note.exists() else "it was installed as a client alone"
    raise MasseyError("no_daemon", f"this package has no daemon, since {why}; and there is no masseyd on PATH. Install "
                                   "the wheel that ./bootstrap wheel builds, or give massey.Client a daemon's URL")


class _Daemon:
    """A fork shares it while it lasts. It is in a session of its own, where no interrupt reaches it."""

    def __init__(self) -> None:
        self.path = ""
        self._process: subprocess.Popen[bytes] | None = None
        self._parent = 0
        self._renew_lock()
        atexit.register(self._stop)
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew_lock)

    def _renew_lock(self) -> None:
        self._lock = threading.Lock()

    def _stop(self) -> None:
        if self._process and self._parent == os.getpid():
            self._process.terminate()
            self._process.wait()

    def _dial(self) -> socket.socket | None:
        """Once the daemon is gone, another user could take its path."""
        if not self.path:
            return None
        dialled = socket.socket(socket.AF_UNIX)
        if dialled.connect_ex(self.path) == 0:
            _, user, _ = struct.unpack("iII", dialled.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))
            if user == os.geteuid():
                return dialled
        dialled.close()
        return None

    def _start(self) -> socket.socket:
        program, environment = _find_program()
        self._stop()
        folders = [os.environ.get("XDG_RUNTIME_DIR", ""), tempfile.gettempdir()]
        folder = next((f for f in folders if len(os.fsencode(f)) < _LONGEST_FOLDER and os.access(f, os.W_OK)), "/tmp")
        self.path, self._parent = f"{folder}/massey-{secrets.token_hex(12)}.sock", os.getpid()
        with tempfile.TemporaryFile() as log:
            try:
                self._process = subprocess.Popen(
                    [program, f"--listen=unix:{self.path}", f"--parent={self._parent}", *_FLAGS], env=environment,
                    stdin=subprocess.DEVNULL, stdout=log, stderr=log, cwd="/", start_new_session=True)
            except OSError as error:
                raise MasseyError("no_daemon", f"{program} cannot be run: {error}") from error
            while not (dialled := self._dial()):
                if self._process.poll() is not None:
                    said = os.pread(log.fileno(), 2000, 0).decode(errors="replace").strip()
                    raise MasseyError("no_daemon", f"{program} did not start: {said}")
                time.sleep(0.001)
        return dialled

    def connect(self) -> socket.socket:
        with self._lock:
            return self._dial() or self._start()


_daemon = _Daemon()


class _Connection(UnixConnection):
    def connect(self) -> None:
        self.sock = _daemon.connect()


class _Transport(Transport):
    def _connect(self) -> UnixConnection:
        return _Connection("", _FOREVER)


def local() -> Client:
    """A client of a private daemon, which starts now and ends with this process."""
    _daemon.connect().close()
    client = Client(f"unix:{_daemon.path}")
    client._transport = _Transport(client.url, None, 5, _FOREVER, None)
    return client


def solve(terms: Iterable[Term], field: str = "Q", **settings: Any) -> Polynomial:
    """`Client.solve`, by the private daemon."""
    with local() as client:
        return client.solve(terms, field, **settings)


def guess(terms: Iterable[Term | None], field: str = "Q", **settings: Any) -> Guesses:
    """`Client.guess`, by the private daemon."""
    with local() as client:
        return client.guess(terms, field, **settings)
